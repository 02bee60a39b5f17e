#include "layer/simulate/inject.hpp"

#include "layer/loader/listener.hpp"
#include "layer/newer.hpp"

namespace fif::guard {
namespace {

// Their real types need each platform's headers, and differ only in what the pointer points to.
using CreateSurface = VkResult(VKAPI_PTR*)(VkInstance, const void*, const VkAllocationCallbacks*,
                                           VkSurfaceKHR*);
using PFN_vkCreateXcbSurfaceKHR = CreateSurface;
using PFN_vkCreateXlibSurfaceKHR = CreateSurface;
using PFN_vkCreateWaylandSurfaceKHR = CreateSurface;
using PFN_vkCreateWin32SurfaceKHR = CreateSurface;
using PFN_vkCreateMetalSurfaceEXT = CreateSurface;
using PFN_vkMapMemory2 = VkResult(VKAPI_PTR*)(VkDevice, const newer::MemoryMapInfo*, void**);

// Most failed calls do nothing at all. These do their work and then report the fault.
bool still_does_its_work(std::string_view call, Fault fault) {
    if (fault == Fault::out_of_host_memory || fault == Fault::out_of_device_memory) return false;
    // A suboptimal acquire gives an image. A rejected present still waits on its semaphores and
    // gives its image back. After a wait that finds the device lost, nothing is in use any more.
    return fault == Fault::suboptimal || call == "vkQueuePresentKHR" ||
           call.find("Wait") != call.npos;
}

// Where the specification defines the outputs of a failed call.
template <class... Args>
void set_outputs(VkResult, Args...) {}

void set_outputs(VkResult result, const VkPresentInfoKHR* info) {
    for (VkResult& each : items(info->pResults, info->swapchainCount)) each = result;
}

void set_outputs(VkResult, const VkDescriptorSetAllocateInfo* info, VkDescriptorSet* sets) {
    std::fill_n(sets, info->descriptorSetCount, VkDescriptorSet{});
}

void set_outputs(VkResult, const VkCommandBufferAllocateInfo* info, VkCommandBuffer* buffers) {
    std::fill_n(buffers, info->commandBufferCount, VkCommandBuffer{});
}

template <class Info>
void set_outputs(VkResult, VkPipelineCache, std::uint32_t count, const Info*,
                 const VkAllocationCallbacks*, VkPipeline* pipelines) {
    std::fill_n(pipelines, count, VkPipeline{});
}

// The swapchains of an acquire or a present, from its arguments.
template <class... Args>
std::vector<Id> swapchains_in(Args...) {
    return {};
}

std::vector<Id> swapchains_in(VkSwapchainKHR swapchain, std::uint64_t, VkSemaphore, VkFence,
                              std::uint32_t*) {
    return {id(swapchain)};
}

std::vector<Id> swapchains_in(const VkAcquireNextImageInfoKHR* info, std::uint32_t*) {
    return {id(info->swapchain)};
}

std::vector<Id> swapchains_in(const VkPresentInfoKHR* info) {
    std::vector<Id> all;
    for (const auto each : items(info->pSwapchains, info->swapchainCount)) all.push_back(id(each));
    return all;
}

// A call that became core keeps its extension's name too: vkQueueSubmit2KHR is vkQueueSubmit2.
const InjectableCall* injectable(std::string_view name) {
    const InjectableCall* call = find_injectable(name);
    return call || !name.ends_with("KHR") ? call : find_injectable(name.substr(0, name.size() - 3));
}

std::optional<Fault> advance_script(Device& device, Id swapchain, bool is_present) {
    std::unique_lock lock(device.mutex);
    const StressScript::Target target = value_or_empty(device.swapchains, swapchain).stress_target;
    lock.unlock();
    return device.instance.script.advance(is_present ? StressStep::present : StressStep::acquire,
                                          target);
}

// `pass_on` makes the real call. `failed` is set if the result is an injected one.
VkResult inject(Call call, Instance& instance, Device* device, const std::vector<Id>& swapchains,
                const std::function<VkResult(Call)>& pass_on, bool& failed) {
    const std::string_view name = injectable(call.name)->name;
    const bool is_present = name == "vkQueuePresentKHR";
    std::optional<Fault> fault = instance.count_call(name);
    if (!fault && instance.settings.stress && !swapchains.empty()) {
        fault = advance_script(*device, swapchains.front(), is_present);
    }
    const bool loses_device = fault == Fault::device_lost && device;
    // A present still waits on its semaphores, which on a lost device it would not.
    if (loses_device && !is_present) lose_device(*device);

    if (!fault || still_does_its_work(name, *fault)) {
        if (const EntryPoint* hook = find_hook(call.name)) call.next = hook->function;
        const VkResult real = pass_on(call);
        const bool has_no_image = fault == Fault::suboptimal && real != VK_SUCCESS;
        if (!fault || real < 0 || has_no_image) return real;
    }
    if (loses_device) lose_device(*device);
    if (fault == Fault::out_of_date) {
        if (is_present) has_rejected_present = true;
        const std::lock_guard lock(device->mutex);
        for (const Id swapchain : swapchains) device->swapchains[swapchain].is_out_of_date = true;
    }
    failed = true;
    return result_of(*fault);
}

template <class Function>
struct Injector;

template <class Handle, class... Args>
struct Injector<VkResult(VKAPI_PTR*)(Handle, Args...)> {
    static constexpr bool on_instance = !std::is_same_v<Handle, VkDevice> &&
                                        !std::is_same_v<Handle, VkQueue> &&
                                        !std::is_same_v<Handle, VkCommandBuffer>;

    static VkResult serve(Call call, std::conditional_t<on_instance, Instance, Device>&,
                          Handle handle, Args... args) {
        Device* device = on_instance ? nullptr : &device_of(handle);
        bool failed = false;
        bool was_passed = false;
        const auto pass_on = [&](Call real) {
            was_passed = true;
            return real.pass(handle, args...);
        };
        Instance& instance = device ? device->instance : instance_of(handle);
        const std::vector<Id> swapchains = swapchains_in(args...);
        const VkResult result = inject(call, instance, device, swapchains, pass_on, failed);
        if (!swapchains.empty()) instance.script.note_result(result);
        if (failed) set_outputs(result, args...);
        if constexpr (std::is_same_v<Handle, VkQueue> && sizeof...(Args) > 0) {
            // Validation has counted this submit or present, though our hook has not seen it.
            const std::lock_guard lock(device->mutex);
            if (!was_passed) device->queue_calls[id(handle)].add(std::nullopt);
        }
        return result;
    }
};

}  // namespace

void lose_device(Device& device) {
    if (device.lost.exchange(true)) return;
    const auto lock = device.enter("the loss of the device");
    for (const Id event : device.host_events) {
        FIF_NEXT(device, vkSetEvent)(device.handle, handle_of<VkEvent>(event));
    }
    device.signal_promised.notify_all();
    device.completion.release_host_events();
    while (const auto blocker = device.completion.blocker()) {
        // A timeline may only rise, so first let the work that is under way get there.
        const auto semaphore = handle_of<VkSemaphore>(blocker->awaited.semaphore);
        const VkSemaphoreWaitInfo wait{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                       .semaphoreCount = 1,
                                       .pSemaphores = &semaphore,
                                       .pValues = &blocker->promised};
        FIF_NEXT_OR_KHR(device, vkWaitSemaphores)(device.handle, &wait, 1'000'000'000);
        const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr,
                                           semaphore, blocker->awaited.value};
        FIF_NEXT_OR_KHR(device, vkSignalSemaphore)(device.handle, &signal);
        device.completion.signal_from_host(blocker->awaited);
    }
}

VkResult result_of(Fault fault) {
    switch (fault) {
        case Fault::out_of_date: return VK_ERROR_OUT_OF_DATE_KHR;
        case Fault::suboptimal: return VK_SUBOPTIMAL_KHR;
        case Fault::surface_lost: return VK_ERROR_SURFACE_LOST_KHR;
        case Fault::device_lost: return VK_ERROR_DEVICE_LOST;
        case Fault::out_of_host_memory: return VK_ERROR_OUT_OF_HOST_MEMORY;
        case Fault::out_of_device_memory: return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    return VK_ERROR_UNKNOWN;
}

const EntryPoint* find_injector(const Settings& settings, std::string_view name) {
    const InjectableCall* call = injectable(name);
    if (!call || !settings.injects_into(call->name)) return nullptr;
#define FIF_INJECTOR(call, failures) instead<Injector<PFN_##call>::serve, #call>(),
#define FIF_KHR_INJECTOR(call) instead<Injector<PFN_##call>::serve, #call "KHR">()
    // vkCreateInstance and vkCreateDevice never come here. Their hooks inject for themselves.
    static const Hook injectors[] = {FIF_INJECTABLE_CALLS(FIF_INJECTOR)
                                         FIF_KHR_INJECTOR(vkQueueSubmit2),
                                     FIF_KHR_INJECTOR(vkWaitSemaphores),
                                     FIF_KHR_INJECTOR(vkGetSemaphoreCounterValue),
                                     FIF_KHR_INJECTOR(vkSignalSemaphore),
                                     FIF_KHR_INJECTOR(vkMapMemory2),
                                     FIF_KHR_INJECTOR(vkBindBufferMemory2),
                                     FIF_KHR_INJECTOR(vkBindImageMemory2),
                                     FIF_KHR_INJECTOR(vkCreateRenderPass2),
                                     FIF_KHR_INJECTOR(vkCreateDescriptorUpdateTemplate)};
#undef FIF_INJECTOR
#undef FIF_KHR_INJECTOR
    return find_in(injectors, name);
}

}  // namespace fif::guard
