// The solutions on timestamps and on bindless textures.
#include <doctest/doctest.h>

#include <chrono>
#include <nlohmann/json.hpp>
#include <regex>

#include "support/desktop.hpp"
#include "support/programs.hpp"
#include "support/swiftshader.hpp"

TEST_CASE("timestamps: the time agrees with the report and with the CPU's clock") {
    const Folder folder;
    const auto start = std::chrono::steady_clock::now();
    const Outcome outcome = run("solution_timestamps --headless --no-validate --frames 11 "
                                "--frames-in-flight 1 --report " +
                                folder / "report" + small)
                                .expect_clean();
    const std::chrono::duration<double, std::milli> run_time =
        std::chrono::steady_clock::now() - start;

    std::smatch mean;
    REQUIRE(
        std::regex_search(outcome.out, mean, std::regex(R"(took ([\d.]+) ms .* of 10 frames)")));
    // However busy the machine is, ten passes take longer than one, and fit into the whole run.
    const double ten_passes_ms = 10 * std::stod(mean.str(1));
    const auto report = nlohmann::json::parse(read_file(folder / "report"));
    CHECK(ten_passes_ms > report.at("gpu_busy_ms").at("median").get<double>());
    CHECK(ten_passes_ms < run_time.count());
}

TEST_CASE("timestamps: each submit is read once however often the loop starts over") {
    const Desktop desktop;
    run(desktop.on("fif_guard --stress -- solution_timestamps --frames 70 --frames-in-flight 3" +
                   small))
        .expect_clean({"no findings", "an out-of-date acquire", "the mean of 67 frames"});
}

TEST_CASE("timestamps: a queue that has none still draws") {
    const Outcome outcome = run(on_other_machine("no_timestamps") +
                                "solution_timestamps --headless --validate --frames 4" + small)
                                .expect_clean({"cannot write timestamps", "Frames drawn: 4."});
    CHECK(outcome.out.find("The pass took") == std::string::npos);
}

TEST_CASE("bindless: lavapipe runs it or is told what it lacks") {
    const std::regex has_feature("descriptorBindingPartiallyBound += true");
    const Outcome outcome = run("solution_bindless --headless --validate --frames 60" + small);
    if (std::regex_search(run("vulkaninfo").expect(0).out, has_feature)) {
        outcome.expect_clean();
    } else {
        outcome.expect(
            1, {"it lacks", "descriptorBindingPartiallyBound",
                "descriptorBindingUpdateUnusedWhilePending", "SwiftShader", "VK_ICD_FILENAMES"});
    }
}

// No layer sees a slot that is rewritten in flight, so only the pixels can show it.
TEST_CASE("bindless: SwiftShader draws the same with 1 to 4 frames in flight") {
    const std::string swiftshader = on_swiftshader_or_skip();
    if (swiftshader.empty()) return;
    // The first slot is retired in frame 32, and is used again in frame 40.
    const std::string flags = " --headless --validate --frames 50" + small;
    const std::string command = swiftshader + "solution_bindless" + flags;
    const auto expected = capture(command + " --frames-in-flight 1");
    for (const int count : {2, 3, 4}) {
        CAPTURE(count);
        check_same_frames(capture(command + " --frames-in-flight " + std::to_string(count)),
                          expected);
    }

    // Each of the first four textures colours more of chapter 11's island.
    const auto plain = capture(swiftshader + "11_uploads" + flags + " --frames 32");
    size_t coloured_before = 0;
    for (const size_t frame : {7, 15, 23, 31}) {
        const size_t coloured = differing_pixels(expected.at(frame), plain.at(frame));
        CHECK(coloured > coloured_before + 100);
        coloured_before = coloured;
    }
}

TEST_CASE("bindless: SwiftShader lives through the stress and the guard names what it cannot see") {
    const std::string swiftshader = on_swiftshader_or_skip();
    if (swiftshader.empty()) return;
    const Desktop desktop;
    run(desktop.on(swiftshader +
                   "fif_guard --stress -- solution_bindless --frames 70 --frames-in-flight 3" +
                   small))
        .expect_clean({"no findings", "an out-of-date acquire", "Not watched",
                       "descriptors that are rewritten"});
}
