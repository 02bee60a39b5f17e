// Every chapter and solution is correct: as far as validation and the guard can tell, and in
// pixels.
#include <doctest/doctest.h>

#include "support/desktop.hpp"
#include "support/programs.hpp"
#include "support/sample.hpp"

namespace {

void check_silent(const std::string& where, const std::string& flags, size_t turn) {
    for (const std::string& program : chapters_and_solutions()) {
        const std::string command = where + program + " --validate" + flags + small;
        std::vector<std::pair<int, int>> runs{{18, 1}, {18, 2}, {18, 3}, {18, 8}, {1, 2}};
        if (chapter_number(program) == 1) runs = {{18, 1}, {1, 1}};
        for (const auto& [frames, count] : sample(runs, 5, turn++)) {
            run(command + " --frames " + std::to_string(frames) + in_flight(program, count))
                .expect_clean({"validation on", "Frames drawn: " + std::to_string(frames) + "."});
        }
    }
}

// The frames that `program` must draw with `count` in flight.
const std::vector<fif::Picture>& expected_frames(const std::string& program, int count) {
    static std::map<std::string, std::vector<fif::Picture>> known;
    const std::string model =
        model_of(program) + in_flight(model_of(program), chapter_number(program) == 12 ? count : 1);
    if (!known.contains(model)) {
        known[model] = capture(model + " --headless --no-validate --frames 12" + small);
    }
    return known[model];
}

}  // namespace

TEST_CASE("validation: silent off screen") {
    check_silent("", " --headless", 0);
}

TEST_CASE("validation: silent in a window") {
    const Desktop desktop;
    check_silent(desktop.on(""), "", 3);
}

// Validation 1.3.239 needs this flag to check the barriers against the frame before.
TEST_CASE("validation: uploads and readback and render targets have no hazard between submits") {
    for (const char* program : {"11_uploads", "12_readback", "solution_swap_texture",
                                "14_shadow_map", "15_frame_history"}) {
        run(program + small + " --validate-submits --headless --frames 20").expect_clean();
    }
}

TEST_CASE("pixels: only the plumbing changes between chapters") {
    size_t turn = 0;
    for (const std::string& program : chapters_and_solutions()) {
        for (const int count : sample<int>({2, 8}, 2, turn++)) {
            INFO(program, " with ", count, " in flight");
            check_same_frames(capture(program + " --headless --strict --validate --frames 12" +
                                      in_flight(program, count) + small),
                              expected_frames(program, count));
        }
    }
}

TEST_CASE("guard: clean and unchanged on strict devices with rotating images") {
    const Desktop desktop;
    size_t turn = 0;
    for (const std::string& program : chapters_and_solutions()) {
        for (const int bytes : sample<int>({16, 64, 256}, 3, turn++)) {
            const std::string alignment = std::to_string(bytes);
            INFO(program, " at alignment ", alignment);
            const Folder frames;
            run(desktop.on("FIF_GUARD_ROTATE_IMAGES=1 FIF_GUARD_ALIGNMENT=") + alignment + " " +
                program + " --strict --validate --frames 12 --capture " + frames.path() +
                in_flight(program, 3) + small)
                .expect_clean({"alignment  " + alignment + " bytes", "no findings. Watched"});
            check_same_frames(load_frames(frames.path()), expected_frames(program, 3));
        }
    }
}

TEST_CASE("frame allocator: grows to draw what chapter 06 draws") {
    const std::string flags = " --headless --strict --validate --frames 31 --objects 1000" + small;
    const auto growing = capture("solution_frame_allocator --frames-in-flight 3" + flags);
    const auto whole = capture("06_many_objects" + flags);
    CHECK(differing_pixels(growing.at(15), whole.at(15)) > 100);
    CHECK(differing_pixels(growing.at(30), whole.at(30)) == 0);
}
