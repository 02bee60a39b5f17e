// The structures that the layer reads and that older Vulkan headers lack, from the registry.
// So a guard that is built on an old system still follows a new program.
#pragma once

#include "layer/vulkan.hpp"

namespace fif::guard::newer {

template <int Type>
struct Chained {
    static constexpr auto type = static_cast<VkStructureType>(Type);
    VkStructureType own_type;
    const void* next;
};

template <class T>
const T* find(const void* chain) {
    return find_in_chain<T>(chain, T::type);
}

struct MemoryMapInfo : Chained<1000271000> {
    VkFlags flags;
    VkDeviceMemory memory;
    VkDeviceSize offset;
    VkDeviceSize size;
};
struct MemoryUnmapInfo : Chained<1000271001> {
    VkFlags flags;
    VkDeviceMemory memory;
};
struct BufferUsageFlags2CreateInfo : Chained<1000470006> {
    VkFlags64 usage;
};
inline std::uint64_t usage_of(const VkBufferCreateInfo& info) {
    const auto* wider = find<BufferUsageFlags2CreateInfo>(info.pNext);
    return wider ? wider->usage : info.usage;
}

struct BindDescriptorSetsInfo : Chained<1000545003> {
    VkShaderStageFlags stages;
    VkPipelineLayout layout;
    std::uint32_t first_set;
    std::uint32_t set_count;
    const VkDescriptorSet* sets;
    std::uint32_t offset_count;
    const std::uint32_t* offsets;
};
struct PushConstantsInfo : Chained<1000545004> {
    VkPipelineLayout layout;
    VkShaderStageFlags stages;
    std::uint32_t offset;
    std::uint32_t size;
    const void* values;
};
struct PushDescriptorSetInfo : Chained<1000545005> {
    VkShaderStageFlags stages;
    VkPipelineLayout layout;
    std::uint32_t set;
    std::uint32_t write_count;
    const VkWriteDescriptorSet* writes;
};
struct PushDescriptorSetWithTemplateInfo : Chained<1000545006> {
    VkDescriptorUpdateTemplate plan;
    VkPipelineLayout layout;
    std::uint32_t set;
    const void* data;
};
struct PipelineRobustnessCreateInfo : Chained<1000068000> {};

struct GraphicsPipelineLibraryCreateInfo : Chained<1000320002> {
    static constexpr VkFlags vertex_input = 1;
    static constexpr VkFlags shaders = 2 | 4;
    VkFlags parts;
};
struct SwapchainPresentFenceInfo : Chained<1000275001> {
    std::uint32_t swapchain_count;
    const VkFence* fences;
};
struct ReleaseSwapchainImagesInfo : Chained<1000275005> {
    VkSwapchainKHR swapchain;
    std::uint32_t count;
    const std::uint32_t* images;
};
struct PresentId2 : Chained<1000479001> {
    std::uint32_t swapchain_count;
    const std::uint64_t* ids;
};
struct PresentWait2Info : Chained<1000480002> {
    std::uint64_t present_id;
    std::uint64_t timeout_ns;
};
struct VideoSessionMemoryRequirements : Chained<1000023003> {
    std::uint32_t bind_index;
    VkMemoryRequirements requirements;
};

struct LayerSetting {
    enum Type { bool32, int32, int64, uint32, uint64, float32, float64, string };
    const char* layer;
    const char* key;
    Type type;
    std::uint32_t value_count;
    const void* values;
};
struct LayerSettingsCreateInfo : Chained<1000496000> {
    std::uint32_t setting_count;
    const LayerSetting* settings;
};

}  // namespace fif::guard::newer
