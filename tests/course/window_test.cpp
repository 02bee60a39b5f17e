// A real window, handled as a person would.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <filesystem>

#include "support/desktop.hpp"
#include "support/programs.hpp"
#include "support/sample.hpp"

namespace {

void wait_for_more(const CallLog& log, const std::string& call, int more = 3) {
    const int before = log.count(call);
    wait_until(call, [&] { return log.count(call) >= before + more; });
}

void resize_and_close(const Desktop& desktop, const std::string& command) {
    const Folder folder;
    const CallLog log;
    Process process(desktop.on(log.recording()) + command + " --guard --validate --screenshot " +
                    folder / "last.png" + small);
    const std::string window = desktop.find_window();
    std::string storm;
    for (int step = 0; step < 20; ++step) {
        storm += fmt::format("windowsize {} {} {} sleep 0.02 ", window, 1 + step * 37 % 300,
                             1 + step * 53 % 200);
    }
    desktop.xdotool(storm + "windowsize --sync " + window + " 333 111");
    wait_for_more(log, "vkQueueSubmit2");
    run(desktop.on("wmctrl -ic " + window)).expect(0);
    process.wait().expect_clean();
    CHECK(log.count("vkCreateSwapchainKHR") >= 2);
    CHECK(fif::load_picture(folder / "last.png").width == 333);
}

}  // namespace

TEST_CASE("window: resized many times and closed") {
    Desktop desktop;
    desktop.start_window_manager();
    for (const std::string& program : sample(chapters(), 4, 0)) resize_and_close(desktop, program);
}

TEST_CASE("window: resized with no out-of-date") {
    Desktop desktop;
    desktop.start_window_manager();
    for (const std::string& program : sample(chapters(), 4, 1)) {
        resize_and_close(desktop, "FIF_GUARD_EXTENT=undefined " + program);
    }
}

TEST_CASE("window: minimised and restored and closed while minimised") {
    Desktop desktop;
    desktop.start_window_manager();
    for (const std::string& program : sample(chapters(), 4, 2)) {
        const CallLog log;
        Process process(desktop.on(log.recording()) + program + " --guard --validate" + small);
        const std::string window = desktop.find_window();
        desktop.xdotool("windowminimize " + window);
        wait_for_more(log, "sleep", 1);
        const int frames = log.count("vkQueueSubmit2");
        wait_for_more(log, "sleep", 2);
        CHECK(log.count("vkQueueSubmit2") == frames);

        desktop.xdotool("windowactivate " + window);
        wait_for_more(log, "vkQueueSubmit2");
        desktop.xdotool("windowminimize " + window);
        wait_for_more(log, "sleep", 1);
        run(desktop.on("wmctrl -ic " + window)).expect(0);
        process.wait().expect_clean();
    }
}

TEST_CASE("window: Space pauses and dragging orbits and Esc quits") {
    Desktop desktop;
    desktop.start_window_manager();
    const Folder folder;
    const CallLog log;
    Process process(desktop.on(log.recording()) + "05_dynamic_offsets --validate" + small);
    const std::string window = desktop.find_window();
    const auto title = [&] { return desktop.xdotool("getwindowname " + window); };
    const auto look = [&] {
        wait_for_more(log, "vkQueueSubmit2", 8);
        run(desktop.on("import -silent -window " + window + " " + folder / "window.png")).expect(0);
        return fif::load_picture(folder / "window.png");
    };
    CHECK(title().starts_with("05_dynamic_offsets | frame "));
    CHECK(title().find("| latency ") != std::string::npos);
    CHECK(differing_pixels(look(), look()) > 100);

    desktop.xdotool("windowactivate --sync " + window + " key space");
    wait_until("the pause", [&] { return title().ends_with("paused\n"); });
    const fif::Picture paused = look();
    desktop.xdotool("mousemove --window " + window + " 40 40 mousemove_relative 20 0");
    CHECK(differing_pixels(look(), paused) == 0);
    desktop.xdotool("mousedown 1 sleep 0.05 mousemove_relative 60 10 sleep 0.05 mouseup 1");
    CHECK(differing_pixels(look(), paused) > 1000);

    desktop.xdotool("key Escape");
    process.wait().expect_clean();
}

// The output has two pixels to a point. So once the window is shown there, its framebuffer doubles,
// and no call returns out-of-date.
TEST_CASE("window: on a Wayland compositor with a HiDPI output") {
    const Folder sockets;
    const std::string wayland = "XDG_SESSION_TYPE=wayland XDG_RUNTIME_DIR=" + sockets.path() + " ";
    // Inside Xvfb, because a headless Weston has no seat, and GLFW 3.4 crashes there as it starts.
    const Desktop desktop;
    Process weston(
        desktop.on(wayland) +
        "weston --no-config --backend=x11-backend.so --use-pixman --shell=desktop-shell.so "
        "--socket=test --width=400 --height=300 --scale=2");
    wait_until("Weston",
               [&] { return std::filesystem::exists(sockets / "test") || !weston.running(); });
    REQUIRE_MESSAGE(weston.running(), weston.wait().err);
    for (const std::string& program : sample(chapters(), 4, 3)) {
        // The window learns its scale after some frames, and that resize starts the history afresh.
        if (program == "15_frame_history") continue;
        // GLFW 3.3 is built for X11 or for Wayland. `./run test` unpacks the second build here.
        const std::string command = program + " --guard --validate --frames 12";
        CHECK(differing_pixels(
                  screenshot(wayland +
                             "WAYLAND_DISPLAY=test LD_LIBRARY_PATH='" BUILD_DIR "/glfw-wayland' " +
                             command + small),
                  screenshot(command + " --headless --width 320 --height 180")) == 0);
    }
}
