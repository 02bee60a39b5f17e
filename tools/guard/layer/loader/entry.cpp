// What the loader sees of the layer: the negotiation, and the lookup of calls by name.
#include "fif_guard_export.h"
#include "layer/hooks.hpp"
#include "layer/loader/listener.hpp"
#include "layer/simulate/inject.hpp"

namespace fif::guard {
namespace {

// The layer offers a call only where the layers beneath have it.
PFN_vkVoidFunction intercept(const Instance& instance, const char* name,
                             PFN_vkVoidFunction beneath) {
    if (!beneath) return nullptr;
    const EntryPoint* hook = find_injector(instance.settings, name);
    if (!hook) hook = find_hook(name);
    return hook ? hook->function : beneath;
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL vkGetDeviceProcAddr(VkDevice handle, const char* name) {
    if (std::string_view(name) == "vkGetDeviceProcAddr") return untyped(vkGetDeviceProcAddr);
    const Device& device = device_of(handle);
    return intercept(device.instance, name, device.next.get(name));
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL vkGetInstanceProcAddr(VkInstance handle,
                                                               const char* name) {
    const std::string_view call = name;
    if (call == "vkGetInstanceProcAddr") return untyped(vkGetInstanceProcAddr);
    if (call == "vkGetDeviceProcAddr") return untyped(vkGetDeviceProcAddr);
    if (call == "vkCreateInstance" || call == "vkCreateDevice") return find_hook(call)->function;
    // The listener asks this of the layers beneath it, and the loader's own answer would crash.
    if (!handle || call == "vkEnumerateInstanceLayerProperties") return nullptr;
    const Instance& instance = instance_of(handle);
    return intercept(instance, name, instance.next.get(name));
}

VkResult negotiate(VkNegotiateLayerInterface* loader, PFN_vkGetInstanceProcAddr for_instance,
                   PFN_vkGetDeviceProcAddr for_device) {
    constexpr std::uint32_t interface_version = 2;
    if (loader->loaderLayerInterfaceVersion < interface_version) {
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    loader->loaderLayerInterfaceVersion = interface_version;
    loader->pfnGetInstanceProcAddr = for_instance;
    loader->pfnGetDeviceProcAddr = for_device;
    loader->pfnGetPhysicalDeviceProcAddr = nullptr;
    return VK_SUCCESS;
}

}  // namespace

bool is_guard(PFN_vkGetInstanceProcAddr function) {
    return function == vkGetInstanceProcAddr;
}

// The manifests name these two. CMake defines FIF_GUARD_EXPORT.
extern "C" {

FIF_GUARD_EXPORT VKAPI_ATTR VkResult VKAPI_CALL
fif_guard_negotiate(VkNegotiateLayerInterface* loader) {
    return negotiate(loader, vkGetInstanceProcAddr, vkGetDeviceProcAddr);
}

FIF_GUARD_EXPORT VKAPI_ATTR VkResult VKAPI_CALL
fif_guard_negotiate_listener(VkNegotiateLayerInterface* loader) {
    return negotiate(loader, listener_instance_proc_addr, listener_device_proc_addr);
}
}

}  // namespace fif::guard
