// Descriptor pools and their sets. On the strict device a pool holds only what was asked for.
#include "core/text.hpp"
#include "layer/hooks.hpp"

namespace fif::guard {
namespace {

std::string describe_kind(std::uint32_t kind) {
    constexpr const char* core_types[] = {"SAMPLER",
                                          "COMBINED_IMAGE_SAMPLER",
                                          "SAMPLED_IMAGE",
                                          "STORAGE_IMAGE",
                                          "UNIFORM_TEXEL_BUFFER",
                                          "STORAGE_TEXEL_BUFFER",
                                          "UNIFORM_BUFFER",
                                          "STORAGE_BUFFER",
                                          "UNIFORM_BUFFER_DYNAMIC",
                                          "STORAGE_BUFFER_DYNAMIC",
                                          "INPUT_ATTACHMENT"};
    if (kind == DescriptorPool::set_count) return "maxSets";
    if (kind >= std::size(core_types)) return text("descriptorCount of descriptor type ", kind);
    return text("descriptorCount of VK_DESCRIPTOR_TYPE_", core_types[kind]);
}

void create_pool(Device& device, const VkDescriptorPoolCreateInfo* info,
                 const VkAllocationCallbacks*, VkDescriptorPool* pool) {
    DescriptorPool::Counts capacity{{DescriptorPool::set_count, info->maxSets}};
    for (const VkDescriptorPoolSize& size : items(info->pPoolSizes, info->poolSizeCount)) {
        capacity[size.type] += size.descriptorCount;
    }
    device.descriptor_pools[id(*pool)] = {capacity};
}

VkResult reset_pool(Device& device, VkDescriptorPool handle, VkDescriptorPoolResetFlags) {
    DescriptorPool& pool = device.descriptor_pools[id(handle)];
    for (const auto& [set, counts] : pool.sets) device.sets.erase(set);
    pool = {pool.capacity};
    return VK_SUCCESS;
}

void destroy_pool(Device& device, VkDescriptorPool pool, const VkAllocationCallbacks*) {
    reset_pool(device, pool, 0);
    device.descriptor_pools.erase(id(pool));
    device.names.erase({VK_OBJECT_TYPE_DESCRIPTOR_POOL, id(pool)});
}

// What one set of an allocation takes from its pool.
DescriptorPool::Counts cost(const Device& device, const VkDescriptorSetAllocateInfo& info,
                            std::uint32_t index) {
    const auto* variable = find_in_chain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(
        info.pNext, VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO);
    const std::uint32_t variable_count =
        variable && index < variable->descriptorSetCount ? variable->pDescriptorCounts[index] : 0;

    DescriptorPool::Counts counts{{DescriptorPool::set_count, 1}};
    if (const auto layout = value_or_empty(device.set_layouts, id(info.pSetLayouts[index]))) {
        for (const auto& [number, binding] : layout->bindings) {
            counts[binding.type] += binding.variable_count ? variable_count : binding.count;
        }
    }
    return counts;
}

// Many allocators fill a pool, and then make another. So a full pool is a finding only if the
// program never gets a set of that layout afterwards.
bool check_room(Device& device, const VkDescriptorSetAllocateInfo& info) {
    const std::lock_guard lock(device.mutex);
    DescriptorPool& known = device.descriptor_pools[id(info.descriptorPool)];
    DescriptorPool::Counts needed = known.used;
    for (std::uint32_t i = 0; i < info.descriptorSetCount; ++i) {
        for (const auto& [kind, count] : cost(device, info, i)) needed[kind] += count;
    }
    const auto lacks = [&](auto need) { return need.second > known.capacity[need.first]; };
    const auto shortage = std::find_if(needed.begin(), needed.end(), lacks);
    if (shortage == needed.end()) return true;

    const std::string pool = device.label(VK_OBJECT_TYPE_DESCRIPTOR_POOL, id(info.descriptorPool));
    device.instance.report.suspect(
        id(info.pSetLayouts[0]), "pool-exhausted", pool,
        text(pool, " is too small, so vkAllocateDescriptorSets fails with ",
             "VK_ERROR_OUT_OF_POOL_MEMORY\n  ", describe_kind(shortage->first), " is ",
             known.capacity[shortage->first], ", and the sets so far need ", shortage->second,
             "\n  fix: make the pool large enough for all sets and all of their descriptors, or "
             "allocate the set from another pool"));
    return false;
}

VkResult allocate_sets(Call call, Device& device, VkDevice handle,
                       const VkDescriptorSetAllocateInfo* info, VkDescriptorSet* sets) {
    if (device.instance.settings.strict && !check_room(device, *info)) {
        std::fill_n(sets, info->descriptorSetCount, VkDescriptorSet{});
        return VK_ERROR_OUT_OF_POOL_MEMORY;
    }
    const VkResult result = call.pass(handle, info, sets);
    if (result != VK_SUCCESS) return result;
    const std::lock_guard lock(device.mutex);
    DescriptorPool& pool = device.descriptor_pools[id(info->descriptorPool)];
    for (std::uint32_t i = 0; i < info->descriptorSetCount; ++i) {
        const auto layout = value_or_empty(device.set_layouts, id(info->pSetLayouts[i]));
        device.instance.report.acquit(id(info->pSetLayouts[i]));
        if (!layout) continue;
        device.sets[id(sets[i])] = std::make_shared<DescriptorSet>(DescriptorSet{layout});
        pool.sets[id(sets[i])] = cost(device, *info, i);
        for (const auto& [kind, count] : pool.sets[id(sets[i])]) pool.used[kind] += count;
    }
    return result;
}

VkResult free_sets(Device& device, VkDescriptorPool handle, std::uint32_t count,
                   const VkDescriptorSet* sets) {
    DescriptorPool& pool = device.descriptor_pools[id(handle)];
    for (const VkDescriptorSet set : items(sets, count)) {
        for (const auto& [kind, taken] : pool.sets[id(set)]) pool.used[kind] -= taken;
        pool.sets.erase(id(set));
        device.sets.erase(id(set));
    }
    return VK_SUCCESS;
}

const Hooks pool_hooks{after<create_pool, "vkCreateDescriptorPool">(),
                       before<reset_pool, "vkResetDescriptorPool">(),
                       before<destroy_pool, "vkDestroyDescriptorPool">(),
                       instead<allocate_sets, "vkAllocateDescriptorSets">(),
                       before<free_sets, "vkFreeDescriptorSets">()};

}  // namespace
}  // namespace fif::guard
