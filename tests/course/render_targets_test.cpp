// Chapters 14 and 15: what their pictures show, and what a resize does.
#include <doctest/doctest.h>

#include "support/desktop.hpp"
#include "support/programs.hpp"

namespace {

const std::string off_screen = " --headless --no-validate --width 320 --height 180";

using Texel = const uint8_t*;

int count_pixels(const fif::Picture& picture, uint32_t rows,
                 const std::function<bool(Texel)>& matches) {
    int count = 0;
    for (size_t pixel = 0; pixel < size_t{picture.width} * rows; ++pixel) {
        count += matches(&picture.rgba[4 * pixel]) ? 1 : 0;
    }
    return count;
}

// The share of the top tenth of the picture, which the island never reaches, that stars light.
double starlight(const fif::Picture& picture) {
    const uint32_t rows = picture.height / 10;
    const int lit = count_pixels(picture, rows, [](Texel rgb) { return rgb[0] > 40; });
    return lit / static_cast<double>(picture.width * rows);
}

}  // namespace

TEST_CASE("render targets: the same pixels with 1 to 4 frames in flight") {
    for (const std::string program : {"14_shadow_map", "15_frame_history"}) {
        const std::string command = program + " --headless --no-validate --frames 7" + small;
        const std::vector<fif::Picture> expected = capture(command + in_flight(program, 1));
        for (const int count : {2, 3, 4}) {
            INFO(program, " with ", count, " in flight");
            check_same_frames(capture(command + in_flight(program, count)), expected);
        }
    }
}

// The sea is flat, so only a cast shadow can make one part of its top darker than another.
TEST_CASE("render targets: the island casts a shadow on the sea") {
    const Folder folder;
    fif::save_png(folder / "white.png", {1, 1, {255, 255, 255, 255}});
    const fif::Picture picture =
        screenshot("14_shadow_map --frames 1 --texture " + folder / "white.png" + off_screen);
    const auto is_lit_sea = [](Texel rgb) { return rgb[2] > 150 && rgb[0] < 80; };
    const auto is_dark_sea = [](Texel rgb) { return rgb[2] > 95 && rgb[2] < 125 && rgb[0] < 25; };
    // Further down, the sea's unlit rim would count too.
    const uint32_t rows = picture.height * 2 / 3;
    CHECK(count_pixels(picture, rows, is_lit_sea) > 500);
    CHECK(count_pixels(picture, rows, is_dark_sea) > 300);
}

TEST_CASE("render targets: the stars leave trails unless the frame index picks the history") {
    const auto draw = [](const std::string& program, int count) {
        return screenshot(program + " --frames 24" + in_flight(program, count) + off_screen);
    };
    const fif::Picture right = draw("15_frame_history", 2);
    CHECK(starlight(right) >
          2.5 * starlight(screenshot("15_frame_history --frames 1" + off_screen)));
    CHECK(differing_pixels(draw("mistake_history_by_frame_index", 2), right) == 0);
    CHECK(starlight(right) > 2.5 * starlight(draw("mistake_history_by_frame_index", 1)));
    CHECK(differing_pixels(draw("mistake_history_by_frame_index", 3), right, 4) > 200);
}

TEST_CASE("render targets: a real resize replaces them and starts the history afresh") {
    const Desktop desktop;
    const Folder folder;
    const CallLog log;
    run(desktop.on(log.recording()) + "fif_guard --stress -- 15_frame_history --frames 40 " +
        "--width 320 --height 180 --capture " + folder.path())
        .expect(0, {"no findings", "a larger window; a smaller window"});
    CHECK(log.count("vkCreateDescriptorPool") == 1 + 3);  // The scene's, and one for each size.

    const std::vector<fif::Picture> frames = load_frames(folder.path());
    const auto larger = std::find_if(frames.begin(), frames.end(),
                                     [](const fif::Picture& each) { return each.width == 400; });
    REQUIRE(larger != frames.end());
    CHECK(frames.back().width == 240);
    CHECK(starlight(*larger) < starlight(larger[-1]) / 2);

    // Chapter 14 has no history, so its island is what this one should be at the new size.
    const std::string number = std::to_string(larger - frames.begin() + 1);
    const fif::Picture expected = screenshot(
        "14_shadow_map --headless --no-validate --width 400 --height 225 --frames " + number);
    for (const size_t pixel : {130 * 400 + 200, 170 * 400 + 260, 120 * 400 + 300}) {
        CHECK(std::abs(larger->rgba[4 * pixel + 1] - expected.rgba[4 * pixel + 1]) <= 1);
    }
}
