#include "layer/simulate/image_rotation.hpp"

#include "layer/device.hpp"

namespace fif::guard {

namespace {
// The longest wait for an image. Vulkan forbids an endless acquire while so many images are held.
constexpr std::uint64_t patience_ns = 1'000'000'000;
}  // namespace

ImageRotation::~ImageRotation() {
    for (const Held& held : held_) {
        FIF_NEXT(device_, vkWaitForFences)(device_.handle, 1, &held.ready, VK_TRUE, patience_ns);
        FIF_NEXT(device_, vkDestroyFence)(device_.handle, held.ready, nullptr);
    }
}

// First each image once, backwards. Then these strides, again and again. They bring an image back
// after two frames, and at once. With three images the order starts 0 2 1 2 2 0 2 1 0 2.
std::uint32_t ImageRotation::due_image() const {
    constexpr int strides[] = {1, 0, 1, -1, 2, -1, -1};
    if (turn_ == 0) return 0;
    const int stride =
        turn_ < visible_count_ ? -1 : strides[(turn_ - visible_count_) % std::size(strides)];
    const std::uint32_t due = (last_image_ + visible_count_ + stride) % visible_count_;
    const bool must_differ = due == last_image_ && device_.image_order != ImageOrder::any;
    return must_differ ? (due + 1) % visible_count_ : due;
}

VkResult ImageRotation::acquire(std::uint64_t timeout_ns, std::uint32_t* image) {
    VkResult result = VK_TIMEOUT;
    const std::uint32_t due = due_image();
    if (device_.image_order != ImageOrder::drivers_own && !lent_.contains(due)) {
        const std::uint64_t wait_ns = std::min(timeout_ns, patience_ns);
        result = lend(due, wait_ns);
        timeout_ns -= result == VK_TIMEOUT ? wait_ns : 0;
        if (result == VK_TIMEOUT && wait_ns == patience_ns && lent_.empty()) {
            if (due != last_image_) give_up_order();
            if (device_.image_order == ImageOrder::any)
                device_.image_order = ImageOrder::no_repeats;
        }
    }
    while (result == VK_TIMEOUT) {  // Then any image will do.
        const std::uint64_t wait_ns = std::min(timeout_ns, patience_ns);
        result = lend(std::nullopt, wait_ns);
        timeout_ns -= wait_ns;
        if (timeout_ns == 0) break;
    }
    if (result != VK_SUCCESS) return result;
    *image = last_image_;
    return suboptimal_ ? VK_SUBOPTIMAL_KHR : VK_SUCCESS;
}

// Gives the program that image, or else the one that has been held longest.
VkResult ImageRotation::lend(std::optional<std::uint32_t> wanted, std::uint64_t timeout_ns) {
    const auto find = [&] {
        return std::find_if(held_.begin(), held_.end(), [&](const Held& held) {
            return held.image == wanted.value_or(held.image) && held.image < visible_count_ &&
                   !lent_.contains(held.image);
        });
    };
    while (find() == held_.end()) {
        if (const VkResult result = take_from_driver(timeout_ns); result != VK_SUCCESS)
            return result;
    }
    const Held found = *find();
    const VkResult result =
        FIF_NEXT(device_, vkWaitForFences)(device_.handle, 1, &found.ready, VK_TRUE, timeout_ns);
    if (result != VK_SUCCESS) return result;

    FIF_NEXT(device_, vkDestroyFence)(device_.handle, found.ready, nullptr);
    held_.erase(find());
    lent_.insert(found.image);
    last_image_ = found.image;
    ++turn_;
    return VK_SUCCESS;
}

VkResult ImageRotation::take_from_driver(std::uint64_t timeout_ns) {
    // Not every driver can answer that it has no image left. MoltenVK gives one out twice.
    if (held_.size() + lent_.size() >= real_count_) {
        std::this_thread::sleep_for(std::chrono::nanoseconds(timeout_ns));
        return VK_TIMEOUT;
    }
    const VkFenceCreateInfo fence_info{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    Held taken;
    VkResult result =
        FIF_NEXT(device_, vkCreateFence)(device_.handle, &fence_info, nullptr, &taken.ready);
    if (result != VK_SUCCESS) return result;

    result = FIF_NEXT(device_, vkAcquireNextImageKHR)(device_.handle, swapchain_, timeout_ns,
                                                      VK_NULL_HANDLE, taken.ready, &taken.image);
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) {
        FIF_NEXT(device_, vkDestroyFence)(device_.handle, taken.ready, nullptr);
        return result == VK_NOT_READY ? VK_TIMEOUT : result;
    }
    suboptimal_ = result == VK_SUBOPTIMAL_KHR;

    // MoltenVK also does so while the others are still being presented. That second acquire is
    // ready after the image's next present, so it can wait its turn like any other.
    const auto is_same = [&](const Held& held) { return held.image == taken.image; };
    if (std::any_of(held_.begin(), held_.end(), is_same)) give_up_order();
    held_.push_back(taken);
    return VK_SUCCESS;
}

void ImageRotation::give_up_order() {
    device_.image_order = ImageOrder::drivers_own;
    device_.instance.report.not_watched(
        "an irregular order of swapchain images, which this driver does not allow");
}

}  // namespace fif::guard
