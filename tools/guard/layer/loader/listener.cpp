#include "layer/loader/listener.hpp"

#include <list>

#include "core/output.hpp"
#include "core/text.hpp"
#include "layer/loader/old_validation.hpp"
#include "layer/loader/validation_gaps.hpp"

namespace fif::guard {
namespace {

void emit(const std::string& finding_id, const std::string& message) {
    if (finding_id.empty()) return print_message(message);
    log_finding(environment_value("FIF_GUARD_LOG"), finding_id);
    if (program_messengers == 0) return print_message(message);
    print_message(message.substr(0, message.find(": ", message.find(']'))) +
                  " (the program's debug messenger receives the full text)");
}

struct Listener {
    VkInstance handle = VK_NULL_HANDLE;
    PFN_vkGetInstanceProcAddr next_get = nullptr;
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    Report report{emit, publish_to_launcher()};
    std::mutex mutex;
    std::list<VkDebugUtilsMessengerCreateInfoEXT> of_program;
};

struct ListenerDevice {
    PFN_vkGetDeviceProcAddr next_get;
};

#define FIF_BENEATH(listener, call) \
    function_cast<PFN_##call>((listener)->next_get((listener)->handle, #call))

// Loaders before 1.3.234 put a layer that the program enables itself beneath all of ours. If that
// is validation, it no longer sees the strict limits, so the guard changes places until it is last.
// Each link leads to the next layer, and the last one to the driver.
template <class Info>
void move_guard_last(const void* chain) {
    auto* link = find_loader_info<Info>(chain, VK_LAYER_LINK_INFO)->u.pLayerInfo;
    if (!is_guard(link->pfnNextGetInstanceProcAddr)) return;
    for (; link->pNext && link->pNext->pNext; link = link->pNext) {
        auto& next = *link->pNext;
        std::swap(link->pfnNextGetInstanceProcAddr, next.pfnNextGetInstanceProcAddr);
        if constexpr (std::is_same_v<Info, VkLayerDeviceCreateInfo>) {
            std::swap(link->pfnNextGetDeviceProcAddr, next.pfnNextGetDeviceProcAddr);
        } else {
            // The guard has no such function, so the link to it holds that of the one beneath.
            next.pfnNextGetPhysicalDeviceProcAddr = next.pNext->pfnNextGetPhysicalDeviceProcAddr;
        }
    }
}

bool is_false_alarm(const VkDebugUtilsMessengerCallbackDataEXT& data) {
    const std::string_view rule = data.pMessageIdName ? data.pMessageIdName : "";
    return is_false_image_count(rule) || (rule.starts_with("SYNC-HAZARD") && is_false_hazard(data));
}

VKAPI_ATTR VkBool32 VKAPI_CALL tell_program(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                            VkDebugUtilsMessageTypeFlagsEXT type,
                                            const VkDebugUtilsMessengerCallbackDataEXT* data,
                                            void* messenger) {
    const auto& own = *static_cast<VkDebugUtilsMessengerCreateInfoEXT*>(messenger);
    return !is_false_alarm(*data) && own.pfnUserCallback(severity, type, data, own.pUserData);
}

VKAPI_ATTR VkResult VKAPI_CALL vkCreateDebugUtilsMessengerEXT(
    VkInstance handle, const VkDebugUtilsMessengerCreateInfoEXT* asked,
    const VkAllocationCallbacks* allocator, VkDebugUtilsMessengerEXT* messenger) {
    Listener* const listener = &Registry<Listener>::get().at(handle);
    const std::lock_guard lock(listener->mutex);
    VkDebugUtilsMessengerCreateInfoEXT info = *asked;
    info.pfnUserCallback = tell_program;
    info.pUserData = &listener->of_program.emplace_back(*asked);
    return FIF_BENEATH(listener, vkCreateDebugUtilsMessengerEXT)(handle, &info, allocator,
                                                                 messenger);
}

VKAPI_ATTR VkBool32 VKAPI_CALL on_message(VkDebugUtilsMessageSeverityFlagBitsEXT,
                                          VkDebugUtilsMessageTypeFlagsEXT,
                                          const VkDebugUtilsMessengerCallbackDataEXT* data,
                                          void* listener) {
    const std::string rule = data->pMessageIdName ? data->pMessageIdName : "an unnamed rule";
    if (is_false_alarm(*data)) return VK_FALSE;
    static_cast<Listener*>(listener)->report.finding("validation", rule,
                                                     text(rule, ": ", data->pMessage));
    return VK_FALSE;
}

// The loader leaves out a layer whose library does not load, and goes on. So ask the layer that
// really lies beneath for its name. Zero if that is not validation.
std::uint32_t find_validation_patch(const Listener& listener) {
    const auto describe = FIF_BENEATH(&listener, vkEnumerateInstanceLayerProperties);
    std::uint32_t count = 1;
    VkLayerProperties layer{};
    if (describe) describe(&count, &layer);
    const bool is_validation = layer.layerName == std::string_view("VK_LAYER_KHRONOS_validation");
    return is_validation ? VK_API_VERSION_PATCH(layer.specVersion) : 0;
}

VKAPI_ATTR VkResult VKAPI_CALL vkCreateInstance(const VkInstanceCreateInfo* asked,
                                                const VkAllocationCallbacks* allocator,
                                                VkInstance* handle) {
    const auto names = items(asked->ppEnabledExtensionNames, asked->enabledExtensionCount);
    std::vector<const char*> extensions(names.begin(), names.end());
    const std::string_view debug_utils = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    if (std::find(names.begin(), names.end(), debug_utils) == names.end()) {
        extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    }
    auto listener = std::make_unique<Listener>();
    listener_callback = on_message;
    const VkDebugUtilsMessengerCreateInfoEXT messenger_info{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = on_message,
        .pUserData = listener.get()};
    // A chained messenger hears the errors of vkCreateInstance and vkDestroyInstance.
    VkDebugUtilsMessengerCreateInfoEXT chained = messenger_info;
    chained.pNext = asked->pNext;
    VkInstanceCreateInfo info = *asked;
    info.pNext = &chained;
    info.enabledExtensionCount = static_cast<std::uint32_t>(extensions.size());
    info.ppEnabledExtensionNames = extensions.data();

    move_guard_last<VkLayerInstanceCreateInfo>(info.pNext);
    listener->next_get =
        take_layer_link<VkLayerInstanceCreateInfo>(info.pNext).pfnNextGetInstanceProcAddr;
    VkResult result = FIF_BENEATH(listener, vkCreateInstance)(&info, allocator, handle);
    if (result != VK_SUCCESS) return result;

    listener->handle = *handle;
    validation_patch = find_validation_patch(*listener);
    if (validation_patch != 0) {
        listener->report.count([](Tally& tally) { tally.validated_instances = 1; });
        report_disabled_checks(listener->report, asked->pNext);
    }
    const auto create = FIF_BENEATH(listener, vkCreateDebugUtilsMessengerEXT);
    if (!create || create(*handle, &messenger_info, nullptr, &listener->messenger) != VK_SUCCESS) {
        listener->messenger = VK_NULL_HANDLE;  // A failed call leaves it undefined.
        listener->report.not_watched(
            "validation's errors, since the guard could not create a debug messenger");
    }
    Registry<Listener>::get().add(*handle, std::move(listener));
    return result;
}

VKAPI_ATTR void VKAPI_CALL vkDestroyInstance(VkInstance handle,
                                             const VkAllocationCallbacks* allocator) {
    const auto listener = Registry<Listener>::get().remove(handle);
    if (listener->messenger != VK_NULL_HANDLE) {
        FIF_BENEATH(listener, vkDestroyDebugUtilsMessengerEXT)
        (handle, listener->messenger, nullptr);
    }
    FIF_BENEATH(listener, vkDestroyInstance)(handle, allocator);
    listener->report.summarise();
}

VKAPI_ATTR VkResult VKAPI_CALL vkCreateDevice(VkPhysicalDevice physical_device,
                                              const VkDeviceCreateInfo* info,
                                              const VkAllocationCallbacks* allocator,
                                              VkDevice* device) {
    const Listener* listener = &Registry<Listener>::get().at(physical_device);
    move_guard_last<VkLayerDeviceCreateInfo>(info->pNext);
    const auto link = take_layer_link<VkLayerDeviceCreateInfo>(info->pNext);
    const auto result =
        FIF_BENEATH(listener, vkCreateDevice)(physical_device, info, allocator, device);
    if (result != VK_SUCCESS) return result;
    Registry<ListenerDevice>::get().add(
        *device, std::make_unique<ListenerDevice>(ListenerDevice{link.pfnNextGetDeviceProcAddr}));
    return result;
}

VKAPI_ATTR void VKAPI_CALL vkDestroyDevice(VkDevice handle,
                                           const VkAllocationCallbacks* allocator) {
    const auto device = Registry<ListenerDevice>::get().remove(handle);
    function_cast<PFN_vkDestroyDevice>(device->next_get(handle, "vkDestroyDevice"))(handle,
                                                                                    allocator);
}

VKAPI_ATTR VkResult VKAPI_CALL vkDeviceWaitIdle(VkDevice handle) {
    const auto wait =
        Registry<ListenerDevice>::get().at(handle).next_get(handle, "vkQueueWaitIdle");
    return wait_idle_past_validation(handle, function_cast<PFN_vkQueueWaitIdle>(wait));
}

}  // namespace

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL listener_device_proc_addr(VkDevice handle,
                                                                   const char* name) {
    const std::string_view call = name;
    if (call == "vkGetDeviceProcAddr") return untyped(listener_device_proc_addr);
    if (call == "vkDestroyDevice") return untyped(vkDestroyDevice);
    if (call == "vkDeviceWaitIdle" && is_validation_before(296) &&
        !device_of(handle).instance.settings.injects_into("vkQueueWaitIdle")) {
        return untyped(vkDeviceWaitIdle);
    }
    return Registry<ListenerDevice>::get().at(handle).next_get(handle, name);
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL listener_instance_proc_addr(VkInstance handle,
                                                                     const char* name) {
    const std::string_view call = name;
    if (call == "vkCreateInstance") return untyped(vkCreateInstance);
    if (call == "vkDestroyInstance") return untyped(vkDestroyInstance);
    if (call == "vkCreateDevice") return untyped(vkCreateDevice);
    if (call == "vkCreateDebugUtilsMessengerEXT") return untyped(vkCreateDebugUtilsMessengerEXT);
    if (call == "vkGetInstanceProcAddr") return untyped(listener_instance_proc_addr);
    if (call == "vkGetDeviceProcAddr") return untyped(listener_device_proc_addr);
    return handle ? Registry<Listener>::get().at(handle).next_get(handle, name) : nullptr;
}

}  // namespace fif::guard
