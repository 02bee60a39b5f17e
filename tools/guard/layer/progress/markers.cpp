// Events and queries. The host can learn from them how far the GPU has come, and hold it back.
#include <bit>
#include <cstring>

#include "layer/hooks.hpp"

namespace fif::guard {
namespace {

template <class Stages>
void set_event(const Recorder& recorder, VkEvent event, Stages stages) {
    if (!precedes_work(stages)) recorder.add(command::SetMarker{{id(event), 0}});
}

void set_event2(const Recorder& recorder, VkEvent event, const VkDependencyInfo* info) {
    set_event(recorder, event, source_stages_of(*info));
}

void end_query(const Recorder& recorder, VkQueryPool pool, std::uint32_t query) {
    recorder.add(command::SetMarker{{id(pool), query}});
}

// A timestamp at the top of the pipe proves nothing about earlier work, so it has a marker apart.
Marker early_marker(VkQueryPool pool, std::uint32_t query) {
    return {id(pool), ~query};
}

template <class Stage>
void write_timestamp(const Recorder& recorder, Stage stage, VkQueryPool pool, std::uint32_t query) {
    if (!precedes_work(stage)) return end_query(recorder, pool, query);
    recorder.add(command::SetMarker{early_marker(pool, query)});
}

void create_query_pool(Device& device, const VkQueryPoolCreateInfo* info,
                       const VkAllocationCallbacks*, VkQueryPool* pool) {
    std::uint32_t& values = device.query_sizes[id(*pool)];
    switch (info->queryType) {
        case VK_QUERY_TYPE_TIMESTAMP:
        case VK_QUERY_TYPE_OCCLUSION: values = 1; break;
        case VK_QUERY_TYPE_PIPELINE_STATISTICS:
            values = std::popcount(info->pipelineStatistics);
            break;
        default: values = 0;
    }
}

// A marker gets credit for the reads that follow it too, up to the next write. That can only cause
// a miss.
void learn_marker(Device& device, Marker marker) {
    device.completion.learn(value_or_empty(device.markers, marker));
}

VkResult poll_event(Call call, Device& device, VkDevice handle, VkEvent event) {
    if (device.lost) return VK_ERROR_DEVICE_LOST;
    const VkResult result = call.pass(handle, event);
    const Device::Exchange exchange(device, call.name);
    if (result == VK_EVENT_SET) learn_marker(device, {id(event), 0});
    return result;
}

// For each query, 0 if the host may see its result, and otherwise the number of its values. As with
// a fence, the first poll of work in flight finds it "not ready", as on a slow GPU.
std::vector<std::uint32_t> hold_back(Device& device, VkQueryPool pool, std::uint32_t first,
                                     std::uint32_t count) {
    const std::lock_guard lock(device.mutex);
    std::vector<std::uint32_t> held_values(count);
    Points polled;
    for (std::uint32_t i = 0; i < count && device.sees_every_signal; ++i) {
        for (const Marker& marker : {Marker{id(pool), first + i}, early_marker(pool, first + i)}) {
            for (const Point point : value_or_empty(device.markers, marker)) {
                if (!device.completion.delays_query_poll(point)) continue;
                held_values[i] = device.query_sizes[id(pool)];
                polled.push_back(point);
            }
        }
    }
    for (const Point point : polled) device.completion.note_query_poll(point);
    return held_values;
}

// Profilers peek at results all the time. Learning from that would hide races on fast GPUs only.
VkResult poll_results(Call call, Device& device, VkQueryPool pool, std::uint32_t first,
                      std::uint32_t count, std::span<std::byte> out, VkDeviceSize stride,
                      VkQueryResultFlags flags) {
    const std::vector<std::uint32_t> held_values = hold_back(device, pool, first, count);
    if (held_values == std::vector<std::uint32_t>(count)) {
        return call.pass(device.handle, pool, first, count, out.size(), out.data(), stride, flags);
    }
    const std::size_t value_bytes = flags & VK_QUERY_RESULT_64_BIT ? 8 : 4;
    for (std::uint32_t i = 0; i < count; ++i) {
        const std::span<std::byte> own = out.subspan(i * stride);
        if (held_values[i] == 0) {
            const VkResult result = call.pass(device.handle, pool, first + i, 1U, own.size(),
                                              own.data(), stride, flags);
            if (result < 0) return result;
            continue;
        }
        const std::size_t size_bytes = held_values[i] * value_bytes;
        if (flags & VK_QUERY_RESULT_PARTIAL_BIT) std::memset(own.data(), 0, size_bytes);
        if (flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT)
            std::memset(&own[size_bytes], 0, value_bytes);
    }
    return VK_NOT_READY;
}

VkResult get_results(Call call, Device& device, VkDevice handle, VkQueryPool pool,
                     std::uint32_t first, std::uint32_t count, std::size_t size, std::byte* data,
                     VkDeviceSize stride, VkQueryResultFlags flags) {
    if (device.lost) return VK_ERROR_DEVICE_LOST;
    if (!(flags & VK_QUERY_RESULT_WAIT_BIT)) {
        return poll_results(call, device, pool, first, count, {data, size}, stride, flags);
    }
    const VkResult result = call.pass(handle, pool, first, count, size, data, stride, flags);
    if (result != VK_SUCCESS) return result;
    const Device::Exchange exchange(device, call.name);
    for (std::uint32_t i = 0; i < count; ++i) {
        learn_marker(device, {id(pool), first + i});
        device.markers.erase(early_marker(pool, first + i));  // It is known to be ready.
    }
    return result;
}

// Work that waits for this event may read what the host has written so far.
VkResult set_from_host(Device& device, VkEvent) {
    device.reads.push();
    return VK_SUCCESS;
}

const Hooks marker_hooks{record<set_event<VkPipelineStageFlags>, "vkCmdSetEvent">(),
                         record<set_event2, "vkCmdSetEvent2", "vkCmdSetEvent2KHR">(),
                         record<write_timestamp<VkPipelineStageFlags>, "vkCmdWriteTimestamp">(),
                         record<write_timestamp<VkPipelineStageFlags2>, "vkCmdWriteTimestamp2",
                                "vkCmdWriteTimestamp2KHR">(),
                         record<end_query, "vkCmdEndQuery">(),
                         after<create_query_pool, "vkCreateQueryPool">(),
                         before<forget<&Device::query_sizes>, "vkDestroyQueryPool">(),
                         instead<poll_event, "vkGetEventStatus">(),
                         instead<get_results, "vkGetQueryPoolResults">(),
                         before<set_from_host, "vkSetEvent">(),
                         before<forget<&Device::host_events>, "vkDestroyEvent">()};

}  // namespace
}  // namespace fif::guard
