// What older versions of Khronos validation get wrong in a correct program. The listener makes up
// for it with what the guard knows. Each workaround names the first version that does not need it,
// and can go once no supported system ships an older one: Debian 12 has 1.3.239, and Ubuntu 24.04
// has 1.3.275.
#pragma once

#include <cstdlib>

#include "layer/loader/listener.hpp"
#include "layer/simulate/inject.hpp"

namespace fif::guard {

/// Until 1.4.322: it thinks that a present which was out of date kept its image.
inline bool is_false_image_count(std::string_view rule) {
    return is_validation_before(322) && has_rejected_present &&
           (rule.ends_with("-07783") || rule.ends_with("-07784"));
}

/// Until 1.3.296: it overlooks waits for timeline semaphores, and an acquire makes it forget those
/// for fences.
inline bool is_false_hazard(const VkDebugUtilsMessengerCallbackDataEXT& data) {
    const std::string_view message = data.pMessage;
    const std::size_t prior = message.find(", queue: VkQueue ", message.find("prior_usage"));
    const std::size_t submit = message.find(", submit: ", prior);
    if (submit == message.npos || !is_validation_before(296)) return false;
    const Id queue = std::strtoull(&message[message.find("0x", prior)], nullptr, 16);
    const std::uint64_t number =
        std::strtoull(&message[message.find(':', submit) + 1], nullptr, 10);

    Device& device = device_of(handle_of<VkQueue>(queue));
    const std::lock_guard lock(device.mutex);
    const QueueCalls& calls = device.queue_calls[queue];
    if (number + calls.last.size() < calls.count) return true;
    const auto point = number < calls.count ? calls.last[calls.count - 1 - number] : std::nullopt;
    if (point && device.completion.is_finished(*point)) return true;
    if (!device.completion.has_timelines()) return false;
    device.instance.report.not_watched(
        "barriers between submits, as this validation does not follow timeline semaphores");
    return true;
}

/// Until 1.3.296: it crashes in vkDeviceWaitIdle once an acquire's semaphore is left without a
/// wait. So that call goes straight to the guard, and validation hears of a wait for each queue.
inline VkResult wait_idle_past_validation(VkDevice handle, PFN_vkQueueWaitIdle wait_for_queue) {
    Device& device = device_of(handle);
    const EntryPoint* hook = find_injector(device.instance.settings, "vkDeviceWaitIdle");
    if (!hook) hook = find_hook("vkDeviceWaitIdle");
    const VkResult result = function_cast<PFN_vkDeviceWaitIdle>(hook->function)(handle);
    if (result != VK_SUCCESS) return result;
    for (const auto& [queue, calls] : device.queue_calls) wait_for_queue(handle_of<VkQueue>(queue));
    return result;
}

}  // namespace fif::guard
