// What each chapter really asks of Vulkan, counted from outside.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include "shims/sanitizers.hpp"
#include "support/desktop.hpp"
#include "support/programs.hpp"

namespace {

// The waits and polls in one running frame, starting after its predecessor's submit.
std::string waits_in_a_frame(const std::string& program) {
    const CallLog log;
    run(log.recording() + program +
        " --headless --no-validate --frames 6 --capture c --trace t --report r" + small)
        .expect_clean();
    std::string waits;
    int submits = 0;
    for (const std::string& call : log.calls()) {
        submits += call == "vkQueueSubmit2";
        if (submits == 5 && (call.find("Wait") != std::string::npos || call.starts_with("vkGet"))) {
            waits += call + " ";
        }
    }
    return waits;
}

}  // namespace

TEST_CASE("calls: each chapter waits as it says and common adds no wait or poll") {
    for (const std::string& program : chapters_and_solutions()) {
        std::string expected = "vkWaitForFences ";
        if (chapter_number(program) == 1) expected = "vkQueueWaitIdle ";
        if (program == "02_frames_in_flight" || program == "solution_paced") expected += expected;
        if (program == "09_timeline") expected = "vkWaitSemaphores ";
        if (program == "solution_timestamps") expected += "vkGetQueryPoolResults ";
        CAPTURE(program);
        CHECK(waits_in_a_frame(program) == expected);
    }
}

TEST_CASE("calls: each chapter has the buffers and sets that it prints") {
    struct Row {
        const char* program;
        int buffers, sets, fences;
    };
    constexpr Row rows[] = {{"01_wait_idle", 1, 1, 0},
                            {"02_frames_in_flight", 1, 1, 5},
                            {"03_per_frame_sets", 5, 5, 5},
                            {"04_aligned_buffer", 1, 5, 5},
                            {"05_dynamic_offsets", 1, 1, 5},
                            {"06_many_objects", 2, 2, 5},
                            {"07_push_constants", 1, 1, 5},
                            {"08_instancing", 2, 2, 5},
                            {"09_timeline", 2, 2, 0},
                            {"solution_device_address", 2, 1, 5},
                            {"solution_push_descriptors", 2, 0, 5}};
    constexpr int buffers_of_common = 4;  // Vertices, timestamps, and two for staging.
    for (const Row& row : rows) {
        const std::string program = row.program;
        CAPTURE(program);
        const CallLog log;
        run(log.recording() + program + " --headless --no-validate --frames 1" +
            in_flight(program, 5) + small)
            .expect_clean({"llvmpipe", "alignment  ", "stride ",
                           fmt::format("uniforms   {} buffer", row.buffers),
                           fmt::format(", {} descriptor set", row.sets)});
        CHECK(log.count("vkCreateBuffer") - buffers_of_common == row.buffers);
        CHECK(log.count("vkAllocateDescriptorSets") == row.sets);
        CHECK(log.count("vkCreateFence") == row.fences);
    }
}

TEST_CASE("calls: what 50 objects cost in each way") {
    const auto one_frame = [](const std::string& program) {
        const CallLog log;
        run(log.recording() + program + " --headless --no-validate --frames 2 --objects 50" + small)
            .expect_clean();
        CallLog::Counts counts = log.running_frames(0);
        const int sky = 1;
        return fmt::format("{} binds, {} pushes, {} draws", counts["vkCmdBindDescriptorSets"],
                           counts["vkCmdPushConstants"], counts["vkCmdDraw"] - sky);
    };
    CHECK(one_frame("06_many_objects") == "51 binds, 0 pushes, 50 draws");
    CHECK(one_frame("07_push_constants") == "1 binds, 50 pushes, 50 draws");
    CHECK(one_frame("08_instancing") == "2 binds, 0 pushes, 1 draws");
    CHECK(one_frame("solution_device_address") == "1 binds, 1 pushes, 1 draws");
}

TEST_CASE("calls: a running frame allocates and creates and maps and updates nothing") {
    const Desktop desktop;
    std::vector<std::string> commands{"05_dynamic_offsets --cpu-load 40"};  // Slow, so it retitles.
    for (const std::string& program : chapters_and_solutions()) {
        // These grow, swap an image, and let ImGui map its buffers.
        const bool allocates = program == "solution_frame_allocator" ||
                               program == "solution_swap_texture" || program == "solution_imgui";
        if (!allocates) commands.push_back(program + " --headless");
    }
    for (const std::string& command : commands) {
        const CallLog log;
        run(desktop.on(log.recording()) + "CALL_LOG_MALLOC=1 " + command +
            " --no-validate --frames 30 --report r --trace t" + small)
            .expect_clean();
        const CallLog::Counts counts = log.running_frames(2);
        REQUIRE(counts.at("vkQueueSubmit2") == 27);
        for (const auto& count : counts) {
            for (const char* banned : {"malloc", "vkCreate", "vkAllocate", "vkMap", "vkUpdate"}) {
                CHECK_MESSAGE(!count.first.starts_with(banned), command, " calls ", count.first);
            }
        }
    }
}

TEST_CASE("calls: the log does see a frame that allocates") {
    const CallLog log;
    run(log.recording() +
        "CALL_LOG_MALLOC=1 solution_frame_allocator --headless --no-validate --frames 30" + small)
        .expect_clean();
    const CallLog::Counts counts = log.running_frames(2);
    CHECK(counts.contains("vkAllocateMemory"));
    CHECK(counts.contains("malloc") == !SANITIZED);
    CHECK(!counts.contains("vkDeviceWaitIdle"));
    CHECK(!counts.contains("vkQueueWaitIdle"));
}
