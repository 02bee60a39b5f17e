#include <array>
#include <thread>

#include "gpu.hpp"

namespace {

/// Two timestamps in one submit, which the GPU has finished although the program has not waited.
struct Timestamps {
    Timestamps() {
        gpu.submit(gpu.record([&](VkCommandBuffer commands) {
            vkCmdResetQueryPool(commands, pool, 0, 2);
            vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, pool, 0);
            vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 1);
        }),
                   {.fence = done});
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }

    VkResult read(std::uint32_t first, std::uint32_t count) {
        words.fill(untouched);
        return vkGetQueryPoolResults(
            gpu.device, pool, first, count, sizeof words, words.data(), 16,
            VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    }

    static constexpr std::uint64_t untouched = 7;
    Instance instance;
    Gpu gpu{instance};
    VkFence done = gpu.fence();
    VkQueryPool pool = gpu.make(vkCreateQueryPool, vkDestroyQueryPool,
                                {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                 .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                 .queryCount = 2});
    std::array<std::uint64_t, 4> words{};  // Each query's value, and then its availability.
};

}  // namespace

TEST_CASE_FIXTURE(Timestamps, "a query is not ready at the first poll, and a polling loop ends") {
    CHECK(read(0, 2) == VK_NOT_READY);
    CHECK(words == std::array<std::uint64_t, 4>{untouched, 0, untouched, 0});
    while (read(0, 2) == VK_NOT_READY) continue;
    CHECK(words[1] == 1);
    CHECK(words[3] == 1);
}

TEST_CASE_FIXTURE(Timestamps, "that holds for a timestamp at the top of the pipe too") {
    CHECK(read(0, 1) == VK_NOT_READY);
}

TEST_CASE_FIXTURE(Timestamps, "a query is ready after a wait for its submit") {
    ok(gpu.wait(done));
    CHECK(read(0, 2) == VK_SUCCESS);
    CHECK(words[2] >= words[0]);
}

TEST_CASE_FIXTURE(Timestamps, "once a query is ready, so are those before it") {
    while (read(1, 1) == VK_NOT_READY) continue;
    CHECK(read(0, 1) == VK_SUCCESS);
}
