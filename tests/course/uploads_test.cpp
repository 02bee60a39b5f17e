// Chapter 11: staged uploads, and its exercise.
#include <doctest/doctest.h>

#include <algorithm>
#include <regex>

#include "scenes/blocks.hpp"
#include "support/desktop.hpp"
#include "support/programs.hpp"
#include "support/sample.hpp"

namespace {

const std::string quiet = " --headless --no-validate" + small;

// How often `call` is made in each frame.
std::vector<int> in_each_frame(const CallLog& log, const std::string& call) {
    std::vector<int> counts{0};
    for (const std::string& made : log.calls()) {
        counts.back() += made == call;
        if (made == "vkQueueSubmit2") counts.push_back(0);
    }
    counts.pop_back();
    return counts;
}

}  // namespace

TEST_CASE("uploads: memory stays level and the island is as if built from scratch") {
    const Folder folder;
    const std::string flags = quiet + " --frames 10000 --screenshot ";
    Process reference(fast_forward_to(9999) + "'" BUILD_DIR "/tests/from_scratch'" + flags +
                      folder / "scratch.png");
    const std::string out =
        run(fast_forward_to(9999) + "11_uploads" + flags + folder / "edited.png")
            .expect_clean()
            .out;
    reference.wait().expect_clean();

    std::vector<long> bytes, copies;
    const std::regex line(R"(after \d+: (\d+) bytes, (\d+) copies)");
    for (std::sregex_iterator at(out.begin(), out.end(), line), end; at != end; ++at) {
        bytes.push_back(std::stol(at->str(1)));
        copies.push_back(std::stol(at->str(2)));
    }
    REQUIRE(bytes.size() == 10);
    for (size_t thousand = 1; thousand < 10; ++thousand) {
        CHECK(bytes[thousand] == bytes[0]);
        CHECK(copies[thousand] > copies[thousand - 1] + 100);
    }

    const fif::Picture edited = fif::load_picture(folder / "edited.png");
    CHECK(differing_pixels(edited, fif::load_picture(folder / "scratch.png")) == 0);
    const fif::Picture undrawn = screenshot(fast_forward_to(1) + "11_uploads --frames 1" + quiet);
    CHECK(differing_pixels(edited, undrawn) > 2000);
}

TEST_CASE("uploads: what is over the budget arrives in later frames") {
    const CallLog log;
    run(log.recording() + "11_uploads --frames 4" + quiet).expect_clean();
    const std::vector<int> draws = in_each_frame(log, "vkCmdDraw");
    CHECK(draws.at(0) > 5);
    CHECK(draws.at(1) > draws.at(0) + 5);
    CHECK(draws.at(2) > draws.at(1) + 5);
}

TEST_CASE("uploads: no frame allocates or frees while the island arrives or later") {
    for (const std::string program : {"11_uploads", "12_readback"}) {
        const CallLog log;
        run(log.recording() + program + " --frames 30" + quiet).expect_clean();
        const CallLog::Counts counts = log.running_frames(0);
        CHECK(counts.at("vkQueueSubmit2") == 29);
        for (const char* call : {"vkAllocateMemory", "vkFreeMemory", "vkCreateBuffer"}) {
            CHECK_MESSAGE(!counts.contains(call), program, " calls ", call);
        }
    }
}

TEST_CASE("uploads: the worst chunk fits the budget and an emptied one is reported") {
    fif::Blocks blocks;
    const auto largest_change_after = [&](fif::Block block) {
        while (blocks.oldest_change()) blocks.pop_change();
        for (int at = 0; at < 512; ++at) {
            const glm::ivec3 place(at % 8, 16 + at / 64, at / 8 % 8);
            if ((place.x + place.y + place.z) % 2 == 0) blocks.set(place, block);
        }
        return blocks.oldest_change().value().vertices.size_bytes();
    };
    const size_t chequered = largest_change_after(fif::Block::brick);
    CHECK(chequered == 256 * 36 * sizeof(fif::Vertex));
    CHECK(chequered <= fif::Island::max_chunk_bytes);
    CHECK(largest_change_after(fif::Block::air) == 0);
}

TEST_CASE("swap_texture: the picture changes with the swap and each set is written once for it") {
    const CallLog log;
    const std::string flags = " --headless --validate --frames 72 --frames-in-flight 3" + small;
    const auto swapped = capture(log.recording() + "solution_swap_texture --strict" + flags);
    const auto plain = capture("11_uploads --frames 10" + quiet);
    for (size_t frame = 0; frame < plain.size(); ++frame) {
        CHECK((differing_pixels(swapped.at(frame), plain[frame]) > 500) == (frame >= 6));
    }
    const std::vector<int> updates = in_each_frame(log, "vkUpdateDescriptorSets");
    for (size_t frame = 1; frame < updates.size(); ++frame) {
        CHECK(updates[frame] == (frame % 60 >= 6 && frame % 60 < 9 ? 1 : 0));
    }
}

// Lavapipe has one queue. The real drivers' tests take the path with two.
TEST_CASE("transfer_queue: reused ranges give chapter 11's island") {
    const std::string flags = " --headless --frames 100 --frames-in-flight 3" + small;
    const CallLog log;
    const fif::Picture copied =
        screenshot(log.recording() + "solution_transfer_queue --strict --validate-submits" + flags);
    CHECK(differing_pixels(
              copied, screenshot(fast_forward_to(99) + "11_uploads --no-validate" + flags)) == 0);

    const std::vector<int> copies = in_each_frame(log, "side_submit");
    CHECK(std::count(copies.begin() + 10, copies.end(), 1) > 3);
    CHECK(std::count(copies.begin(), copies.end(), 0) > 50);  // Only a change costs a submit.
}

TEST_CASE("deletion queues: nothing is freed in flight however often the loop starts over") {
    const Desktop desktop;
    size_t turn = 0;
    for (const std::string name : {"frame_allocator", "swap_texture", "transfer_queue"}) {
        for (const int count : sample<int>({1, 2, 3, 4}, 4, ++turn)) {
            const std::string program = "solution_" + name;
            run(desktop.on("fif_guard --stress -- " + program + " --no-validate --frames 72" +
                           in_flight(program, count) + small))
                .expect_clean({"no findings"});
        }
    }
}
