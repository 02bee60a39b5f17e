// What a reader builds on common does what its headers say. The program is in ../experiments.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <regex>
#include <sstream>

#include "base/output_file.hpp"
#include "support/desktop.hpp"
#include "support/programs.hpp"

namespace {

std::string experiment(const std::string& name) {
    return "EXPERIMENT=" + name + " '" BUILD_DIR "/tests/experiments' --validate" + small;
}

int count_lines(const std::string& text, const char* pattern) {
    const std::regex wanted(pattern);
    std::istringstream lines(text);
    int found = 0;
    for (std::string line; std::getline(lines, line);) found += std::regex_search(line, wanted);
    return found;
}

}  // namespace

TEST_CASE("experiments: a write takes the elements of a span or a vector") {
    run(experiment("writes") + " --headless")
        .expect_clean({"\nvector: .abcdef.\nspan: ....cdef\nfixed span: xyz.....\narray: ......ab\n"
                       "plain array: ..xyz...\nstruct: pq2.....\nempty: ........\nrefused too "
                       "long: ........\n"
                       "refused too far: ........\n"});
}

TEST_CASE("experiments: a pipeline draws lines and blends and skips culling or depth") {
    const fif::Picture picture = screenshot(experiment("styles") + " --headless --frames 1");
    const auto at = [&](uint32_t x) {
        const uint8_t* pixel = &picture.rgba.at(4 * (20 * picture.width + x));
        return fif::Picture{1, 1, {pixel, pixel + 4}};
    };
    const auto shows = [&](uint32_t x, uint8_t red, uint8_t green, uint8_t blue) {
        return differing_pixels(at(x), {1, 1, {red, green, blue, 255}}, 1) == 0;
    };
    // A column is 20 pixels wide. In sRGB 1/8 is 99, 1/4 is 137, 5/8 is 207 and 3/4 is 225.
    CHECK(shows(10, 255, 0, 0));       // By default, what is near hides what comes later,
    CHECK(shows(30, 137, 137, 137));   // and a back face is culled.
    CHECK(shows(50, 255, 0, 0));       // No culling.
    CHECK(shows(70, 255, 0, 0));       // A line,
    CHECK(shows(71, 137, 137, 137));   // one pixel wide.
    CHECK(shows(90, 207, 99, 99));     // Half covered.
    CHECK(shows(110, 225, 137, 137));  // Half added.
    CHECK(shows(130, 0, 0, 255));      // No depth write.
    CHECK(shows(150, 255, 0, 0));      // No depth test.
}

TEST_CASE("experiments: a recipe draws only depth or only colour or is refused with the cause") {
    const Outcome outcome = run("'" BUILD_DIR "/tests/recipes' --validate --headless" + small);
    // A driver's step for 16 bits is up to 2 / 65536. The slope is 1/16. In sRGB 0.25 is 0.54.
    CHECK(count_lines(outcome.out, "^bias 4096 0: depth 0.3[1-8]") == 1);
    outcome.expect_clean({"bias 0 0: depth 0.25", "bias 0 3: depth 0.44",
                          "keep_linear false: red 0.54", "keep_linear true: red 0.25"});
    outcome.expect_clean(
        {"pipeline layout is null", "it has no vertex shader", "vertex shader is not SPIR-V",
         "vertex shader was compiled for another stage",
         "fragment shader was compiled for another stage", "no colour format and no depth format",
         "only depth, but it has no depth format", "VkFormat 124 as a colour attachment",
         "VkFormat 37 as a depth attachment", "location 0 reads binding 0",
         "VkFormat 124 in a vertex buffer", "a patch list needs",
         "compute shader was compiled for another stage"});
    CHECK(count_lines(outcome.out, "^accepted") == 0);
}

TEST_CASE("experiments: reading the moment spends no load") {
    const Folder folder;
    run(experiment("input") + " --headless --frames 3 --cpu-load 1000 --trace " + folder / "trace")
        .expect_clean(
            {"0.000 s, yaw 0.60, away\n0.017 s, yaw 0.60, away\n0.033 s, yaw 0.60, away\n",
             "from update to GPU completion"});
    const std::string trace = read_file(folder / "trace");
    CHECK(count_lines(trace, "\"present\"") == 3);
    CHECK(count_lines(trace, "\"update\"") == 0);
}

TEST_CASE("experiments: the cursor is in the image's pixels and a drag is no click") {
    Desktop desktop;
    desktop.start_window_manager();
    // The image has twice the window's size, and most turns of the loop get none.
    std::string faults = "vkAcquireNextImageKHR:out_of_date@1";
    for (int call = 2; call < 400; call += 4) {
        faults += fmt::format(",vkAcquireNextImageKHR:out_of_date@{}-{}", call, call + 2);
    }
    Process process(desktop.on(on_other_machine("hidpi")) +
                    "FIF_GUARD_EXTENT=undefined FIF_GUARD_INJECT=" + faults + " " +
                    experiment("input") + " --guard");
    const std::string window = desktop.find_window();
    const auto act = [&](const std::string& actions, const std::string& line_end) {
        const size_t seen = process.out().size();
        desktop.xdotool(actions);
        wait_until(line_end,
                   [&] { return process.out().find(line_end + "\n", seen) != std::string::npos; });
    };
    const std::string move = "mousemove --window " + window;
    act(move + " 30 20", "yaw 0.60, at 60 40");
    act("click 1", "at 60 40, left");
    act("click 3", "at 60 40, right");
    act("mousedown 1 sleep 0.05 mousemove_relative 40 0 sleep 0.05 mouseup 1",
        "yaw 0.40, at 140 40");
    act(move + " 159 89", "at 318 178");
    act("mousemove 799 599", "away");
    run(desktop.on("wmctrl -ic " + window)).expect(0);
    const Outcome outcome = process.wait();
    outcome.expect_clean();
    CHECK(count_lines(outcome.out, ", left") == 1);
    CHECK(count_lines(outcome.out, ", right") == 1);
}

TEST_CASE("experiments: the program's callbacks and ours both work and ours can be switched off") {
    Desktop desktop;
    desktop.start_window_manager();
    Process process(desktop.on(experiment("own_callbacks")));
    const std::string window = desktop.find_window();
    const auto act = [&](const std::string& actions, const std::string& line_end) {
        const size_t seen = process.out().size();
        desktop.xdotool(actions);
        wait_until(line_end,
                   [&] { return process.out().find(line_end + "\n", seen) != std::string::npos; });
    };
    const std::string drag = "mousedown 1 mousemove_relative 40 0 mouseup 1";
    act("windowactivate --sync " + window + " mousemove --window " + window + " 30 20", "x 30");
    act("key t", "key 84: overlay false, paused false");
    act("key space", "key 32: overlay false, paused true");
    act("click 1", "later");
    act(drag, "yaw 0.40, at 70 20");

    act("key k key d key Escape key t key space", "key 32: overlay false, paused true");
    act(drag, "yaw 0.40, at 110 20");
    act("click 3", "at 110 20, right");
    act("key k key d " + drag, "yaw 0.20, at 150 20");
    desktop.xdotool("key Escape");
    process.wait().expect_clean();
}

TEST_CASE("experiments: a macro that changes GLM's types stops the build and says why") {
    const Folder folder;
    fif::write_file(folder / "main.cpp",
                    "#include <fif/landscape.hpp>\n#include <fif/lattice.hpp>\n");
    const std::string compile =
        COMPILER
        " -std=c++20 -fsyntax-only -DGLM_FORCE_RADIANS "
        "-DGLM_FORCE_DEPTH_ZERO_TO_ONE -DGLM_FORCE_INTRINSICS -I'" SOURCE_DIR "/common' " +
        folder / "main.cpp";
    run(compile).expect_clean();
    const Outcome outcome = run(compile + " -DGLM_FORCE_DEFAULT_ALIGNED_GENTYPES");
    outcome.expect(1, {"fif::Vertex would differ"});
    CHECK(count_lines(outcome.err, "error:") == 1);
}

TEST_CASE("experiments: off screen validation sees what is in use in every frame slot") {
    for (const int slots : {2, 3, 8}) {
        INFO(slots, " in flight");
        const Outcome outcome =
            run(experiment("in_use") + " --headless --frames 20 --frames-in-flight " +
                std::to_string(slots));
        outcome.expect(3);
        CHECK(count_lines(outcome.err, "validation: .*vkUpdateDescriptorSets-None-03047") == 9);
        CHECK(count_lines(outcome.err, "validation: .*vkDestroyBuffer-buffer-00922") == 9);
    }
    run(experiment("in_use") + " --headless --frames 20 --frames-in-flight 1").expect_clean();
}
