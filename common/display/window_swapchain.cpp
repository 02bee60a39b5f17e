// The real swapchain, made again whenever the window outgrows it.
#include <algorithm>
#include <cstdio>

#include "display/format_choice.hpp"
#include "display/window.hpp"
#include "fif/error.hpp"
#include "fif/options.hpp"
#include "fif/swapchain.hpp"

namespace fif {
namespace {

class WindowSwapchain final : public Swapchain {
public:
    WindowSwapchain(const Device& device, Profiler& profiler, const Options& options,
                    Window& window, VkSurfaceKHR surface, VkSurfaceFormatKHR format)
        : Swapchain(device, profiler, format.format),
          window_(window),
          surface_(surface),
          color_space_(format.colorSpace),
          present_mode_(options.present_mode),
          saved_(options.saves_pictures()) {
        const auto modes = FIF_ENUMERATE(
            VkPresentModeKHR, vkGetPhysicalDeviceSurfacePresentModesKHR, device.gpu(), surface);
        if (std::find(modes.begin(), modes.end(), present_mode_) == modes.end()) {
            std::printf("note: the window does not offer present mode %s; using fifo.\n",
                        present_mode_name(present_mode_));
            present_mode_ = VK_PRESENT_MODE_FIFO_KHR;  // The one mode that every driver has.
        }
    }

    VkImageLayout present_layout() const override { return VK_IMAGE_LAYOUT_PRESENT_SRC_KHR; }

private:
    struct PerImage {
        VkImage image;
        ImageView view;
        Semaphore render_finished;
    };

    std::optional<SwapchainImage> acquire_image(VkSemaphore image_acquired) override {
        // On Wayland a resize never makes the swapchain out of date, so look at the window too.
        const VkExtent2D pixels = window_.size_in_pixels();
        if (pixels.width != window_pixels_.width || pixels.height != window_pixels_.height) {
            stale_ = true;
        }
        if (stale_ && !recreate(pixels)) {
            window_.handle_events(0.1);  // Minimised: sleep, but not too long to notice Ctrl-C.
            return std::nullopt;
        }

        uint32_t index = 0;
        const VkResult result = vkAcquireNextImageKHR(device_, swapchain_, UINT64_MAX,
                                                      image_acquired, VK_NULL_HANDLE, &index);
        note_result(result, "vkAcquireNextImageKHR");
        // Suboptimal is a success. The semaphore will signal, so this image must still be drawn.
        if (result == VK_ERROR_OUT_OF_DATE_KHR) return std::nullopt;
        const PerImage& acquired = images_[index];
        return {{index, acquired.image, acquired.view, extent_, acquired.render_finished}};
    }

    void present_image(const SwapchainImage& image) override {
        const VkPresentInfoKHR info{
            .sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
            .waitSemaphoreCount = 1,
            .pWaitSemaphores = &image.render_finished,
            .swapchainCount = 1,
            .pSwapchains = swapchain_.address(),
            .pImageIndices = &image.index,
        };
        note_result(vkQueuePresentKHR(device_.present_queue(), &info), "vkQueuePresentKHR");
    }

    void note_result(VkResult result, const char* call) {
        const bool outgrown = result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_SUBOPTIMAL_KHR;
        if (!outgrown) FIF_CHECK_AS(call, result);
        stale_ |= outgrown;
    }

    // Returns false while there is nothing to draw on.
    bool recreate(VkExtent2D window_pixels) {
        VkSurfaceCapabilitiesKHR surface;
        FIF_CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device_.gpu(), surface_, &surface));
        extent_ = choose_extent(surface, window_pixels);
        for (const VkExtent2D size : {window_pixels, extent_}) {
            if (size.width == 0 || size.height == 0) return false;
        }
        const bool can_copy = (surface.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) != 0;
        if (saved_ && (!can_copy || !has_eight_bits(formats().color))) {
            throw Error("This window's images cannot be saved.\nSave pictures with --headless.");
        }

        // Frames in flight still use the old images. Without VK_EXT_swapchain_maintenance1 nothing
        // tells when a present is done with its semaphore either, and this wait is the best sign.
        FIF_CHECK(vkDeviceWaitIdle(device_));
        resize_depth(extent_);
        create_swapchain(surface);

        const VkSemaphoreCreateInfo binary{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
        // The driver may make more images than we asked for, and another number than last time.
        for (VkImage image : FIF_ENUMERATE(VkImage, vkGetSwapchainImagesKHR, device_, swapchain_)) {
            images_.push_back({image, create_view(device_, image, formats().color)});
            Semaphore& semaphore = images_.back().render_finished;
            FIF_CHECK(vkCreateSemaphore(device_, &binary, nullptr, semaphore.put(device_)));
        }
        window_pixels_ = window_pixels;
        stale_ = false;
        return true;
    }

    void create_swapchain(const VkSurfaceCapabilitiesKHR& surface) {
        const uint32_t max_images = surface.maxImageCount == 0 ? UINT32_MAX : surface.maxImageCount;
        const uint32_t families[] = {device_.queue_family(), device_.present_family()};
        // The lowest bit that is set: opaque, wherever that is offered.
        const VkFlags alpha =
            surface.supportedCompositeAlpha & (~surface.supportedCompositeAlpha + 1);
        const VkFlags copy_usage = saved_ ? VK_IMAGE_USAGE_TRANSFER_SRC_BIT : 0;
        const auto old_swapchain = std::move(swapchain_);
        const auto old_images = std::exchange(images_, {});
        const VkSwapchainCreateInfoKHR info{
            .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
            .surface = surface_,
            .minImageCount = std::min(surface.minImageCount + 1, max_images),
            .imageFormat = formats().color,
            .imageColorSpace = color_space_,
            .imageExtent = extent_,
            .imageArrayLayers = 1,
            .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | copy_usage,
            .imageSharingMode =
                families[0] == families[1] ? VK_SHARING_MODE_EXCLUSIVE : VK_SHARING_MODE_CONCURRENT,
            .queueFamilyIndexCount = families[0] == families[1] ? 0U : 2U,
            .pQueueFamilyIndices = families,
            .preTransform = surface.currentTransform,
            .compositeAlpha = static_cast<VkCompositeAlphaFlagBitsKHR>(alpha),
            .presentMode = present_mode_,
            .clipped = !saved_,  // A capture needs the pixels that other windows cover, too.
            .oldSwapchain = old_swapchain,
        };
        FIF_CHECK(vkCreateSwapchainKHR(device_, &info, nullptr, swapchain_.put(device_)));
    }

    Window& window_;
    VkSurfaceKHR surface_;
    VkColorSpaceKHR color_space_;
    VkPresentModeKHR present_mode_;
    bool saved_;  // Whether frames are copied out, for --screenshot or --capture.
    Handle<VkSwapchainKHR, vkDestroySwapchainKHR> swapchain_;
    std::vector<PerImage> images_;
    VkExtent2D extent_{};
    VkExtent2D window_pixels_{};
    bool stale_ = true;
};

}  // namespace

std::unique_ptr<Swapchain> create_window_swapchain(const Device& device, Profiler& profiler,
                                                   const Options& options, Window& window,
                                                   VkSurfaceKHR surface) {
    const VkSurfaceFormatKHR format = choose_surface_format(FIF_ENUMERATE(
        VkSurfaceFormatKHR, vkGetPhysicalDeviceSurfaceFormatsKHR, device.gpu(), surface));
    if (!is_srgb(format.format)) {
        std::puts("note: the window offers no sRGB format, so the shaders encode sRGB themselves.");
    }
    return std::make_unique<WindowSwapchain>(device, profiler, options, window, surface, format);
}

}  // namespace fif
