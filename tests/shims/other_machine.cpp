// Preloaded into an executable, this makes lavapipe look like a GPU or desktop that we do not have.
// $OTHER_MACHINE lists the differences.
#include <dlfcn.h>
#include <vulkan/vulkan.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <span>
#include <utility>

#define NEXT(name) reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

namespace {

bool has(const char* difference) {
    const char* list = std::getenv("OTHER_MACHINE");
    return list && std::strstr(list, difference);
}

template <typename Item, typename Predicate>
void hide(uint32_t* count, Item* items, Predicate hidden) {
    if (items) {
        *count = static_cast<uint32_t>(std::remove_if(items, items + *count, hidden) - items);
    }
}

}  // namespace

extern "C" {

void vkGetPhysicalDeviceProperties(VkPhysicalDevice gpu, VkPhysicalDeviceProperties* properties) {
    NEXT(vkGetPhysicalDeviceProperties)(gpu, properties);
    if (has("vulkan_1_2")) properties->apiVersion = VK_API_VERSION_1_2;
    if (has("small_images")) properties->limits.maxImageDimension2D = 256;
    if (has("discrete")) properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

void vkGetPhysicalDeviceMemoryProperties(VkPhysicalDevice gpu,
                                         VkPhysicalDeviceMemoryProperties* memory) {
    NEXT(vkGetPhysicalDeviceMemoryProperties)(gpu, memory);
    if (has("small_heap")) memory->memoryHeaps[0].size = 4 << 20;
    if (has("full_cache")) {  // Only type 1 is cached, and it is full. Type 2 needs a feature.
        memory->memoryTypeCount = 3;
        memory->memoryTypes[1] = memory->memoryTypes[2] = memory->memoryTypes[0];
        memory->memoryTypes[0].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
        memory->memoryTypes[2].propertyFlags |= VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD;
    }
}

void vkGetBufferMemoryRequirements(VkDevice device, VkBuffer buffer, VkMemoryRequirements* needs) {
    NEXT(vkGetBufferMemoryRequirements)(device, buffer, needs);
    if (has("full_cache")) needs->memoryTypeBits = 0b111;
}

VkResult vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo* info,
                          const VkAllocationCallbacks* callbacks, VkDeviceMemory* memory) {
    if (has("full_cache") && info->memoryTypeIndex > 0) {
        std::printf("type %u refused\n", info->memoryTypeIndex);
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    return NEXT(vkAllocateMemory)(device, info, callbacks, memory);
}

void vkGetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice gpu, uint32_t* count,
                                              VkQueueFamilyProperties* families) {
    NEXT(vkGetPhysicalDeviceQueueFamilyProperties)(gpu, count, families);
    if (has("more_queues")) *count = 2;
    if (families && has("more_queues")) {
        families[0].queueCount = 2;
        families[1] = {VK_QUEUE_TRANSFER_BIT, 1};
    }
    if (families && has("no_timestamps")) families[0].timestampValidBits = 0;
    if (families && has("36_bit_clock")) families[0].timestampValidBits = 36;
}

// With more_queues, these two print what is asked for, and let lavapipe's one queue play them all.
VkResult vkCreateDevice(VkPhysicalDevice gpu, const VkDeviceCreateInfo* info,
                        const VkAllocationCallbacks* allocator, VkDevice* device) {
    if (!has("more_queues")) return NEXT(vkCreateDevice)(gpu, info, allocator, device);
    for (const auto& queues : std::span(info->pQueueCreateInfos, info->queueCreateInfoCount)) {
        std::printf("%u of family %u, ", queues.queueCount, queues.queueFamilyIndex);
    }
    VkDeviceQueueCreateInfo first = info->pQueueCreateInfos[0];
    VkDeviceCreateInfo real = *info;
    real.queueCreateInfoCount = first.queueCount = 1;
    real.pQueueCreateInfos = &first;
    return NEXT(vkCreateDevice)(gpu, &real, allocator, device);
}

void vkGetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue* queue) {
    if (has("more_queues"))
        std::printf("%u.%u ", std::exchange(family, 0), std::exchange(index, 0));
    NEXT(vkGetDeviceQueue)(device, family, index, queue);
}

void vkGetPhysicalDeviceFormatProperties(VkPhysicalDevice gpu, VkFormat format,
                                         VkFormatProperties* properties) {
    NEXT(vkGetPhysicalDeviceFormatProperties)(gpu, format, properties);
    if (has("no_d32") && format == VK_FORMAT_D32_SFLOAT) *properties = {};
    if (has("no_d24") && format == VK_FORMAT_X8_D24_UNORM_PACK32) *properties = {};
}

VkResult vkEnumerateDeviceExtensionProperties(VkPhysicalDevice gpu, const char* layer,
                                              uint32_t* count, VkExtensionProperties* extensions) {
    const VkResult result =
        NEXT(vkEnumerateDeviceExtensionProperties)(gpu, layer, count, extensions);
    hide(count, extensions, [](const VkExtensionProperties& extension) {
        return has("no_calibration") && std::strstr(extension.extensionName, "calibrated");
    });
    return result;
}

VkResult vkGetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                              uint32_t* count, VkSurfaceFormatKHR* formats) {
    const VkResult result =
        NEXT(vkGetPhysicalDeviceSurfaceFormatsKHR)(gpu, surface, count, formats);
    static int lists = 0;
    if (formats) ++lists;
    const bool lacks_srgb = has("no_srgb") || (has("format_changes") && lists % 2 == 0);
    hide(count, formats, [&](const VkSurfaceFormatKHR& offer) {
        return lacks_srgb && offer.format == VK_FORMAT_B8G8R8A8_SRGB;
    });
    return result;
}

VkResult vkGetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                                   uint32_t* count, VkPresentModeKHR* modes) {
    const VkResult result =
        NEXT(vkGetPhysicalDeviceSurfacePresentModesKHR)(gpu, surface, count, modes);
    hide(count, modes, [](VkPresentModeKHR mode) {
        return has("only_fifo") && mode != VK_PRESENT_MODE_FIFO_KHR;
    });
    return result;
}

// This GPU objects to a barrier that holds up all later work.
void vkCmdPipelineBarrier2(VkCommandBuffer commands, const VkDependencyInfo* info) {
    NEXT(vkCmdPipelineBarrier2)(commands, info);
    const auto stalls = [](const auto& barrier) {
        return has("no_stalls") && (barrier.dstStageMask & VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
    };
    if (std::any_of(info->pMemoryBarriers, info->pMemoryBarriers + info->memoryBarrierCount,
                    stalls) ||
        std::any_of(info->pImageMemoryBarriers,
                    info->pImageMemoryBarriers + info->imageMemoryBarrierCount, stalls)) {
        std::fputs("a barrier to ALL_COMMANDS\n", stderr);
    }
}

// From the eighth frame on, or in all of them, the results are overwritten.
void vkCmdCopyQueryPoolResults(VkCommandBuffer commands, VkQueryPool pool, uint32_t first,
                               uint32_t count, VkBuffer buffer, VkDeviceSize offset,
                               VkDeviceSize stride, VkQueryResultFlags flags) {
    NEXT(vkCmdCopyQueryPoolResults)(commands, pool, first, count, buffer, offset, stride, flags);
    static int frame = 0;
    if (frame++ < 7 && !has("always")) return;
    const auto fill = [&](VkDeviceSize from, VkDeviceSize size, uint32_t word) {
        NEXT(vkCmdFillBuffer)(commands, buffer, offset + from, size, word);
    };
    if (has("zero_start")) fill(0, stride, 0);
    if (has("zero_end")) fill(stride, stride, 0);
    if (has("early_end")) {
        fill(stride, 4, 1);
        fill(stride + 4, 4, 0);
    }
}

// Not a limit on file sizes, which would also hit the file that newer Mesa keeps its memory in.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
size_t fwrite(const void* items, size_t size, size_t count, FILE* file) {
    using Write = size_t (*)(const void*, size_t, size_t, FILE*);
    const auto next = reinterpret_cast<Write>(dlsym(RTLD_NEXT, "fwrite"));
    if (!has("full_disk") || file == stdout || file == stderr) {
        return next(items, size, count, file);
    }
    const size_t written = next(items, size, count / 2, file);
    errno = ENOSPC;
    return written;
}

// The loader asks for its search paths through this. Before 1.3.207 it knew one fewer.
char* secure_getenv(const char* name) noexcept {
    const bool unknown = has("old_loader") && std::strcmp(name, "VK_ADD_LAYER_PATH") == 0;
    return unknown ? nullptr : std::getenv(name);
}

// NOLINTNEXTLINE(readability-identifier-naming)
int glfwGetKey(void* window, int key) {
    static int calls = 0;
    return has("taps_r") && key == 'R' ? ++calls % 2 : NEXT(glfwGetKey)(window, key);
}

// NOLINTNEXTLINE(readability-identifier-naming)
void glfwGetFramebufferSize(void* window, int* width, int* height) {
    NEXT(glfwGetFramebufferSize)(window, width, height);
    if (!has("hidpi")) return;
    *width *= 2;
    *height *= 2;
}
}
