// The waits and polls through which a program learns that work is complete.
#include "layer/hooks.hpp"
#include "layer/progress/endless_waits.hpp"

namespace fif::guard {
namespace {

// After an injected loss, what the program waits for may never be submitted. Another thread can
// meet that loss at any time, so a run with injections waits in slices.
template <class Wait>
VkResult wait_unless_lost(const Device& device, std::uint64_t timeout_ns, Wait wait) {
    if (device.instance.settings.injections.empty()) return wait(timeout_ns);
    constexpr std::uint64_t slice_ns = 1'000'000'000;
    for (;; timeout_ns -= slice_ns) {
        const bool was_lost = device.lost;
        const VkResult result = wait(std::min(timeout_ns, slice_ns));
        if (result != VK_TIMEOUT) return result;
        if (was_lost) return VK_ERROR_DEVICE_LOST;
        if (timeout_ns <= slice_ns) return result;
    }
}

// A wait this short is a poll: on a slower GPU it would time out. So the first one does.
bool is_poll(std::uint64_t timeout_ns) {
    return timeout_ns <= 1'000'000;
}

VkResult time_out(std::uint64_t timeout_ns) {
    std::this_thread::sleep_for(std::chrono::nanoseconds(timeout_ns));
    return VK_TIMEOUT;
}

void learn_fence(Device& device, VkFence fence) {
    device.presents.end([&](const Present& present) { return present.fence == id(fence); });
    device.completion.learn_fence(id(fence));
}

bool delay_poll(Device& device, std::span<const VkFence> fences) {
    if (device.lost) return false;
    const std::lock_guard lock(device.mutex);
    bool held = false;
    for (const VkFence fence : fences) held |= device.completion.delay_fence_poll(id(fence));
    return held;
}

// The others are those of acquires that the guard served, and are signalled already.
std::vector<VkFence> known_to_driver(Device& device, std::span<const VkFence> fences) {
    const std::lock_guard lock(device.mutex);
    std::vector<VkFence> known(fences.begin(), fences.end());
    std::erase_if(known, [&](VkFence fence) { return device.acquire_fences.contains(id(fence)); });
    return known;
}

VkResult status_of(Device& device, VkFence fence) {
    if (device.acquire_fences.contains(id(fence))) return VK_SUCCESS;
    return FIF_NEXT(device, vkGetFenceStatus)(device.handle, fence);
}

VkResult wait_for_fences(Call call, Device& device, VkDevice handle, std::uint32_t count,
                         const VkFence* list, VkBool32 wait_all, std::uint64_t timeout_ns) {
    const auto fences = items(list, count);
    const bool all = wait_all || count == 1;
    if (is_poll(timeout_ns) && all && delay_poll(device, fences)) return time_out(timeout_ns);
    if (is_endless(device, fences, all, timeout_ns)) return VK_ERROR_DEVICE_LOST;

    const std::vector<VkFence> real = known_to_driver(device, fences);
    const VkResult result = wait_unless_lost(device, timeout_ns, [&](std::uint64_t limit_ns) {
        if (all ? real.empty() : real.size() < count) return VK_SUCCESS;
        return call.pass(handle, std::uint32_t(real.size()), real.data(), wait_all, limit_ns);
    });
    if (result != VK_SUCCESS) return result;
    const Device::Exchange exchange(device, call.name);
    for (const VkFence fence : fences) {
        if (all || status_of(device, fence) == VK_SUCCESS) learn_fence(device, fence);
    }
    return result;
}

VkResult poll_fence(Call call, Device& device, VkDevice, VkFence fence) {
    if (device.lost) return VK_ERROR_DEVICE_LOST;
    if (delay_poll(device, {&fence, 1})) return VK_NOT_READY;
    const Device::Exchange exchange(device, call.name);
    const VkResult result = status_of(device, fence);
    if (result == VK_SUCCESS) learn_fence(device, fence);
    return result;
}

bool delay_poll(Device& device, const VkSemaphoreWaitInfo& info) {
    if (device.lost) return false;
    const std::lock_guard lock(device.mutex);
    bool held = false;
    for (std::uint32_t i = 0; i < info.semaphoreCount; ++i) {
        held |= device.completion.delay_timeline_poll(id(info.pSemaphores[i])) < info.pValues[i];
    }
    return held;
}

VkResult wait_for_timelines(Call call, Device& device, VkDevice handle,
                            const VkSemaphoreWaitInfo* info, std::uint64_t timeout_ns) {
    const bool all = !(info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) || info->semaphoreCount == 1;
    if (is_poll(timeout_ns) && all && delay_poll(device, *info)) return time_out(timeout_ns);
    if (is_endless(device, *info, all, timeout_ns)) return VK_ERROR_DEVICE_LOST;

    const VkResult result = wait_unless_lost(device, timeout_ns, [&](std::uint64_t limit_ns) {
        return call.pass(handle, info, limit_ns);
    });
    if (result != VK_SUCCESS) return result;
    const Device::Exchange exchange(device, call.name);
    for (std::uint32_t i = 0; i < info->semaphoreCount; ++i) {
        std::uint64_t value = info->pValues[i];
        if (!all) {
            FIF_NEXT_OR_KHR(device, vkGetSemaphoreCounterValue)
            (handle, info->pSemaphores[i], &value);
        }
        if (value < info->pValues[i]) continue;
        device.completion.learn_timeline({id(info->pSemaphores[i]), info->pValues[i]});
    }
    return result;
}

VkResult poll_timeline(Call call, Device& device, VkDevice handle, VkSemaphore semaphore,
                       std::uint64_t* value) {
    if (device.lost) return VK_ERROR_DEVICE_LOST;
    const VkResult result = call.pass(handle, semaphore, value);
    if (result != VK_SUCCESS) return result;
    const Device::Exchange exchange(device, call.name);
    *value = std::min(*value, device.completion.delay_timeline_poll(id(semaphore)));
    device.completion.learn_timeline({id(semaphore), *value});
    return result;
}

// Strictly, an idle queue says nothing about its presents. But without an extension a program has
// no better way to wait for them, so the guard accepts it.
VkResult wait_for_queue(Call call, Device& device, VkQueue queue) {
    if (is_endless(device, queue)) return VK_ERROR_DEVICE_LOST;
    const VkResult result = call.pass(queue);
    if (result != VK_SUCCESS) return result;
    const Device::Exchange exchange(device, call.name);
    device.completion.learn_queue_idle(id(queue));
    device.completion.learn(
        device.presents.end([&](const Present& present) { return present.queue == id(queue); }));
    return result;
}

VkResult wait_for_device(Call call, Device& device, VkDevice handle) {
    if (is_endless(device, nullptr)) return VK_ERROR_DEVICE_LOST;
    const VkResult result = call.pass(handle);
    if (result != VK_SUCCESS) return result;
    const Device::Exchange exchange(device, call.name);
    device.completion.learn_device_idle();
    device.presents = {};
    device.markers.clear();
    return result;
}

const Hooks wait_hooks{
    instead<wait_for_fences, "vkWaitForFences">(),
    instead<poll_fence, "vkGetFenceStatus">(),
    instead<wait_for_timelines, "vkWaitSemaphores", "vkWaitSemaphoresKHR">(),
    instead<poll_timeline, "vkGetSemaphoreCounterValue", "vkGetSemaphoreCounterValueKHR">(),
    instead<wait_for_queue, "vkQueueWaitIdle">(),
    instead<wait_for_device, "vkDeviceWaitIdle">()};

}  // namespace
}  // namespace fif::guard
