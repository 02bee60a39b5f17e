// Command buffers, and their binds, draws and dispatches.
#include <cstring>

#include "layer/access/formats.hpp"
#include "layer/hooks.hpp"
#include "layer/newer.hpp"

namespace fif::guard {
namespace {

using command::Shape;
using std::uint32_t;

void allocate_commands(Device& device, const VkCommandBufferAllocateInfo* info,
                       VkCommandBuffer* buffers) {
    for (const VkCommandBuffer commands : items(buffers, info->commandBufferCount)) {
        device.recordings[id(commands)] = {.pool = id(info->commandPool)};
        device.names.erase({VK_OBJECT_TYPE_COMMAND_BUFFER, id(commands)});
    }
}

void free_commands(Device& device, VkCommandPool, uint32_t count, const VkCommandBuffer* buffers) {
    Recorder::forget_all();
    for (const auto commands : items(buffers, count)) device.recordings.erase(id(commands));
}

void destroy_command_pool(Device& device, VkCommandPool pool, const VkAllocationCallbacks*) {
    Recorder::forget_all();
    std::erase_if(device.recordings,
                  [&](const auto& each) { return each.second.pool == id(pool); });
}

// Resets need no hooks: a command buffer has to begin again before it can be submitted.
VkResult begin(Call call, Device&, VkCommandBuffer commands, const VkCommandBufferBeginInfo* info) {
    Recorder::of(commands, call.name).recording.clear();
    return call.pass(commands, info);
}

void execute(const Recorder& recorder, uint32_t count, const VkCommandBuffer* secondaries) {
    const std::lock_guard lock(recorder.device.mutex);
    Recording& own = recorder.recording;
    for (const VkCommandBuffer commands : items(secondaries, count)) {
        const Recording& other = recorder.device.recordings[id(commands)];
        if (&other == &own) continue;
        own.host_events.insert(own.host_events.end(), other.host_events.begin(),
                               other.host_events.end());
        own.secondaries.push_back(id(commands));
        recorder.add(command::Execute{id(commands)});
    }
}

void bind_pipeline(const Recorder& recorder, VkPipelineBindPoint point, VkPipeline pipeline) {
    recorder.add(command::BindPipeline{bind_point(point), id(pipeline)});
}

void bind_sets(const Recorder& recorder, VkPipelineBindPoint point, VkPipelineLayout,
               uint32_t first, uint32_t count, const VkDescriptorSet* sets, uint32_t offset_count,
               const uint32_t* offsets) {
    recorder.add(command::BindSets{bind_point(point), first, recorder.store(items(sets, count)),
                                   recorder.store(items(offsets, offset_count))});
}

void bind_sets2(const Recorder& recorder, const newer::BindDescriptorSetsInfo* info) {
    for_each_bind_point(info->stages, [&](BindPoint point) {
        recorder.add(command::BindSets{point, info->first_set,
                                       recorder.store(items(info->sets, info->set_count)),
                                       recorder.store(items(info->offsets, info->offset_count))});
    });
}

void push_constants(const Recorder& recorder, VkPipelineLayout, VkShaderStageFlags stages,
                    uint32_t offset, uint32_t size, const void* values) {
    std::vector<std::uint64_t>& numbers = recorder.recording.numbers;
    const Range words = Range::sized(numbers.size(), size / 4);
    for (uint32_t at = 0, word = 0; at + 4 <= size; at += 4) {  // They need not be aligned.
        std::memcpy(&word, static_cast<const char*>(values) + at, 4);
        numbers.push_back(word);
    }
    for_each_bind_point(stages, [&](BindPoint point) {
        recorder.add(command::PushConstants{point, offset, words});
    });
}

void push_constants2(const Recorder& recorder, const newer::PushConstantsInfo* info) {
    push_constants(recorder, info->layout, info->stages, info->offset, info->size, info->values);
}

void bind_vertices2(const Recorder& recorder, uint32_t first, uint32_t count,
                    const VkBuffer* buffers, const VkDeviceSize* offsets, const VkDeviceSize* sizes,
                    const VkDeviceSize* strides) {
    for (uint32_t i = 0; i < count; ++i) {
        recorder.add(command::BindVertices{
            first + i, id(buffers[i]), Range::sized(offsets[i], sizes ? sizes[i] : unbounded),
            strides ? std::optional(static_cast<uint32_t>(strides[i])) : std::nullopt});
    }
}

void bind_vertices(const Recorder& recorder, uint32_t first, uint32_t count,
                   const VkBuffer* buffers, const VkDeviceSize* offsets) {
    bind_vertices2(recorder, first, count, buffers, offsets, nullptr, nullptr);
}

void bind_indices2(const Recorder& recorder, VkBuffer buffer, VkDeviceSize offset,
                   VkDeviceSize size, VkIndexType type) {
    const uint32_t bytes = type == VK_INDEX_TYPE_UINT32 ? 4 : type == VK_INDEX_TYPE_UINT16 ? 2 : 1;
    recorder.add(command::BindIndices{id(buffer), Range::sized(offset, size), bytes});
}

void bind_indices(const Recorder& recorder, VkBuffer buffer, VkDeviceSize offset,
                  VkIndexType type) {
    bind_indices2(recorder, buffer, offset, VK_WHOLE_SIZE, type);
}

void set_vertex_input(const Recorder& recorder, uint32_t binding_count,
                      const VkVertexInputBindingDescription2EXT* bindings, uint32_t attribute_count,
                      const VkVertexInputAttributeDescription2EXT* attributes) {
    VertexInput input =
        vertex_input_of(items(bindings, binding_count), items(attributes, attribute_count));
    for (const auto& each : items(bindings, binding_count)) {
        input[each.binding].divisor = each.divisor;
    }
    recorder.add(command::SetVertexInput{recorder.keep(std::make_shared<VertexInput>(input))});
}

// Each of these takes the words of its indirect form, in their order.
template <Shape What, class... Words>
void run(const Recorder& recorder, Words... words) {
    recorder.add_run(command::Run{What, command::Arguments{static_cast<uint32_t>(words)...}});
}

template <class T>
const T& strided(const T* first, uint32_t stride, std::size_t index) {
    return *reinterpret_cast<const T*>(reinterpret_cast<const char*>(first) + index * stride);
}

void draw_multi(const Recorder& recorder, uint32_t count, const VkMultiDrawInfoEXT* draws,
                uint32_t instances, uint32_t first_instance, uint32_t stride) {
    for (std::size_t i = 0; i < count; ++i) {
        const auto& each = strided(draws, stride, i);
        run<Shape::draw>(recorder, each.vertexCount, instances, each.firstVertex, first_instance);
    }
}

void draw_multi_indexed(const Recorder& recorder, uint32_t count,
                        const VkMultiDrawIndexedInfoEXT* draws, uint32_t instances,
                        uint32_t first_instance, uint32_t stride, const std::int32_t* base) {
    for (std::size_t i = 0; i < count; ++i) {
        const auto& each = strided(draws, stride, i);
        run<Shape::indexed_draw>(recorder, each.indexCount, instances, each.firstIndex,
                                 base ? *base : each.vertexOffset, first_instance);
    }
}

// Its invocations do not start at 0, so they count as unknown.
void dispatch_base(const Recorder& recorder, uint32_t base_x, uint32_t, uint32_t, uint32_t x,
                   uint32_t y, uint32_t z) {
    if (base_x == 0) return run<Shape::dispatch>(recorder, x, y, z);
    recorder.add_run(command::Run{Shape::dispatch, std::nullopt});
}

template <Shape What>
void run_counted(const Recorder& recorder, VkBuffer buffer, VkDeviceSize offset, VkBuffer counter,
                 VkDeviceSize count_offset, uint32_t most, uint32_t stride) {
    recorder.add_run(
        command::RunIndirect{What, most, stride, id(buffer), offset, id(counter), count_offset});
}

template <Shape What>
void run_indirect(const Recorder& recorder, VkBuffer buffer, VkDeviceSize offset, uint32_t count,
                  uint32_t stride) {
    run_counted<What>(recorder, buffer, offset, VK_NULL_HANDLE, 0, count, stride);
}

void dispatch_indirect(const Recorder& recorder, VkBuffer buffer, VkDeviceSize offset) {
    run_indirect<Shape::dispatch>(recorder, buffer, offset, 1, 0);
}

void draw_byte_count(const Recorder& recorder, uint32_t, uint32_t, VkBuffer counter,
                     VkDeviceSize offset, uint32_t, uint32_t) {
    recorder.add(command::Touch{Access::read, id(counter), {Range::sized(offset, 4)}});
    recorder.add_run(command::Run{Shape::draw, std::nullopt});
}

using U = uint32_t;
const Hooks command_hooks{
    after<allocate_commands, "vkAllocateCommandBuffers">(),
    before<free_commands, "vkFreeCommandBuffers">(),
    before<destroy_command_pool, "vkDestroyCommandPool">(),
    instead<begin, "vkBeginCommandBuffer">(),
    record<execute, "vkCmdExecuteCommands">(),
    record<bind_pipeline, "vkCmdBindPipeline">(),
    record<bind_sets, "vkCmdBindDescriptorSets">(),
    record<bind_sets2, "vkCmdBindDescriptorSets2", "vkCmdBindDescriptorSets2KHR">(),
    record<push_constants, "vkCmdPushConstants">(),
    record<push_constants2, "vkCmdPushConstants2", "vkCmdPushConstants2KHR">(),
    record<bind_vertices, "vkCmdBindVertexBuffers">(),
    record<bind_vertices2, "vkCmdBindVertexBuffers2", "vkCmdBindVertexBuffers2EXT">(),
    record<bind_indices, "vkCmdBindIndexBuffer">(),
    record<bind_indices2, "vkCmdBindIndexBuffer2", "vkCmdBindIndexBuffer2KHR">(),
    record<set_vertex_input, "vkCmdSetVertexInputEXT">(),
    record<run<Shape::draw, U, U, U, U>, "vkCmdDraw">(),
    record<run<Shape::indexed_draw, U, U, U, std::int32_t, U>, "vkCmdDrawIndexed">(),
    record<run<Shape::mesh_draw, U, U, U>, "vkCmdDrawMeshTasksEXT">(),
    record<run<Shape::dispatch, U, U, U>, "vkCmdDispatch">(),
    record<draw_multi, "vkCmdDrawMultiEXT">(),
    record<draw_multi_indexed, "vkCmdDrawMultiIndexedEXT">(),
    record<dispatch_base, "vkCmdDispatchBase", "vkCmdDispatchBaseKHR">(),
    record<run_indirect<Shape::draw>, "vkCmdDrawIndirect">(),
    record<run_indirect<Shape::indexed_draw>, "vkCmdDrawIndexedIndirect">(),
    record<run_indirect<Shape::mesh_draw>, "vkCmdDrawMeshTasksIndirectEXT">(),
    record<run_counted<Shape::draw>, "vkCmdDrawIndirectCount", "vkCmdDrawIndirectCountKHR",
           "vkCmdDrawIndirectCountAMD">(),
    record<run_counted<Shape::indexed_draw>, "vkCmdDrawIndexedIndirectCount",
           "vkCmdDrawIndexedIndirectCountKHR", "vkCmdDrawIndexedIndirectCountAMD">(),
    record<run_counted<Shape::mesh_draw>, "vkCmdDrawMeshTasksIndirectCountEXT">(),
    record<dispatch_indirect, "vkCmdDispatchIndirect">(),
    record<draw_byte_count, "vkCmdDrawIndirectByteCountEXT">()};

}  // namespace
}  // namespace fif::guard
