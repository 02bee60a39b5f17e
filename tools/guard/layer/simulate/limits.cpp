// The limits of the strict device. None is ever looser than the real one, so whatever keeps to
// them is valid on the real device too.
#include "core/text.hpp"
#include "layer/hooks.hpp"
#include "layer/newer.hpp"

namespace fif::guard {
namespace {

// These, and the two in `tighten`, are from the specification's table "Required Limits".
constexpr std::uint32_t least_dynamic_uniform_buffers = 8;
constexpr std::uint32_t least_dynamic_storage_buffers = 4;

void lower(std::uint32_t& limit, std::uint32_t to) {
    limit = std::min(limit, to);
}

void raise(VkDeviceSize& alignment, const Instance& instance) {
    alignment = std::max<VkDeviceSize>(alignment, instance.settings.alignment);
}

void tighten(Instance& instance, VkPhysicalDeviceProperties& properties) {
    VkPhysicalDeviceLimits& limits = properties.limits;
    std::string kept;
    for (const auto& [name, alignment] :
         {std::pair("minUniformBufferOffsetAlignment", &limits.minUniformBufferOffsetAlignment),
          std::pair("minStorageBufferOffsetAlignment", &limits.minStorageBufferOffsetAlignment),
          std::pair("minTexelBufferOffsetAlignment", &limits.minTexelBufferOffsetAlignment),
          std::pair("nonCoherentAtomSize", &limits.nonCoherentAtomSize)}) {
        if (*alignment > instance.settings.alignment) {
            kept += text(kept.empty() ? "" : ", ", name, " stays ", *alignment);
        }
        raise(*alignment, instance);
    }
    if (!kept.empty()) {
        instance.report.note(text(properties.deviceName,
                                  " does not support an alignment as small as ",
                                  instance.settings.alignment, ": ", kept));
    }
    const bool is_1_4 = properties.apiVersion >= VK_MAKE_API_VERSION(0, 1, 4, 0);
    lower(limits.maxUniformBufferRange, is_1_4 ? 65536 : 16384);
    lower(limits.maxPushConstantsSize, is_1_4 ? 256 : 128);
    lower(limits.maxDescriptorSetUniformBuffersDynamic, least_dynamic_uniform_buffers);
    lower(limits.maxDescriptorSetStorageBuffersDynamic, least_dynamic_storage_buffers);
}

// Each of these limits stands in two structures: its extension's and its core version's.
template <class Properties>
void tighten_indexing(void* chain, VkStructureType type) {
    if (auto* limits = find_in_output<Properties>(chain, type)) {
        lower(limits->maxDescriptorSetUpdateAfterBindUniformBuffersDynamic,
              least_dynamic_uniform_buffers);
        lower(limits->maxDescriptorSetUpdateAfterBindStorageBuffersDynamic,
              least_dynamic_storage_buffers);
    }
}

template <class Properties>
void tighten_texels(const Instance& instance, void* chain, VkStructureType type) {
    if (auto* limits = find_in_output<Properties>(chain, type)) {
        raise(limits->storageTexelBufferOffsetAlignmentBytes, instance);
        raise(limits->uniformTexelBufferOffsetAlignmentBytes, instance);
        limits->storageTexelBufferOffsetSingleTexelAlignment = VK_FALSE;
        limits->uniformTexelBufferOffsetSingleTexelAlignment = VK_FALSE;
    }
}

void get_properties(Call call, Instance& instance, VkPhysicalDevice physical_device,
                    VkPhysicalDeviceProperties* properties) {
    call.pass<void>(physical_device, properties);
    if (instance.settings.strict) tighten(instance, *properties);
}

void get_properties2(Call call, Instance& instance, VkPhysicalDevice physical_device,
                     VkPhysicalDeviceProperties2* properties) {
    call.pass<void>(physical_device, properties);
    if (!instance.settings.strict) return;
    tighten(instance, properties->properties);
    void* chain = properties->pNext;
    tighten_indexing<VkPhysicalDeviceDescriptorIndexingProperties>(
        chain, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_INDEXING_PROPERTIES);
    tighten_indexing<VkPhysicalDeviceVulkan12Properties>(
        chain, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES);
    tighten_texels<VkPhysicalDeviceTexelBufferAlignmentProperties>(
        instance, chain, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TEXEL_BUFFER_ALIGNMENT_PROPERTIES);
    tighten_texels<VkPhysicalDeviceVulkan13Properties>(
        instance, chain, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES);
}

void get_memory_types(Call, Instance& instance, VkPhysicalDevice physical_device,
                      VkPhysicalDeviceMemoryProperties* properties) {
    *properties = MemoryTypes(instance, physical_device).shown();
}

void get_memory_types2(Call call, Instance& instance, VkPhysicalDevice physical_device,
                       VkPhysicalDeviceMemoryProperties2* properties) {
    call.pass<void>(physical_device, properties);
    if (!instance.settings.strict) return;
    properties->memoryProperties = MemoryTypes(instance, physical_device).shown();
}

// What a call that asks for memory requirements is about. For anything but a buffer, nothing.
std::uint64_t usage_of(const Device& device, VkBuffer buffer) {
    const Buffer* known = find_object(device.buffers, id(buffer));
    return known ? known->usage : 0;
}

std::uint64_t usage_of(const Device& device, const VkBufferMemoryRequirementsInfo2* info) {
    return usage_of(device, info->buffer);
}

std::uint64_t usage_of(const Device&, const VkDeviceBufferMemoryRequirements* info) {
    return newer::usage_of(*info->pCreateInfo);
}

// Vulkan promises that such a buffer's alignment is a multiple of its offset limit.
void tighten(const Device& device, std::uint64_t usage, VkMemoryRequirements& requirements) {
    constexpr VkBufferUsageFlags limited =
        VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
        VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT;
    if (device.instance.settings.strict && (usage & limited)) {
        raise(requirements.alignment, device.instance);
    }
    requirements.memoryTypeBits = device.memory_types.shown_bits(requirements.memoryTypeBits);
}

void tighten(const Device& device, std::uint64_t usage, VkMemoryRequirements2& requirements) {
    tighten(device, usage, requirements.memoryRequirements);
}

template <class Of, class Requirements = VkMemoryRequirements2>
void get_buffer_requirements(Call call, Device& device, VkDevice handle, Of of, Requirements* out) {
    call.pass<void>(handle, of, out);
    const std::lock_guard lock(device.mutex);
    tighten(device, usage_of(device, of), *out);
}

template <class Of = const void*, class Requirements = VkMemoryRequirements2>
void get_requirements(Call call, Device& device, VkDevice handle, Of of, Requirements* out) {
    call.pass<void>(handle, of, out);
    tighten(device, 0, *out);
}

// The answers for a file descriptor, a host pointer and a Windows handle have one layout.
template <class Foreign>
void get_import_types(Device& device, VkExternalMemoryHandleTypeFlagBits, Foreign,
                      VkMemoryFdPropertiesKHR* out) {
    out->memoryTypeBits = device.memory_types.shown_bits(out->memoryTypeBits);
}

void get_video_requirements(Device& device, Id, std::uint32_t* count,
                            newer::VideoSessionMemoryRequirements* out) {
    for (auto& each : items(out, *count)) tighten(device, 0, each.requirements);
}

const Hooks limit_hooks{
    instead<get_properties, "vkGetPhysicalDeviceProperties">(),
    instead<get_properties2, "vkGetPhysicalDeviceProperties2",
            "vkGetPhysicalDeviceProperties2KHR">(),
    instead<get_memory_types, "vkGetPhysicalDeviceMemoryProperties">(),
    instead<get_memory_types2, "vkGetPhysicalDeviceMemoryProperties2",
            "vkGetPhysicalDeviceMemoryProperties2KHR">(),
    instead<get_buffer_requirements<VkBuffer, VkMemoryRequirements>,
            "vkGetBufferMemoryRequirements">(),
    instead<get_buffer_requirements<const VkBufferMemoryRequirementsInfo2*>,
            "vkGetBufferMemoryRequirements2", "vkGetBufferMemoryRequirements2KHR">(),
    instead<get_buffer_requirements<const VkDeviceBufferMemoryRequirements*>,
            "vkGetDeviceBufferMemoryRequirements", "vkGetDeviceBufferMemoryRequirementsKHR">(),
    instead<get_requirements<VkImage, VkMemoryRequirements>, "vkGetImageMemoryRequirements">(),
    instead<get_requirements<>, "vkGetImageMemoryRequirements2", "vkGetImageMemoryRequirements2KHR",
            "vkGetDeviceImageMemoryRequirements", "vkGetDeviceImageMemoryRequirementsKHR",
            "vkGetAccelerationStructureMemoryRequirementsNV",
            "vkGetGeneratedCommandsMemoryRequirementsNV",
            "vkGetGeneratedCommandsMemoryRequirementsEXT",
            "vkGetPipelineIndirectMemoryRequirementsNV", "vkGetTensorMemoryRequirementsARM",
            "vkGetDeviceTensorMemoryRequirementsARM",
            "vkGetDataGraphPipelineSessionMemoryRequirementsARM">(),
    after<get_import_types<int>, "vkGetMemoryFdPropertiesKHR">(),
    after<get_import_types<const void*>, "vkGetMemoryHostPointerPropertiesEXT",
          "vkGetMemoryWin32HandlePropertiesKHR", "vkGetMemoryMetalHandlePropertiesEXT">(),
    after<get_video_requirements, "vkGetVideoSessionMemoryRequirementsKHR">()};

}  // namespace
}  // namespace fif::guard
