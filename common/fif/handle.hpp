#pragma once

#include <vulkan/vulkan.h>

#include <exception>
#include <type_traits>
#include <utility>

namespace fif {

/// Owns one Vulkan object, and converts to the plain handle, so you can pass it to Vulkan calls.
/// The destructor does not wait for the GPU: you must know that the object is no longer in use.
template <typename T, auto destroy, typename Parent = VkDevice>
class Handle {
    // After a create call fails, its output is undefined. FIF_CHECK then throws while this
    // temporary still exists, so the destructor below does not store the undefined value.
    struct Output {
        Handle& owner;
        T created = VK_NULL_HANDLE;
        int exceptions = std::uncaught_exceptions();

        ~Output() {
            if (std::uncaught_exceptions() == exceptions) owner.handle_ = created;
        }
        operator T*() { return &created; }
    };

public:
    Handle() = default;
    Handle(Handle&& other) noexcept { *this = std::move(other); }
    Handle& operator=(Handle&& other) noexcept {
        if (this == &other) return *this;
        reset();
        parent_ = other.parent_;
        handle_ = std::exchange(other.handle_, T{});
        return *this;
    }
    ~Handle() { reset(); }

    /// For a create call's output: `FIF_CHECK(vkCreateFence(..., fence.put(device)));`
    Output put(Parent parent = {}) {
        reset();
        parent_ = parent;
        return {*this};
    }

    operator T() const { return handle_; }

    /// For calls that take an array of handles.
    const T* address() const { return &handle_; }

    void reset() {
        if (handle_ == VK_NULL_HANDLE) return;
        if constexpr (std::is_null_pointer_v<Parent>) {
            destroy(handle_, nullptr);
        } else {
            destroy(parent_, handle_, nullptr);
        }
        handle_ = VK_NULL_HANDLE;
    }

private:
    Parent parent_{};
    T handle_ = VK_NULL_HANDLE;
};

using CommandPool = Handle<VkCommandPool, vkDestroyCommandPool>;
using DescriptorPool = Handle<VkDescriptorPool, vkDestroyDescriptorPool>;
using DescriptorSetLayout = Handle<VkDescriptorSetLayout, vkDestroyDescriptorSetLayout>;
using Fence = Handle<VkFence, vkDestroyFence>;
using ImageView = Handle<VkImageView, vkDestroyImageView>;
using Memory = Handle<VkDeviceMemory, vkFreeMemory>;
using Pipeline = Handle<VkPipeline, vkDestroyPipeline>;
using PipelineLayout = Handle<VkPipelineLayout, vkDestroyPipelineLayout>;
using Sampler = Handle<VkSampler, vkDestroySampler>;
using Semaphore = Handle<VkSemaphore, vkDestroySemaphore>;

}  // namespace fif
