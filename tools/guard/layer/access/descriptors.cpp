// Set layouts, and every way of pointing a descriptor at a buffer.
#include <cstring>

#include "layer/hooks.hpp"
#include "layer/newer.hpp"

namespace fif::guard {
namespace {

bool is_dynamic(VkDescriptorType type) {
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC ||
           type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

bool is_buffer(VkDescriptorType type) {
    return is_dynamic(type) || type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER ||
           type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
}

bool is_texel_buffer(VkDescriptorType type) {
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER ||
           type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
}

SetLayout describe(const VkDescriptorSetLayoutCreateInfo& info) {
    const auto* extra = find_in_chain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(
        info.pNext, VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO);
    SetLayout layout;
    for (std::uint32_t i = 0; i < info.bindingCount; ++i) {
        const VkDescriptorSetLayoutBinding& binding = info.pBindings[i];
        const VkFlags flags = extra && i < extra->bindingCount ? extra->pBindingFlags[i] : 0;
        layout.bindings[binding.binding] = {
            .type = static_cast<std::uint32_t>(binding.descriptorType),
            .count = binding.descriptorCount,
            .dynamic = is_dynamic(binding.descriptorType),
            .variable_count = (flags & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT) != 0,
            .may_be_unused = (flags & VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT) != 0};
        layout.allows_updates_in_flight |=
            (flags & (VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT |
                      VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT)) != 0;
    }
    return layout;
}

void create_set_layout(Device& device, const VkDescriptorSetLayoutCreateInfo* info,
                       const VkAllocationCallbacks*, VkDescriptorSetLayout* layout) {
    device.set_layouts.add(id(*layout), std::make_shared<SetLayout>(describe(*info)));
}

// `source` is a VkDescriptorBufferInfo or a VkBufferView. In a template it may be unaligned.
Descriptor describe(const Device& device, VkDescriptorType type, const void* source) {
    if (is_texel_buffer(type)) {
        VkBufferView view = VK_NULL_HANDLE;
        std::memcpy(&view, source, sizeof view);
        return value_or_empty(device.buffer_views, id(view));
    }
    VkDescriptorBufferInfo info;
    std::memcpy(&info, source, sizeof info);
    return {value_or_empty(device.buffers, id(info.buffer)), Range::sized(info.offset, info.range)};
}

void apply(const Device& device, const VkDescriptorUpdateTemplateEntry& entry, const void* data,
           DescriptorSet& set) {
    if (!is_buffer(entry.descriptorType) && !is_texel_buffer(entry.descriptorType)) return;
    for (std::uint32_t i = 0; i < entry.descriptorCount; ++i) {
        const char* source = static_cast<const char*>(data) + entry.offset + i * entry.stride;
        set.write({entry.dstBinding, entry.dstArrayElement}, i,
                  describe(device, entry.descriptorType, source));
    }
}

void apply(const Device& device, const VkWriteDescriptorSet& write, DescriptorSet& set) {
    const bool views = is_texel_buffer(write.descriptorType);
    const std::size_t stride = views ? sizeof(VkBufferView) : sizeof(VkDescriptorBufferInfo);
    apply(device,
          {write.dstBinding, write.dstArrayElement, write.descriptorCount, write.descriptorType, 0,
           stride},
          views ? static_cast<const void*>(write.pTexelBufferView) : write.pBufferInfo, set);
}

// Null if the set is not known. Validation reports an update of any other kind of set in flight.
DescriptorSet* set_to_update(Device& device, VkDescriptorSet handle) {
    DescriptorSet* set = find_object(device.sets, id(handle));
    if (set && set->layout->allows_updates_in_flight && !device.completion.is_idle()) {
        device.instance.report.not_watched(
            "whether work in flight uses the update-after-bind descriptors that are rewritten");
    }
    return set;
}

void update_sets(Device& device, std::uint32_t write_count, const VkWriteDescriptorSet* writes,
                 std::uint32_t copy_count, const VkCopyDescriptorSet* copies) {
    for (const VkWriteDescriptorSet& write : items(writes, write_count)) {
        if (auto* set = set_to_update(device, write.dstSet)) apply(device, write, *set);
    }
    for (const VkCopyDescriptorSet& copy : items(copies, copy_count)) {
        const DescriptorSet* source = find_object(device.sets, id(copy.srcSet));
        DescriptorSet* target = set_to_update(device, copy.dstSet);
        if (!source || !target) continue;
        target->copy({copy.dstBinding, copy.dstArrayElement}, *source,
                     {copy.srcBinding, copy.srcArrayElement}, copy.descriptorCount);
    }
}

void create_template(Device& device, const VkDescriptorUpdateTemplateCreateInfo* info,
                     const VkAllocationCallbacks*, VkDescriptorUpdateTemplate* plan) {
    const auto entries = items(info->pDescriptorUpdateEntries, info->descriptorUpdateEntryCount);
    const bool pushes = info->templateType != VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET;
    device.update_templates.add(id(*plan),
                                {{entries.begin(), entries.end()},
                                 pushes ? bind_point(info->pipelineBindPoint) : BindPoint::other});
}

void update_with_template(Device& device, VkDescriptorSet handle, VkDescriptorUpdateTemplate plan,
                          const void* data) {
    DescriptorSet* set = set_to_update(device, handle);
    if (!set) return;
    for (const auto& entry : device.update_templates[id(plan)].entries) {
        apply(device, entry, data, *set);
    }
}

// From Vulkan 1.4 on, a push may describe its layout in place of naming one.
std::shared_ptr<DescriptorSet> new_pushed_set(Device& device, VkPipelineLayout layout,
                                              std::uint32_t index, const void* chain) {
    std::shared_ptr<const SetLayout> found;
    const auto* info = find_in_chain<VkPipelineLayoutCreateInfo>(
        chain, VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO);
    if (layout == VK_NULL_HANDLE && info && index < info->setLayoutCount) {
        found = value_or_empty(device.set_layouts, id(info->pSetLayouts[index]));
    } else if (const auto& sets = device.pipeline_layouts[id(layout)]; index < sets.size()) {
        found = sets[index];
    }
    return std::make_shared<DescriptorSet>(
        DescriptorSet{found ? found : std::make_shared<SetLayout>()});
}

void push2(const Recorder& recorder, const newer::PushDescriptorSetInfo* info) {
    const std::lock_guard lock(recorder.device.mutex);
    const auto set = new_pushed_set(recorder.device, info->layout, info->set, info->next);
    for (const auto& write : items(info->writes, info->write_count)) {
        apply(recorder.device, write, *set);
    }
    for_each_bind_point(info->stages, [&](BindPoint point) {
        recorder.add(command::PushDescriptors{point, info->set, recorder.keep(set)});
    });
}

void push(const Recorder& recorder, VkPipelineBindPoint point, VkPipelineLayout layout,
          std::uint32_t index, std::uint32_t count, const VkWriteDescriptorSet* writes) {
    const std::lock_guard lock(recorder.device.mutex);
    const auto set = new_pushed_set(recorder.device, layout, index, nullptr);
    for (const auto& write : items(writes, count)) apply(recorder.device, write, *set);
    recorder.add(command::PushDescriptors{bind_point(point), index, recorder.keep(set)});
}

void push_template2(const Recorder& recorder,
                    const newer::PushDescriptorSetWithTemplateInfo* info) {
    const std::lock_guard lock(recorder.device.mutex);
    const UpdateTemplate& plan = recorder.device.update_templates[id(info->plan)];
    const auto set = new_pushed_set(recorder.device, info->layout, info->set, info->next);
    for (const auto& entry : plan.entries) apply(recorder.device, entry, info->data, *set);
    recorder.add(command::PushDescriptors{plan.bind_point, info->set, recorder.keep(set)});
}

void push_template(const Recorder& recorder, VkDescriptorUpdateTemplate plan,
                   VkPipelineLayout layout, std::uint32_t index, const void* data) {
    const newer::PushDescriptorSetWithTemplateInfo info{{}, plan, layout, index, data};
    push_template2(recorder, &info);
}

const Hooks descriptor_hooks{
    after<create_set_layout, "vkCreateDescriptorSetLayout">(),
    before<forget<&Device::set_layouts>, "vkDestroyDescriptorSetLayout">(),
    before<update_sets, "vkUpdateDescriptorSets">(),
    after<create_template, "vkCreateDescriptorUpdateTemplate",
          "vkCreateDescriptorUpdateTemplateKHR">(),
    before<forget<&Device::update_templates>, "vkDestroyDescriptorUpdateTemplate",
           "vkDestroyDescriptorUpdateTemplateKHR">(),
    before<update_with_template, "vkUpdateDescriptorSetWithTemplate",
           "vkUpdateDescriptorSetWithTemplateKHR">(),
    record<push, "vkCmdPushDescriptorSet", "vkCmdPushDescriptorSetKHR">(),
    record<push2, "vkCmdPushDescriptorSet2", "vkCmdPushDescriptorSet2KHR">(),
    record<push_template, "vkCmdPushDescriptorSetWithTemplate",
           "vkCmdPushDescriptorSetWithTemplateKHR">(),
    record<push_template2, "vkCmdPushDescriptorSetWithTemplate2",
           "vkCmdPushDescriptorSetWithTemplate2KHR">()};

}  // namespace
}  // namespace fif::guard
