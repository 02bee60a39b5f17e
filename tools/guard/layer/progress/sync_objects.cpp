// Fences and semaphores come and go, and the host resets, signals or shares them.
#include "core/text.hpp"
#include "layer/hooks.hpp"

namespace fif::guard {
namespace {

void create_fence(Device& device, const VkFenceCreateInfo* info, const VkAllocationCallbacks*,
                  VkFence* fence) {
    device.completion.add_fence(id(*fence), (info->flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0);
}

void destroy_fence(Device& device, VkFence fence, const VkAllocationCallbacks*) {
    device.completion.remove_fence(id(fence));
    device.acquire_fences.erase(id(fence));
    device.names.erase({VK_OBJECT_TYPE_FENCE, id(fence)});
}

void reset_fences(Device& device, std::uint32_t count, const VkFence* fences) {
    for (const VkFence fence : items(fences, count)) {
        device.completion.reset_fence(id(fence));
        device.acquire_fences.erase(id(fence));
    }
}

void create_semaphore(Device& device, const VkSemaphoreCreateInfo* info,
                      const VkAllocationCallbacks*, VkSemaphore* semaphore) {
    const auto* type = find_in_chain<VkSemaphoreTypeCreateInfo>(
        info->pNext, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    if (type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE) {
        device.completion.add_timeline(id(*semaphore), type->initialValue);
    }
}

void destroy_semaphore(Device& device, VkSemaphore semaphore, const VkAllocationCallbacks*) {
    device.completion.remove_semaphore(id(semaphore));
    device.presents.release(id(semaphore));
    device.acquire_semaphores.erase(id(semaphore));
    device.names.erase({VK_OBJECT_TYPE_SEMAPHORE, id(semaphore)});
}

// Work that waited for this value starts now, and not at its submit.
VkResult signal(Call call, Device& device, VkDevice handle, const VkSemaphoreSignalInfo* info) {
    if (device.lost) return VK_SUCCESS;  // The loss has signalled all that work waited for.
    {
        const Device::Exchange exchange(device, call.name, Device::Exchange::starts_work);
        device.completion.signal_from_host({id(info->semaphore), info->value});
        device.submitting_threads.insert(std::this_thread::get_id());
    }
    device.signal_promised.notify_all();
    return call.pass(handle, info);
}

// Whoever has the other end can signal it, or tell the program of completion, unseen.
template <class... Args>
VkResult share(Call call, Device& device, VkDevice handle, Args... args) {
    const VkResult result = call.pass(handle, args...);
    if (result != VK_SUCCESS) return result;
    const Device::Exchange exchange(device, call.name);
    device.stop_checks(
        text(call.name, " shared a fence or a semaphore, so the guard cannot see every wait"));
    if (std::string_view(call.name).starts_with("vkImportFence")) {
        device.checks_fences = false;
        device.instance.report.not_watched("waits for unsubmitted fences, which may be imported");
    }
    return result;
}

const Hooks sync_object_hooks{
    after<create_fence, "vkCreateFence">(),
    before<destroy_fence, "vkDestroyFence">(),
    after<reset_fences, "vkResetFences">(),
    after<create_semaphore, "vkCreateSemaphore">(),
    before<destroy_semaphore, "vkDestroySemaphore">(),
    instead<signal, "vkSignalSemaphore", "vkSignalSemaphoreKHR">(),
    instead<share<const void*>, "vkImportFenceFdKHR", "vkImportFenceWin32HandleKHR",
            "vkImportSemaphoreFdKHR", "vkImportSemaphoreWin32HandleKHR">(),
    instead<share<const void*, void*>, "vkGetFenceFdKHR", "vkGetFenceWin32HandleKHR",
            "vkGetSemaphoreFdKHR", "vkGetSemaphoreWin32HandleKHR">()};

}  // namespace
}  // namespace fif::guard
