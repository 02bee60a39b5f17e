// SwiftShader is a second driver that draws. It shares no code with lavapipe.
#include <doctest/doctest.h>

#include "support/desktop.hpp"
#include "support/programs.hpp"
#include "support/swiftshader.hpp"

namespace {

// The two round colours differently, and give some pixels on an edge to different triangles.
// So up to 2% of the pixels may differ by more than 2 of 255 in a channel.
bool look_alike(const fif::Picture& a, const fif::Picture& b) {
    return differing_pixels(a, b, 2) <= a.width * a.height / 50;
}

}  // namespace

TEST_CASE("SwiftShader (from Chromium): each program is valid and draws what it does on lavapipe") {
    const std::string swiftshader = on_swiftshader_or_skip();
    if (swiftshader.empty()) return;
    const std::string flags = " --headless --frames 4" + small;
    const auto draw_on_swiftshader = [&](const std::string& command) {
        const Folder folder;
        run(swiftshader + command + " --validate --screenshot " + folder / "last.png")
            .expect_clean({"SwiftShader"});
        return fif::load_picture(folder / "last.png");
    };

    std::map<std::string, fif::Picture> on_lavapipe;
    for (const std::string& program : chapters_and_solutions()) {
        if (program == "solution_push_descriptors") continue;  // SwiftShader lacks the extension.
        const std::string model = model_of(program);
        if (!on_lavapipe.contains(model)) {
            on_lavapipe[model] = screenshot(model + flags + " --no-validate");
        }
        CHECK_MESSAGE(look_alike(draw_on_swiftshader(program + flags), on_lavapipe[model]),
                      program);
    }

    // The tolerance does not hide the uniforms of the frame before, in either scene.
    for (const std::string program : {"01_wait_idle", "06_many_objects"}) {
        const fif::Picture stale = draw_on_swiftshader(program + flags + " --frames 3");
        CHECK_MESSAGE(!look_alike(stale, on_lavapipe.at(program)), program);
    }

    // These save no picture, so they are only validated.
    const Desktop desktop;
    for (const std::string& program : standalone_programs()) {
        if (program.starts_with("mistake")) continue;
        run(desktop.on(swiftshader + "fif_guard --strict -- " + program + " --frames 4"))
            .expect_clean();
    }
}
