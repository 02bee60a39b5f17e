// Injections that need no window.
#include <future>

#include "reader.hpp"

TEST_CASE("a fault falls on the chosen calls only") {
    Instance instance(Settings{{"INJECT", "vkAllocateMemory:out_of_device_memory@2-3"}});
    Gpu gpu(instance);
    CHECK_NOTHROW(gpu.buffer());
    CHECK_THROWS_WITH(gpu.buffer(), "VkResult -2");
    CHECK_THROWS_WITH(gpu.buffer(), "VkResult -2");
    CHECK_NOTHROW(gpu.buffer());
}

TEST_CASE("each step of a start-up can run out of memory, and what was made is destroyed cleanly") {
    for (const std::string call :
         {"vkCreateInstance", "vkCreateDebugUtilsMessengerEXT", "vkEnumeratePhysicalDevices",
          "vkCreateDevice", "vkCreateBuffer", "vkBindBufferMemory", "vkMapMemory",
          "vkCreateShaderModule", "vkCreateComputePipelines", "vkAllocateDescriptorSets",
          "vkAllocateCommandBuffers", "vkEndCommandBuffer", "vkQueueSubmit2"}) {
        CAPTURE(call);
        const auto start_up = [&] {
            Instance instance(Settings{{"INJECT", call + ":out_of_host_memory@1-"}});
            Gpu gpu(instance);
            gpu.submit(Reader(gpu).work());
        };
        CHECK_THROWS_WITH(start_up(), "VkResult -1");
    }
}

TEST_CASE("a bad setting fails vkCreateInstance") {
    CHECK_THROWS_WITH(Instance(Settings{{"ALIGNMENT", "48"}}), "VkResult -3");
}

TEST_CASE("a submit that runs out of memory does nothing, and can be tried again") {
    Instance instance(Settings{{"INJECT", "vkQueueSubmit2:out_of_device_memory@1"}});
    Gpu gpu(instance);
    const VkFence fence = gpu.fence();
    CHECK(gpu.try_submit(VK_NULL_HANDLE, {.fence = fence}) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
    CHECK(gpu.wait(fence, 1000) == VK_TIMEOUT);
    gpu.submit(VK_NULL_HANDLE, {.fence = fence});
    CHECK(gpu.wait(fence) == VK_SUCCESS);
    instance.take_validation_errors();  // Version 1.3.239 takes the failed submit for a real one.
}

TEST_CASE("a lost device stays lost, and no wait hangs on it") {
    Instance instance(Settings{{"INJECT", "vkQueueSubmit2:device_lost@2"}});
    Gpu gpu(instance);
    const VkFence fence = gpu.fence();
    gpu.submit(Reader(gpu).work());
    CHECK(gpu.try_submit(VK_NULL_HANDLE, {.fence = fence}) == VK_ERROR_DEVICE_LOST);
    CHECK(gpu.try_submit(VK_NULL_HANDLE) == VK_ERROR_DEVICE_LOST);
    CHECK(gpu.wait(fence) == VK_ERROR_DEVICE_LOST);
    CHECK(vkDeviceWaitIdle(gpu.device) == VK_SUCCESS);
    CHECK(instance.findings() == "");
}

TEST_CASE("a wait that reports the loss still ends the work") {
    Instance instance(Settings{{"INJECT", "vkWaitForFences:device_lost@1"}});
    Gpu gpu(instance);
    Reader reader(gpu);
    const VkFence fence = gpu.fence();
    gpu.submit(reader.work(), {.fence = fence});
    CHECK(gpu.wait(fence) == VK_ERROR_DEVICE_LOST);
    ++reader.input.bytes[0];
    ok(vkDeviceWaitIdle(gpu.device));
    CHECK(instance.findings() == "");
}

TEST_CASE("a loss ends work that waits for the host, and every poll") {
    std::string call;
    SUBCASE("at a submit") {
        call = "vkQueueSubmit2:device_lost@2";
    }
    SUBCASE("at the wait itself") {
        call = "vkQueueWaitIdle:device_lost@1";
    }
    Instance instance(Settings{{"INJECT", call}});
    instance.expected_gap = "commands that follow a wait for an event that the host sets";
    Gpu gpu(instance);
    const VkEvent event =
        gpu.make(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
    const VkQueryPool pool = gpu.make(vkCreateQueryPool, vkDestroyQueryPool,
                                      {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                       .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                       .queryCount = 1});
    const VkCommandBuffer work = gpu.record([&](VkCommandBuffer commands) {
        vkCmdWaitEvents(commands, 1, &event, VK_PIPELINE_STAGE_HOST_BIT,
                        VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, 0, nullptr, 0, nullptr, 0, nullptr);
    });
    gpu.submit(work, {.wait = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE), .wait_value = 5});
    const VkResult submitted = gpu.try_submit(VK_NULL_HANDLE);
    const VkResult waited = vkQueueWaitIdle(gpu.queue);
    CHECK(std::min(submitted, waited) == VK_ERROR_DEVICE_LOST);

    std::uint32_t ticks = 0;
    CHECK(vkGetEventStatus(gpu.device, event) == VK_ERROR_DEVICE_LOST);
    CHECK(vkGetQueryPoolResults(gpu.device, pool, 0, 1, 4, &ticks, 4, VK_QUERY_RESULT_WAIT_BIT) ==
          VK_ERROR_DEVICE_LOST);
    instance.expect_validation_errors = true;  // It does not see the guard end the waits.
}

TEST_CASE("a loss ends the waits that other threads have begun") {
    Instance instance(Settings{{"INJECT", "vkQueueSubmit2:device_lost@1"}});
    Gpu gpu(instance);
    const VkFence fence = gpu.fence();
    const VkSemaphore timeline = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
    auto for_fence = std::async(std::launch::async, [&] { return gpu.wait(fence); });
    auto for_value = std::async(std::launch::async, [&] { return gpu.wait(timeline, 1); });
    CHECK(for_value.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout);
    CHECK(gpu.try_submit(VK_NULL_HANDLE) == VK_ERROR_DEVICE_LOST);
    CHECK(for_fence.get() == VK_ERROR_DEVICE_LOST);
    CHECK(for_value.get() == VK_ERROR_DEVICE_LOST);
    CHECK(instance.findings() == "");
}
