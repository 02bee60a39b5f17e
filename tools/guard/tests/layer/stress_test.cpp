// The script of --stress, on an X server with no window manager.
#include <xcb/xcb.h>

#include "core/stress.hpp"
#include "window.hpp"

namespace {

/// What the program saw of the steps, each time that it had to recreate its swapchain.
struct Seen {
    std::vector<VkResult> results;
    std::vector<std::uint32_t> widths;
    std::vector<std::size_t> extra_images;
};

Seen play_script(Window& window) {
    const std::size_t first_count = window.images.size();
    Seen seen;
    for (int frame = 0; frame < 70; ++frame) {
        const VkResult result = window.frame();
        if (result == VK_SUCCESS) continue;
        seen.results.push_back(result);
        seen.widths.push_back(window.capabilities().currentExtent.width);
        window.create_swapchain();
        seen.extra_images.push_back(window.images.size() - first_count);
    }
    CHECK(window.instance.tally().steps_survived == std::size(fif::guard::stress_steps));
    CHECK(window.instance.findings() == "");
    return seen;
}

// With the same limits for the width and the height.
void limit_size(const Window& window, std::uint32_t least, std::uint32_t most) {
    const std::uint32_t hints[18] = {16 | 32, 0, 0, 0, 0, least, least, most, most};
    xcb_change_property(window.connection, XCB_PROP_MODE_REPLACE, window.window,
                        XCB_ATOM_WM_NORMAL_HINTS, XCB_ATOM_WM_SIZE_HINTS, 32, 18, hints);
}

using Widths = std::vector<std::uint32_t>;
using Steps = std::set<std::string>;
const char* const no_manager = "a minimised window (there is no window manager)";

}  // namespace

TEST_SUITE_BEGIN("window");

TEST_CASE(
    "the script has each result, a larger and a smaller window, and more images for a while") {
    Window window(Settings{{"STRESS", "1"}});
    const Seen seen = play_script(window);
    CHECK(std::count(seen.results.begin(), seen.results.end(), VK_SUBOPTIMAL_KHR) == 2);
    CHECK(seen.widths == Widths{64, 64, 64, 64, 80, 48, 48, 48});
    CHECK(seen.extra_images == std::vector<std::size_t>{0, 0, 0, 0, 0, 0, 2, 0});
    CHECK(window.instance.tally().skipped_steps == Steps{no_manager});
}

TEST_CASE("a window keeps to the limits that its program gave it") {
    Window window(Settings{{"STRESS", "1"}});
    limit_size(window, 60, 70);
    CHECK(play_script(window).widths == Widths{64, 64, 64, 64, 70, 60, 60, 60});
}

TEST_CASE("a window of fixed size is left alone, and so is a fixed number of images") {
    Window window({{"STRESS", "1"}, {"IMAGE_COUNTS", "3"}});
    limit_size(window, 64, 64);
    CHECK(play_script(window).widths == Widths(4, 64));
    CHECK(window.instance.tally().skipped_steps ==
          Steps{"a larger window (the window's size is fixed)",
                "a smaller window (the window's size is fixed)",
                "more images (the image count is at its limit)",
                "fewer images (no images were added before)", no_manager});
}

TEST_CASE("a window that the guard cannot reach is a gap in the verdict") {
    Window window(Settings{{"STRESS", "1"}});
    const std::string display = std::getenv("DISPLAY");
    window.cleanup.add([=] { setenv("DISPLAY", display.c_str(), 1); });
    unsetenv("DISPLAY");
    window.instance.expected_gap =
        "changes of the window, since the guard cannot connect to the X server in DISPLAY";
    CHECK(play_script(window).widths == Widths(6, 64));
}

TEST_SUITE_END();
