// Each way of learning that work is complete.
#include <future>
#include <thread>

#include "reader.hpp"

namespace {

struct Waits : OneDevice {
    /// Writes before `learn` in the wrong program, and after it in the right one.
    void check_learns(VkCommandBuffer work, const std::function<void()>& learn) {
        const bool wrong = right_then_wrong();
        gpu.submit(work, {.signal = timeline, .signal_value = 1, .fence = fence});
        if (wrong) ++reader.input.bytes[0];
        learn();
        if (!wrong) ++reader.input.bytes[0];
        CHECK(verdict() == (wrong ? race : ""));
    }
    void check_learns(const std::function<void()>& learn) { check_learns(reader.work(), learn); }

    VkCommandBuffer work_and(const std::function<void(VkCommandBuffer)>& after) {
        return gpu.record([&](VkCommandBuffer commands) {
            reader.bind(commands, reader.set);
            vkCmdDispatch(commands, 1, 1, 1);
            after(commands);
        });
    }
    VkEvent event() {
        return gpu.make(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
    }
    std::uint64_t counter() {
        std::uint64_t value = 0;
        ok(vkGetSemaphoreCounterValue(gpu.device, timeline, &value));
        return value;
    }

    Reader reader{gpu};
    VkFence fence = gpu.fence();
    VkSemaphore timeline = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
};

}  // namespace

TEST_CASE_FIXTURE(Waits, "a fence wait") {
    check_learns([&] { ok(gpu.wait(fence)); });
}

TEST_CASE_FIXTURE(Waits, "a polled fence") {
    check_learns([&] {
        while (vkGetFenceStatus(gpu.device, fence) == VK_NOT_READY) std::this_thread::yield();
    });
}

TEST_CASE_FIXTURE(Waits, "a wait for any of two fences") {
    const VkFence both[] = {gpu.fence(), fence};
    check_learns([&] { ok(vkWaitForFences(gpu.device, 2, both, VK_FALSE, UINT64_MAX)); });
}

TEST_CASE_FIXTURE(Waits, "the fence of a later, empty submit") {
    check_learns([&] {
        const VkFence later = gpu.fence();
        ok(vkQueueSubmit(gpu.queue, 0, nullptr, later));
        ok(gpu.wait(later));
    });
}

TEST_CASE_FIXTURE(Waits, "a timeline wait") {
    check_learns([&] { ok(gpu.wait(timeline, 1)); });
}

TEST_CASE_FIXTURE(Waits, "a polled timeline") {
    check_learns([&] {
        while (counter() == 0) std::this_thread::yield();
    });
}

TEST_CASE_FIXTURE(Waits, "a queue wait") {
    check_learns([&] { ok(vkQueueWaitIdle(gpu.queue)); });
}

TEST_CASE_FIXTURE(Waits, "a device wait") {
    check_learns([&] { ok(vkDeviceWaitIdle(gpu.device)); });
}

TEST_CASE_FIXTURE(Waits, "a wait on another thread") {
    check_learns(
        [&] { ok(std::async(std::launch::async, [&] { return gpu.wait(fence); }).get()); });
}

TEST_CASE_FIXTURE(Waits, "an event that the work sets") {
    const VkEvent done = event();
    const VkCommandBuffer work = work_and([&](VkCommandBuffer commands) {
        vkCmdSetEvent(commands, done, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    });
    check_learns(work, [&] {
        while (vkGetEventStatus(gpu.device, done) == VK_EVENT_RESET) std::this_thread::yield();
    });
}

TEST_CASE_FIXTURE(Waits, "an event says nothing of the write that follows it") {
    const VkEvent halfway = event();
    Reader second(gpu);
    gpu.submit(work_and([&](VkCommandBuffer commands) {
        vkCmdSetEvent(commands, halfway, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
        vkCmdFillBuffer(commands, second.input.handle, 0, 16, 7);
    }));
    while (vkGetEventStatus(gpu.device, halfway) != VK_EVENT_SET) std::this_thread::yield();
    ++reader.input.bytes[0];
    gpu.submit(second.work());
    instance.expected_gap = unseen_writes;  // So the fill, whenever it lands, is not the host's.
    CHECK(verdict() == "");
}

TEST_CASE_FIXTURE(Waits, "a wait for a timestamp") {
    const VkQueryPool pool = gpu.make(vkCreateQueryPool, vkDestroyQueryPool,
                                      {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                       .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                       .queryCount = 2});
    const VkCommandBuffer work = work_and([&](VkCommandBuffer commands) {
        vkCmdResetQueryPool(commands, pool, 0, 2);
        vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, pool, 1);
    });
    check_learns(work, [&] {
        std::uint32_t ticks = 0;
        ok(vkGetQueryPoolResults(gpu.device, pool, 1, 1, 4, &ticks, 4, VK_QUERY_RESULT_WAIT_BIT));
    });
}

TEST_CASE_FIXTURE(Waits, "what is signalled at the top of the pipe proves nothing") {
    constexpr auto top = VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT;
    const VkEvent begun = event();
    const VkQueryPool pool = gpu.make(vkCreateQueryPool, vkDestroyQueryPool,
                                      {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                       .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                       .queryCount = 1});
    const VkCommandBuffer work = work_and([&](VkCommandBuffer commands) {
        vkCmdResetQueryPool(commands, pool, 0, 1);
        vkCmdWriteTimestamp(commands, top, pool, 0);
        vkCmdSetEvent(commands, begun, top);
    });
    gpu.submit(work, {.signal = timeline, .signal_value = 1, .signal_stage = top});
    ok(gpu.wait(timeline, 1));
    while (vkGetEventStatus(gpu.device, begun) == VK_EVENT_RESET) std::this_thread::yield();
    std::uint32_t ticks = 0;
    ok(vkGetQueryPoolResults(gpu.device, pool, 0, 1, 4, &ticks, 4, VK_QUERY_RESULT_WAIT_BIT));
    ++reader.input.bytes[0];
    CHECK(verdict() == race);
}

TEST_CASE_FIXTURE(Waits, "a poll whose answer is ignored hides nothing, however fast the GPU is") {
    // The second command buffer fills a byte that shows, behind the guard's back, that it has run.
    const MappedBuffer progress = gpu.buffer();
    gpu.submit(reader.work(), {.signal = timeline, .signal_value = 1, .fence = fence});
    gpu.submit(gpu.record(
        [&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, progress.handle, 0, 4, ~0U); }));
    while (!*static_cast<volatile unsigned char*>(progress.bytes)) std::this_thread::yield();

    SUBCASE("vkGetFenceStatus") {
        CHECK(vkGetFenceStatus(gpu.device, fence) == VK_NOT_READY);
    }
    SUBCASE("vkWaitForFences") {
        CHECK(gpu.wait(fence, 0) == VK_TIMEOUT);
    }
    SUBCASE("a tiny timeout") {
        CHECK(gpu.wait(fence, 1000) == VK_TIMEOUT);
        CHECK(gpu.wait(timeline, 1, 1'000'000) == VK_TIMEOUT);
    }
    SUBCASE("vkGetSemaphoreCounterValue") {
        CHECK(counter() == 0);
    }
    SUBCASE("vkWaitSemaphores") {
        CHECK(gpu.wait(timeline, 1, 0) == VK_TIMEOUT);
    }
    ++reader.input.bytes[0];
    CHECK(verdict() == race);
}

TEST_CASE_FIXTURE(Waits, "the wait for an earlier submit is not enough, and the finding says so") {
    const VkFence second = gpu.fence();
    const VkCommandBuffer work = reader.work();
    gpu.name(VK_OBJECT_TYPE_BUFFER, reader.input.handle, "camera");
    gpu.name(VK_OBJECT_TYPE_COMMAND_BUFFER, work, "scene");
    gpu.name(VK_OBJECT_TYPE_FENCE, second, "frame 1");
    gpu.submit(work, {.fence = fence});
    gpu.submit(work, {.fence = second});
    ok(gpu.wait(fence));
    reader.input.bytes[33] = reader.input.bytes[40] = 1;
    CHECK(verdict() == race);
    CHECK(instance.last_message() ==
          "guard: [write-in-flight] the host wrote to buffer \"camera\" while the GPU could be "
          "reading it\n  changed: bytes 33 to 40\n"
          "  written: between vkWaitForFences (after submit 2) and vkDeviceWaitIdle (after submit "
          "2)\n"
          "  read by: submit 2 (command buffer \"scene\"), bytes 32 to 47\n"
          "  cause: the host wrote the bytes before it had waited for that submit\n"
          "  fix: before the write, wait for fence \"frame 1\"");
}

TEST_CASE_FIXTURE(Waits, "vkQueueSubmit, with two batches and their timeline values") {
    const bool wrong = right_then_wrong();
    const VkCommandBuffer work = reader.work();
    const std::uint64_t values[] = {1, 2};
    VkTimelineSemaphoreSubmitInfo signals[2];
    VkSubmitInfo batches[2];
    for (int i = 0; i < 2; ++i) {
        signals[i] = {.sType = VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                      .signalSemaphoreValueCount = 1,
                      .pSignalSemaphoreValues = &values[i]};
        batches[i] = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                      .pNext = &signals[i],
                      .commandBufferCount = 1,
                      .pCommandBuffers = &work,
                      .signalSemaphoreCount = 1,
                      .pSignalSemaphores = &timeline};
    }
    ok(vkQueueSubmit(gpu.queue, 2, batches, VK_NULL_HANDLE));
    ok(gpu.wait(timeline, wrong ? 1 : 2));
    ++reader.input.bytes[0];
    CHECK(verdict() == (wrong ? race : ""));
    if (wrong) CHECK(instance.last_message().ends_with("to reach 2"));
}

TEST_CASE_FIXTURE(Waits, "a call under its extension's name is watched too") {
    const VkCommandBufferSubmitInfo work{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO,
                                         .commandBuffer = reader.work()};
    const VkSubmitInfo2 info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                             .commandBufferInfoCount = 1,
                             .pCommandBufferInfos = &work};
    ok(DEVICE_CALL(gpu, vkQueueSubmit2KHR)(gpu.queue, 1, &info, VK_NULL_HANDLE));
    ++reader.input.bytes[0];
    CHECK(verdict() == race);
}

TEST_CASE_FIXTURE(Waits, "data may be written until the host lets the work start") {
    const bool wrong = right_then_wrong();
    gpu.submit(reader.work(), {.wait = timeline, .wait_value = 1});
    ++reader.input.bytes[0];
    const VkSemaphoreSignalInfo go{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline, 1};
    ok(vkSignalSemaphore(gpu.device, &go));
    if (wrong) ++reader.input.bytes[0];
    CHECK(verdict() == (wrong ? race : ""));
}

TEST_CASE_FIXTURE(Waits, "data may be written before the host sets an event") {
    instance.expected_gap = "commands that follow a wait for an event that the host sets";
    const VkEvent go = event();
    gpu.submit(gpu.record([&](VkCommandBuffer commands) {
        vkCmdWaitEvents(commands, 1, &go, VK_PIPELINE_STAGE_HOST_BIT,
                        VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, 0, nullptr, 0, nullptr, 0, nullptr);
    }));
    gpu.submit(reader.work());
    ++reader.input.bytes[0];
    ok(vkSetEvent(gpu.device, go));
    ok(vkDeviceWaitIdle(gpu.device));
    CHECK(instance.findings() == "");
    // Programs do this, but newer validation forbids it: VUID-vkSetEvent-event-09543.
    for (const std::string& error : instance.take_validation_errors()) {
        CHECK(error.find("vkSetEvent-event-09543") != std::string::npos);
    }
}

TEST_CASE("a wait for a fence that nobody submits is reported, and ends") {
    Instance instance(Settings{{"FENCE_GRACE_MS", "20"}});
    Gpu gpu(instance);
    const VkFence fence = gpu.fence();
    gpu.submit(VK_NULL_HANDLE, {.fence = fence});
    ok(gpu.wait(fence));
    ok(vkResetFences(gpu.device, 1, &fence));
    CHECK(gpu.wait(fence, 1000) == VK_TIMEOUT);
    CHECK(instance.findings() == "");
    CHECK(gpu.wait(fence) == VK_ERROR_DEVICE_LOST);
    CHECK(instance.findings() == "fence-never-submitted");
}

TEST_CASE("short waits for such a fence add up") {
    Instance instance(Settings{{"FENCE_GRACE_MS", "50"}});
    Gpu gpu(instance);
    const VkFence fence = gpu.fence();
    for (int i = 0; i < 2; ++i) CHECK(gpu.wait(fence, 20'000'000) == VK_TIMEOUT);
    CHECK(instance.findings() == "");
    CHECK(gpu.wait(fence, 20'000'000) == VK_ERROR_DEVICE_LOST);
    CHECK(instance.findings() == "fence-never-submitted");
}

TEST_CASE("another thread may submit the fence after the wait has begun") {
    Instance instance(Settings{{"FENCE_GRACE_MS", "60000"}});
    Gpu gpu(instance);
    const VkFence fence = gpu.fence();
    auto waited = std::async(std::launch::async, [&] { return gpu.wait(fence); });
    CHECK(waited.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout);
    gpu.submit(VK_NULL_HANDLE, {.fence = fence});
    CHECK(waited.get() == VK_SUCCESS);
    CHECK(instance.findings() == "");
    instance.take_validation_errors();  // It objects to two threads on one fence. Drivers do not.
}

TEST_CASE("a wait for a timeline value that nothing will signal is ended") {
    Instance instance(Settings{{"FENCE_GRACE_MS", "5"}});
    instance.expect_validation_errors = true;  // It does not know what a lost device has ended.
    Gpu gpu(instance);
    const VkSemaphore timeline = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
    gpu.submit(VK_NULL_HANDLE, {.signal = timeline, .signal_value = 1});
    ok(gpu.wait(timeline, 1));
    CHECK(gpu.wait(timeline, 2, 2'000'000) == VK_TIMEOUT);
    CHECK(instance.findings() == "");
    CHECK(gpu.wait(timeline, 2) == VK_ERROR_DEVICE_LOST);
    CHECK(instance.findings() == "semaphore-never-signalled");
}

TEST_CASE("a thread that never submits may wait for a timeline value for as long as it likes") {
    Instance instance(Settings{{"FENCE_GRACE_MS", "1"}});
    Gpu gpu(instance);
    const VkSemaphore timeline = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
    auto waited = std::async(std::launch::async, [&] { return gpu.wait(timeline, 1); });
    CHECK(waited.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout);
    gpu.submit(VK_NULL_HANDLE, {.signal = timeline, .signal_value = 1});
    CHECK(waited.get() == VK_SUCCESS);
    CHECK(instance.findings() == "");
}
