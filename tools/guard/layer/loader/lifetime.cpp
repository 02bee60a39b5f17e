// Instances and devices come and go.
#include "core/output.hpp"
#include "layer/simulate/inject.hpp"

namespace fif::guard {
namespace {

VKAPI_ATTR VkResult VKAPI_CALL vkCreateInstance(const VkInstanceCreateInfo* info,
                                                const VkAllocationCallbacks* allocator,
                                                VkInstance* handle) {
    Settings settings;
    try {
        settings =
            read_settings(environment_value,
                          read_stored_settings(info->pNext, "VK_LAYER_FIF_guard", "fif_guard."));
        if (!append_to_log(settings.log_path, "instance")) {
            throw BadSetting("FIF_GUARD_LOG=" + settings.log_path + ": cannot write to that file");
        }
    } catch (const BadSetting& error) {
        print_message(std::string("guard: error: ") + error.what());
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    if (const Injection* injection = settings.injection_for("vkCreateInstance", 1)) {
        publish_to_launcher()({.instances = 1,
                               .ended_instances = 1,
                               .validated_instances = 1,
                               .injected = {injection->spelling}});
        return result_of(injection->fault);
    }

    const auto get =
        take_layer_link<VkLayerInstanceCreateInfo>(info->pNext).pfnNextGetInstanceProcAddr;
    const auto create = function_cast<PFN_vkCreateInstance>(get(nullptr, "vkCreateInstance"));
    const VkResult result = create(info, allocator, handle);
    if (result != VK_SUCCESS) return result;
    Registry<Instance>::get().add(*handle, std::make_unique<Instance>(*handle, get, settings));
    return result;
}

void destroy_instance(Call call, Instance&, VkInstance handle,
                      const VkAllocationCallbacks* allocator) {
    const auto instance = Registry<Instance>::get().remove(handle);
    instance->finish_report();
    call.pass<void>(handle, allocator);
}

VKAPI_ATTR VkResult VKAPI_CALL vkCreateDevice(VkPhysicalDevice physical_device,
                                              const VkDeviceCreateInfo* info,
                                              const VkAllocationCallbacks* allocator,
                                              VkDevice* created) {
    Instance& instance = instance_of(physical_device);
    if (const auto fault = instance.count_call("vkCreateDevice")) return result_of(*fault);

    const auto link = take_layer_link<VkLayerDeviceCreateInfo>(info->pNext);
    const auto create = function_cast<PFN_vkCreateDevice>(
        link.pfnNextGetInstanceProcAddr(instance.handle, "vkCreateDevice"));
    const VkResult result = create(physical_device, info, allocator, created);
    if (result != VK_SUCCESS) return result;

    const VkDevice handle = *created;
    auto device = std::make_unique<Device>(
        instance, physical_device, handle,
        [=](const char* name) { return link.pfnNextGetDeviceProcAddr(handle, name); });
    const auto* chained = find_in_chain<VkPhysicalDeviceFeatures2>(
        info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2);
    const VkPhysicalDeviceFeatures* features =
        chained ? &chained->features : info->pEnabledFeatures;
    device->robust = features && features->robustBufferAccess;
    Registry<Device>::get().add(handle, std::move(device));
    return result;
}

void destroy_device(Call call, Device&, VkDevice handle, const VkAllocationCallbacks* allocator) {
    const auto device = Registry<Device>::get().remove(handle);
    Recorder::forget_all();
    device->instance.script.note_shutdown();
    device->reads.end_thread();
    {
        const auto lock = device->enter(call.name);
        device->watch.finish_all();
        device->report_open_findings();
    }
    device->swapchains.clear();
    call.pass<void>(handle, allocator);
}

// Many programs never destroy their instance. This runs after their own static destructors, when
// mapped memory may be gone and another thread may have died with a lock.
#ifdef __GNUC__
__attribute__((destructor))
#endif
void report_at_exit() {
    Registry<Instance>::get().for_each([](Instance& instance) { instance.forget_messengers(); });
    Registry<Device>::get().for_each([](Device& device) {
        device.reads.end_thread();
        if (const std::unique_lock lock(device.mutex, std::try_to_lock); lock) {
            device.report_open_findings();
        }
    });
    Registry<Instance>::get().for_each([](Instance& instance) { instance.finish_report(); });
}
#ifndef __GNUC__
const int at_exit = std::atexit(report_at_exit);  // In a DLL, that means when it is unloaded.
#endif

const EntryPoint creation[] = {entry_point("vkCreateInstance", vkCreateInstance),
                               entry_point("vkCreateDevice", vkCreateDevice)};
const Hooks lifetime_hooks{creation, instead<destroy_instance, "vkDestroyInstance">(),
                           instead<destroy_device, "vkDestroyDevice">()};

}  // namespace
}  // namespace fif::guard
