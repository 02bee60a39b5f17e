#pragma once

#include <memory>
#include <optional>

#include "fif/image.hpp"
#include "fif/pipeline.hpp"

namespace fif {

class Profiler;
class Window;
struct Options;

/// An image to draw into, from acquire() until present().
struct SwapchainImage {
    uint32_t index = 0;  ///< The image index. It is unrelated to the frame index.
    VkImage image = VK_NULL_HANDLE;
    VkImageView view = VK_NULL_HANDLE;
    VkExtent2D extent{};
    /// Signal this in your submit, at stages that include COLOR_ATTACHMENT_OUTPUT. present() waits
    /// on it. In a window, each image has its own, because a present is known to be done with the
    /// semaphore only after the same image is acquired again and that acquire is waited for.
    VkSemaphore render_finished = VK_NULL_HANDLE;
};

/// The images that frames are drawn into: a window's swapchain, or off-screen images.
class Swapchain {
public:
    virtual ~Swapchain() = default;

    /// Returns the next image, which is ready once `image_acquired` is signalled. Images come in
    /// any order. If the window was resized or is minimised, it returns no image and does not
    /// signal the semaphore: call it again. It may wait for the display, and it waits for the GPU
    /// when it has to recreate the swapchain.
    std::optional<SwapchainImage> acquire(VkSemaphore image_acquired);

    /// Shows the image once its `render_finished` has signalled. The driver may wait for that here.
    void present(const SwapchainImage& image);

    uint64_t frames_presented() const { return frames_presented_; }
    const Formats& formats() const { return formats_; }

    /// The one depth image that all frames share, always of the acquired image's size. It has one
    /// sample, and no stencil.
    const Image& depth() const { return depth_; }
    /// The depth image's store operation. Set it to STORE if you copy from that image afterwards.
    VkAttachmentStoreOp depth_store_op = VK_ATTACHMENT_STORE_OP_DONT_CARE;

    /// The layout in which present() expects an image.
    virtual VkImageLayout present_layout() const = 0;

protected:
    Swapchain(const Device& device, Profiler& profiler, VkFormat color_format);

    virtual std::optional<SwapchainImage> acquire_image(VkSemaphore image_acquired) = 0;
    virtual void present_image(const SwapchainImage& image) = 0;

    /// Checks that the GPU can draw at this size, and creates a depth image of this size.
    void resize_depth(VkExtent2D extent);

    const Device& device_;

private:
    Profiler& profiler_;
    Formats formats_;
    Image depth_;
    uint64_t frames_presented_ = 0;
};

std::unique_ptr<Swapchain> create_window_swapchain(const Device& device, Profiler& profiler,
                                                   const Options& options, Window& window,
                                                   VkSurfaceKHR surface);
std::unique_ptr<Swapchain> create_offscreen_swapchain(const Device& device, Profiler& profiler,
                                                      const Options& options);

}  // namespace fif
