#pragma once

#include <functional>
#include <string>

#include "fif/handle.hpp"

namespace fif {

struct Abilities;

/// The logical device and its queues. It converts to a VkDevice.
class Device {
public:
    /// Creates a device on the best GPU that matches `wanted`, which is a value of --gpu. `surface`
    /// is null off screen.
    Device(VkInstance instance, VkSurfaceKHR surface, const std::string& wanted,
           const Abilities& abilities);

    operator VkDevice() const { return device_; }
    VkPhysicalDevice gpu() const { return gpu_; }
    const VkPhysicalDeviceProperties& properties() const { return properties_; }
    const VkPhysicalDeviceLimits& limits() const { return properties_.limits; }

    /// The graphics queue, to which every frame is submitted. It also supports compute work.
    VkQueue queue() const { return queue_; }
    uint32_t queue_family() const { return queue_family_; }

    /// On nearly every GPU, the same as the graphics queue.
    VkQueue present_queue() const { return present_queue_; }
    uint32_t present_family() const { return present_family_; }

    /// The queue that Abilities::second_queue asked for, or else the graphics queue.
    VkQueue second_queue() const { return second_queue_; }
    uint32_t second_family() const { return second_family_; }

    /// Whether vkGetCalibratedTimestampsEXT can read the GPU's clock.
    bool has_calibrated_clock() const { return has_calibrated_clock_; }

    /// Allocates memory that has all the `required` properties. The memory also has the `preferred`
    /// properties, unless there is no such memory or it is full.
    Memory allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags required,
                    VkMemoryPropertyFlags preferred = 0, VkMemoryAllocateFlags flags = 0) const;

    /// Sets the name that validation, the guard and debuggers show for a buffer.
    void set_name(VkBuffer buffer, const char* name) const;

    /// Waits for the GPU and ignores the result, because a destructor must not throw. If the device
    /// is lost, the wait in App::finish() fails too, and reports it.
    void drain() const noexcept { vkDeviceWaitIdle(device_); }

    /// Submits commands and waits until the queue is idle. Use it at start-up, never in a frame.
    void run_and_wait(const std::function<void(VkCommandBuffer)>& record) const;

private:
    Handle<VkDevice, vkDestroyDevice, std::nullptr_t> device_;
    VkPhysicalDevice gpu_;
    VkPhysicalDeviceProperties properties_{};
    uint32_t queue_family_, present_family_, second_family_;
    VkQueue queue_ = VK_NULL_HANDLE, present_queue_ = VK_NULL_HANDLE,
            second_queue_ = VK_NULL_HANDLE;
    bool has_calibrated_clock_ = false;
    PFN_vkSetDebugUtilsObjectNameEXT set_object_name_ = nullptr;
};

}  // namespace fif
