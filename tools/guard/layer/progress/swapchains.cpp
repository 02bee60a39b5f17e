// Swapchains: their images, and what acquires and presents say about semaphores and earlier work.
#include "layer/hooks.hpp"
#include "layer/newer.hpp"

namespace fif::guard {
namespace {

// Its images will never be acquired again, so nothing more can be asked of the program.
void forget_presents(Device& device, VkSwapchainKHR swapchain) {
    device.presents.end([&](const Present& present) { return present.swapchain == id(swapchain); });
}

std::shared_ptr<ImageRotation> rotation_of(Device& device, VkSwapchainKHR swapchain) {
    const std::lock_guard lock(device.mutex);
    return value_or_empty(device.swapchains, id(swapchain)).rotation;
}

VkResult create_swapchain(Call call, Device& device, VkDevice handle,
                          const VkSwapchainCreateInfoKHR* asked,
                          const VkAllocationCallbacks* allocator, VkSwapchainKHR* swapchain) {
    Instance& instance = device.instance;
    instance.repeats_surface_answer = false;
    if (device.lost) return VK_ERROR_DEVICE_LOST;
    if ((instance.settings.extent == Extent::zero || instance.settings.stress) &&
        (asked->imageExtent.width == 0 || asked->imageExtent.height == 0)) {
        instance.report.note(
            "a swapchain cannot have a zero extent: wait until the window is restored");
        instance.script.note_result(VK_ERROR_INITIALIZATION_FAILED);
        return VK_ERROR_INITIALIZATION_FAILED;
    }

    VkSwapchainCreateInfoKHR info = *asked;
    std::optional<std::uint32_t> chosen_count;
    std::uint32_t most = UINT32_MAX;
    if (!instance.settings.image_counts.empty() || instance.settings.stress) {
        VkSurfaceCapabilitiesKHR real;
        const VkResult result = FIF_NEXT(instance, vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(
            device.physical_device, info.surface, &real);
        if (result != VK_SUCCESS) return result;
        if (real.maxImageCount != 0) most = real.maxImageCount;
        chosen_count = instance.next_image_count(real);
        info.minImageCount =
            chosen_count ? std::max(*chosen_count, real.minImageCount)
                         : std::min(info.minImageCount + instance.script.extra_images(), most);
    }
    const VkResult result = call.pass(handle, &info, allocator, swapchain);
    instance.script.note_result(result);
    const std::lock_guard lock(device.mutex);
    forget_presents(device, info.oldSwapchain);
    if (result != VK_SUCCESS) return result;

    ++instance.swapchains_created;
    device.failed_acquires = 0;
    std::uint32_t real_count = 0;
    FIF_NEXT(device, vkGetSwapchainImagesKHR)(handle, *swapchain, &real_count, nullptr);
    const std::uint32_t visible_count = std::min(real_count, chosen_count.value_or(real_count));
    Swapchain& made = device.swapchains[id(*swapchain)] = {info.imageFormat};
    made.stress_target = {.window = instance.window_of(id(info.surface)),
                          .can_have_more_images = !chosen_count && real_count < most};
    // The one image of a shared present mode is acquired once, and then stays with the program.
    if ((instance.settings.rotate_images && real_count > 1) || visible_count < real_count) {
        made.rotation =
            std::make_shared<ImageRotation>(device, *swapchain, real_count, visible_count);
    }
    return result;
}

void destroy_swapchain(Call call, Device& device, VkDevice handle, VkSwapchainKHR swapchain,
                       const VkAllocationCallbacks* allocator) {
    auto rotation = rotation_of(device, swapchain);
    {
        const std::lock_guard lock(device.mutex);
        forget_presents(device, swapchain);
        device.swapchains.erase(id(swapchain));
    }
    rotation.reset();  // It waits for its fences, so this is outside the lock.
    call.pass<void>(handle, swapchain, allocator);
}

VkResult get_images(Call call, Device& device, VkDevice handle, VkSwapchainKHR swapchain,
                    std::uint32_t* count, VkImage* out) {
    std::uint32_t real_count = 0;
    VkResult result = call.pass(handle, swapchain, &real_count, static_cast<VkImage*>(nullptr));
    std::vector<VkImage> images(real_count);
    if (result == VK_SUCCESS) result = call.pass(handle, swapchain, &real_count, images.data());
    if (result != VK_SUCCESS) return result;

    if (const auto rotation = rotation_of(device, swapchain)) {
        images.resize(rotation->visible_count());
    }
    const std::lock_guard lock(device.mutex);
    const VkFormat format = device.swapchains[id(swapchain)].format;
    for (const VkImage image : images) device.image_formats[id(image)] = format;
    return enumerate(images.size(), count, out, [&](auto i, VkImage& image) { image = images[i]; });
}

// Where the swapchain sizes the window, a resize never makes it suboptimal.
VkResult on_simulated_surface(const Device& device, VkResult result) {
    const bool sizes_window = device.instance.reported_extent == Extent::undefined;
    return sizes_window && result == VK_SUBOPTIMAL_KHR ? VK_SUCCESS : result;
}

// A program may take a moment to replace its swapchain. So the acquires fail slowly, and after a
// second of them the guard reports it and lets the program go on.
bool stays_out_of_date(Device& device, VkSwapchainKHR handle) {
    constexpr unsigned max_acquires = 40;
    std::unique_lock lock(device.mutex);
    Swapchain& swapchain = device.swapchains[id(handle)];
    if (!swapchain.is_out_of_date) return false;
    if (++device.failed_acquires < max_acquires) {
        lock.unlock();
        std::this_thread::sleep_for(std::chrono::milliseconds(25));
        return true;
    }
    swapchain.is_out_of_date = false;
    device.failed_acquires = 0;
    device.report_stale_swapchain();
    return false;
}

template <class PassOn>
VkResult acquire(Device& device, const VkAcquireNextImageInfoKHR& info, std::uint32_t* image,
                 PassOn pass_on) {
    if (device.lost) return VK_ERROR_DEVICE_LOST;
    if (device.instance.reported_extent == Extent::zero) return VK_ERROR_OUT_OF_DATE_KHR;
    if (stays_out_of_date(device, info.swapchain)) return VK_ERROR_OUT_OF_DATE_KHR;
    const auto rotation = rotation_of(device, info.swapchain);
    const VkResult result = rotation ? rotation->acquire(info.timeout, image) : pass_on();
    if (result == VK_TIMEOUT && info.timeout == 0) return VK_NOT_READY;
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return result;

    // The image comes back only after its last present, and that comes after the work which drew
    // it. The program learns so when it sees this semaphore or fence signal, and not before.
    const std::lock_guard lock(device.mutex);
    const Points drawn = device.presents.end([&](const Present& present) {
        return present.swapchain == id(info.swapchain) && present.image == *image;
    });
    if (info.semaphore != VK_NULL_HANDLE) {
        device.check_present_semaphore(id(info.semaphore), "an acquire");
        device.completion.promise_binary(id(info.semaphore), drawn);
        if (rotation) device.acquire_semaphores.insert(id(info.semaphore));
    }
    device.completion.promise_fence(id(info.fence), drawn);
    if (rotation && info.fence != VK_NULL_HANDLE) device.acquire_fences.insert(id(info.fence));
    device.signal_promised.notify_all();
    return on_simulated_surface(device, result);
}

VkResult acquire1(Call call, Device& device, VkDevice handle, VkSwapchainKHR swapchain,
                  std::uint64_t timeout_ns, VkSemaphore semaphore, VkFence fence,
                  std::uint32_t* image) {
    const VkAcquireNextImageInfoKHR info{
        .swapchain = swapchain, .timeout = timeout_ns, .semaphore = semaphore, .fence = fence};
    return acquire(device, info, image, [&] {
        return call.pass(handle, swapchain, timeout_ns, semaphore, fence, image);
    });
}

VkResult acquire2(Call call, Device& device, VkDevice handle, const VkAcquireNextImageInfoKHR* info,
                  std::uint32_t* image) {
    return acquire(device, *info, image, [&] { return call.pass(handle, info, image); });
}

void track(Device& device, VkQueue queue, const VkPresentInfoKHR& info,
           std::vector<VkSemaphore>& owed) {
    const auto* fences = newer::find<newer::SwapchainPresentFenceInfo>(info.pNext);
    const std::uint64_t* ids = nullptr;
    if (const auto* first =
            find_in_chain<VkPresentIdKHR>(info.pNext, VK_STRUCTURE_TYPE_PRESENT_ID_KHR)) {
        ids = first->pPresentIds;
    }
    if (const auto* second = newer::find<newer::PresentId2>(info.pNext)) ids = second->ids;

    const std::lock_guard lock(device.mutex);
    device.queue_calls[id(queue)].add(std::nullopt);
    Present present{.queue = id(queue)};
    for (const VkSemaphore semaphore : items(info.pWaitSemaphores, info.waitSemaphoreCount)) {
        device.check_wait(id(semaphore), "a present", owed);
        present.semaphores.push_back(id(semaphore));
        for (const Point point : device.completion.consume_binary(id(semaphore))) {
            present.after.push_back(point);
        }
    }
    for (std::uint32_t i = 0; i < info.swapchainCount; ++i) {
        present.swapchain = id(info.pSwapchains[i]);
        present.image = info.pImageIndices[i];
        present.fence = fences ? id(fences->fences[i]) : 0;
        present.present_id = ids ? ids[i] : 0;
        device.completion.promise_fence(present.fence, present.after);
        device.presents.add(present);
        const auto rotation = value_or_empty(device.swapchains, present.swapchain).rotation;
        if (rotation) rotation->give_back(present.image);
    }
    device.signal_promised.notify_all();
}

VkResult present(Call call, Device& device, VkQueue queue, const VkPresentInfoKHR* info) {
    if (device.lost) return VK_ERROR_DEVICE_LOST;
    device.instance.repeats_surface_answer = false;
    std::vector<VkSemaphore> owed;
    track(device, queue, *info, owed);
    VkResult result = device.signal_owed(queue, owed);
    if (result == VK_SUCCESS) result = call.pass(queue, info);
    for (VkResult& each : items(info->pResults, result < 0 ? 0 : info->swapchainCount)) {
        each = on_simulated_surface(device, each);
    }
    return on_simulated_surface(device, result);
}

void release_images(Device& device, const newer::ReleaseSwapchainImagesInfo* info) {
    const auto rotation = value_or_empty(device.swapchains, id(info->swapchain)).rotation;
    if (!rotation) return;
    for (const std::uint32_t image : items(info->images, info->count)) rotation->give_back(image);
}

template <class... Args>
VkResult wait_for_present(Call call, Device& device, std::uint64_t present_id,
                          VkSwapchainKHR swapchain, Args... args) {
    if (device.lost) return VK_ERROR_DEVICE_LOST;
    const VkResult result = call.pass(device.handle, swapchain, args...);
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return result;
    const Device::Exchange exchange(device, call.name);
    device.completion.learn(device.presents.end([&](const Present& each) {
        return each.swapchain == id(swapchain) && each.present_id <= present_id;
    }));
    return result;
}

VkResult wait_for_present1(Call call, Device& device, VkDevice, VkSwapchainKHR swapchain,
                           std::uint64_t present_id, std::uint64_t timeout_ns) {
    return wait_for_present(call, device, present_id, swapchain, present_id, timeout_ns);
}

VkResult wait_for_present2(Call call, Device& device, VkDevice, VkSwapchainKHR swapchain,
                           const newer::PresentWait2Info* info) {
    return wait_for_present(call, device, info->present_id, swapchain, info);
}

const Hooks swapchain_hooks{
    instead<create_swapchain, "vkCreateSwapchainKHR">(),
    instead<destroy_swapchain, "vkDestroySwapchainKHR">(),
    instead<get_images, "vkGetSwapchainImagesKHR">(),
    instead<acquire1, "vkAcquireNextImageKHR">(),
    instead<acquire2, "vkAcquireNextImage2KHR">(),
    instead<present, "vkQueuePresentKHR">(),
    after<release_images, "vkReleaseSwapchainImagesKHR", "vkReleaseSwapchainImagesEXT">(),
    instead<wait_for_present1, "vkWaitForPresentKHR">(),
    instead<wait_for_present2, "vkWaitForPresent2KHR">()};

}  // namespace
}  // namespace fif::guard
