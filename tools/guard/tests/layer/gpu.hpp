// A Vulkan device with validation above the guard, and short ways to make things on it.
#pragma once

#include <doctest/doctest.h>
#include <vulkan/vulkan.h>

#include <functional>
#include <map>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "launcher/run_folder.hpp"

// Under ThreadSanitizer a thread blocks SIGSEGV, so the guard sets no trap.
#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__)
#define READS_ARE_TRAPPED
inline constexpr bool reads_are_trapped = true;
#else
inline constexpr bool reads_are_trapped = false;
#endif
/// How that gap starts.
inline const std::string no_trap = "early reads of GPU results, since ";

/// FIF_GUARD_* variables, without that prefix.
using Settings = std::map<std::string, std::string>;

/// Throws unless the result is VK_SUCCESS.
void ok(VkResult result);

/// Undoes things in the opposite order.
class Cleanup {
public:
    Cleanup() = default;
    Cleanup(const Cleanup&) = delete;
    Cleanup& operator=(const Cleanup&) = delete;
    ~Cleanup() {
        for (; !steps_.empty(); steps_.pop_back()) steps_.back()();
    }
    void add(std::function<void()> step) { steps_.push_back(std::move(step)); }

private:
    std::vector<std::function<void()>> steps_;
};

/// Fails the test if validation objects to anything, so every test is a valid program. Fails it too
/// if the guard says that something was not watched, so "no findings" is never "nothing checked".
class Instance {
public:
    explicit Instance(const Settings& settings = {}, std::vector<const char*> extensions = {});

    /// The IDs of the guard's findings so far, with a space between.
    std::string findings();
    std::string last_message();
    fif::guard::Tally tally() { return folder_.tally(); }
    /// For a test that is invalid on purpose.
    std::vector<std::string> take_validation_errors();

    VkInstance handle = VK_NULL_HANDLE;
    VkPhysicalDevice physical_device = VK_NULL_HANDLE;
    bool has_window = false;
    bool expect_validation_errors = false;
    std::string expected_gap;

private:
    static VKAPI_ATTR VkBool32 VKAPI_CALL hear(VkDebugUtilsMessageSeverityFlagBitsEXT,
                                               VkDebugUtilsMessageTypeFlagsEXT,
                                               const VkDebugUtilsMessengerCallbackDataEXT* data,
                                               void* user_data);
    std::mutex mutex_;
    std::string findings_;
    std::string last_message_;
    std::vector<std::string> validation_errors_;
    fif::guard::RunFolder folder_;
    Cleanup cleanup_;
};

struct MappedBuffer {
    VkBuffer handle = VK_NULL_HANDLE;
    VkDeviceMemory memory = VK_NULL_HANDLE;
    unsigned char* bytes = nullptr;
};

struct Sync {
    VkSemaphore wait = VK_NULL_HANDLE;
    std::uint64_t wait_value = 0;
    VkSemaphore signal = VK_NULL_HANDLE;
    std::uint64_t signal_value = 0;
    VkFence fence = VK_NULL_HANDLE;
    VkPipelineStageFlags2 signal_stage = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;
};

class Gpu {
public:
    explicit Gpu(Instance& instance, bool robust = false);
    ~Gpu();

    /// Calls a vkCreate function, and destroys the object with the device.
    template <class Info, class Handle, class Destroy>
    Handle make(VkResult(VKAPI_PTR* create)(VkDevice, const Info*, const VkAllocationCallbacks*,
                                            Handle*),
                Destroy destroy, const std::type_identity_t<Info>& info) {
        Handle handle{};
        ok(create(device, &info, nullptr, &handle));
        cleanup.add([=, this] { destroy(device, handle, nullptr); });
        return handle;
    }

    VkFence fence();
    VkSemaphore semaphore(VkSemaphoreType type = VK_SEMAPHORE_TYPE_BINARY);
    VkBuffer unbound_buffer(VkDeviceSize size);
    /// Zeros, for any use, in the first type of memory that has these properties.
    MappedBuffer buffer(VkDeviceSize size = 4096,
                        VkMemoryPropertyFlags wanted = VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VkDescriptorSetLayout set_layout(VkDescriptorType first, VkFlags flags = 0);
    VkCommandBuffer record(const std::function<void(VkCommandBuffer)>& commands,
                           VkCommandBufferLevel level = VK_COMMAND_BUFFER_LEVEL_PRIMARY);

    VkResult try_submit(VkCommandBuffer commands, const Sync& sync = {});
    void submit(VkCommandBuffer commands, const Sync& sync = {}) { ok(try_submit(commands, sync)); }
    VkResult wait(VkFence fence, std::uint64_t timeout_ns = UINT64_MAX);
    VkResult wait(VkSemaphore timeline, std::uint64_t value, std::uint64_t timeout_ns = UINT64_MAX);
    void name(VkObjectType type, const void* object, const char* name);

    VkDevice device = VK_NULL_HANDLE;
    VkQueue queue = VK_NULL_HANDLE;
    bool has_1_4 = false;  // In the headers and in the driver.
    Cleanup cleanup;

private:
    VkPhysicalDevice physical_device_;
};

#define DEVICE_CALL(gpu, call) \
    reinterpret_cast<PFN_##call>(vkGetDeviceProcAddr((gpu).device, #call))
