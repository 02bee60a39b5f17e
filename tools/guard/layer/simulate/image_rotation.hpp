// Hands out a swapchain's images in a fixed, irregular order, whatever order the driver likes.
//
// It acquires from the driver until it gets the image that is due, and holds the others for later.
// The images are the real ones, so the window shows what it should.
#pragma once

#include <deque>
#include <optional>
#include <set>

#include "layer/vulkan.hpp"

namespace fif::guard {

struct Device;

/// How much of the order a driver has turned out to allow.
enum class ImageOrder {
    any,
    no_repeats,  // It keeps an image on the screen until another one is presented.
    drivers_own,
};

class ImageRotation {
public:
    /// Images from `visible_count` on are held for good, so that the swapchain seems smaller.
    ImageRotation(Device& device, VkSwapchainKHR swapchain, std::uint32_t real_count,
                  std::uint32_t visible_count)
        : device_(device),
          swapchain_(swapchain),
          real_count_(real_count),
          visible_count_(visible_count) {}
    ImageRotation(const ImageRotation&) = delete;
    ImageRotation& operator=(const ImageRotation&) = delete;
    ~ImageRotation();

    std::uint32_t visible_count() const { return visible_count_; }
    /// The image is ready when this returns. The caller signals the program's semaphore and fence.
    VkResult acquire(std::uint64_t timeout_ns, std::uint32_t* image);
    /// For an image that the program presents or releases.
    void give_back(std::uint32_t image) { lent_.erase(image); }

private:
    struct Held {
        std::uint32_t image = 0;
        VkFence ready = VK_NULL_HANDLE;
    };

    std::uint32_t due_image() const;
    VkResult lend(std::optional<std::uint32_t> wanted, std::uint64_t timeout_ns);
    VkResult take_from_driver(std::uint64_t timeout_ns);
    void give_up_order();

    Device& device_;
    const VkSwapchainKHR swapchain_;
    const std::uint32_t real_count_;
    const std::uint32_t visible_count_;
    std::deque<Held> held_;         // By the guard, the oldest first.
    std::set<std::uint32_t> lent_;  // To the program.
    std::uint64_t turn_ = 0;        // The number of acquires so far.
    std::uint32_t last_image_ = 0;
    bool suboptimal_ = false;
};

}  // namespace fif::guard
