// Finds the host's waits that nothing will ever end, so that they do not hang the run.
//
// Each function reports such a wait and returns true. The caller then answers VK_ERROR_DEVICE_LOST.
#pragma once

#include "layer/device.hpp"

namespace fif::guard {

/// For a wait on all of these fences, or on any one of them.
bool is_endless(Device& device, std::span<const VkFence> fences, bool all,
                std::uint64_t timeout_ns);
/// The same for values of timeline semaphores.
bool is_endless(Device& device, const VkSemaphoreWaitInfo& info, bool all,
                std::uint64_t timeout_ns);
/// For a wait until a queue is idle. With a null queue, the whole device.
bool is_endless(Device& device, VkQueue queue);

}  // namespace fif::guard
