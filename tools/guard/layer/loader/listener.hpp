// A second, tiny layer. The launcher puts it above Khronos validation, where it hears that layer's
// errors whether or not the program listens for them, and counts them as findings.
#pragma once

#include <atomic>

#include "layer/vulkan.hpp"

namespace fif::guard {

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL listener_instance_proc_addr(VkInstance handle,
                                                                     const char* name);
VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL listener_device_proc_addr(VkDevice handle,
                                                                   const char* name);

/// What the guard and the listener, which share a library, tell each other.
inline std::atomic<PFN_vkDebugUtilsMessengerCallbackEXT> listener_callback = nullptr;
inline std::atomic<std::size_t> program_messengers = 0;
/// The last number of validation's version, such as 239, which never restarts. Zero for none.
inline std::atomic<std::uint32_t> validation_patch = 0;
inline std::atomic<bool> has_rejected_present = false;

inline bool is_validation_before(std::uint32_t patch) {
    return validation_patch != 0 && validation_patch < patch;
}

/// Whether that is the guard's own function. It is defined beside that, in entry.cpp.
bool is_guard(PFN_vkGetInstanceProcAddr function);

}  // namespace fif::guard
