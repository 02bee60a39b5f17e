// The three calls that put work on a queue, brought into one form.
#include <utility>

#include "core/text.hpp"
#include "core/work/rewrites.hpp"
#include "layer/hooks.hpp"

namespace fif::guard {
namespace {

struct Work {
    Batch batch;
    std::vector<VkCommandBuffer> command_buffers;
};

std::vector<SemaphoreValue> pair_up(std::span<const VkSemaphore> semaphores,
                                    std::span<const std::uint64_t> values) {
    std::vector<SemaphoreValue> pairs;
    for (std::size_t i = 0; i < semaphores.size(); ++i) {
        pairs.push_back({id(semaphores[i]), i < values.size() ? values[i] : 0});
    }
    return pairs;
}

// VkSubmitInfo and VkBindSparseInfo name their semaphores alike.
template <class Info>
Batch batch_of(const Info& info) {
    const auto* chained = find_in_chain<VkTimelineSemaphoreSubmitInfo>(
        info.pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
    const auto values = chained ? *chained : VkTimelineSemaphoreSubmitInfo{};
    return {pair_up(items(info.pWaitSemaphores, info.waitSemaphoreCount),
                    items(values.pWaitSemaphoreValues, values.waitSemaphoreValueCount)),
            pair_up(items(info.pSignalSemaphores, info.signalSemaphoreCount),
                    items(values.pSignalSemaphoreValues, values.signalSemaphoreValueCount))};
}

Work work_of(const VkBindSparseInfo& info) {
    return {batch_of(info)};
}

Work work_of(const VkSubmitInfo& info) {
    const auto commands = items(info.pCommandBuffers, info.commandBufferCount);
    return {batch_of(info), {commands.begin(), commands.end()}};
}

Work work_of(const VkSubmitInfo2& info) {
    Work work;
    for (const auto& wait : items(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
        work.batch.waits.push_back({id(wait.semaphore), wait.value});
    }
    for (const auto& signal : items(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
        work.batch.signals.push_back(
            {id(signal.semaphore), signal.value, precedes_work(signal.stageMask)});
    }
    for (const auto& commands : items(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
        work.command_buffers.push_back(commands.commandBuffer);
    }
    return work;
}

void track(Device& device, Id queue, std::uint64_t number, Work& work,
           std::vector<VkSemaphore>& owed) {
    std::string submit = text("submit ", number);
    if (work.command_buffers.size() == 1) {
        const Id commands = id(work.command_buffers.front());
        submit += text(" (", device.label(VK_OBJECT_TYPE_COMMAND_BUFFER, commands), ")");
    }
    bool has_image = true;
    for (const SemaphoreValue& wait : work.batch.waits) {
        has_image &= device.check_wait(wait.semaphore, submit, owed);
    }
    for (const SemaphoreValue& signal : work.batch.signals) {
        if (!has_image) device.presents.release(signal.semaphore);  // Its reuse is only a result.
        device.check_present_semaphore(signal.semaphore, submit);
    }

    for (const VkCommandBuffer commands : work.command_buffers) {
        const Recording& recording = device.recordings[id(commands)];
        for (const Id event : recording.host_events) {
            // Such work may rightly have its data written after the submit.
            device.instance.report.not_watched(
                "commands that follow a wait for an event that the host sets");
            device.host_events.insert(event);
            work.batch.waits_for_host_event = true;
        }
    }
    // Until work can start, the host may still write its indices and its indirect arguments.
    const bool starts_now = device.completion.would_start(queue, work.batch);
    Replay replay(device, device.instance.report, submit,
                  [&](const Buffer& buffer, std::uint64_t offset, std::span<std::byte> out) {
                      return starts_now && device.watch.read_ahead(buffer, offset, out);
                  });
    for (const auto commands : work.command_buffers) replay.play(device.recordings[id(commands)]);
    for (BatchPart& part : replay.parts) {
        const Point point = device.completion.next_point(queue);
        for (const Marker& marker : part.markers) device.markers[marker] = {point};
        device.reads.add(point, number, std::move(part.result_steps));
        device.watch.add(queue, submit, std::move(part.accesses), starts_now, part.first_pipeline);
        // The first part has the batch's waits, and the last its signals.
        Batch batch{.waits = std::exchange(work.batch.waits, {}),
                    .waits_for_host_event = work.batch.waits_for_host_event};
        if (&part == &replay.parts.back()) {
            batch.signals = work.batch.signals;
            batch.fence = work.batch.fence;
        }
        device.completion.submit(queue, batch);
    }
}

void check_rewrites(const Device& device, const std::vector<Work>& works) {
    std::vector<Id> all;
    for (const Work& work : works) {
        for (const VkCommandBuffer commands : work.command_buffers) all.push_back(id(commands));
    }
    RewriteCheck::check_submit(device, std::move(all));
}

template <class Info>
VkResult submit(Call call, Device& device, VkQueue queue, std::uint32_t count, const Info* infos,
                VkFence fence) {
    if (device.lost) return VK_ERROR_DEVICE_LOST;

    std::vector<Work> works;
    for (const Info& info : items(infos, count)) works.push_back(work_of(info));
    if (works.empty()) works.emplace_back();  // The fence still covers all earlier work.
    works.back().batch.fence = id(fence);
    std::vector<VkSemaphore> owed;
    {
        // Before the driver has it: another thread could see the fence signal at once.
        const Device::Exchange exchange(device, call.name, Device::Exchange::starts_work);
        if (device.instance.settings.strict) check_rewrites(device, works);
        const std::uint64_t number = device.watch.count_submit();
        device.submitting_threads.insert(std::this_thread::get_id());
        for (Work& work : works) track(device, id(queue), number, work, owed);
        const Point end{id(queue), device.completion.next_point(id(queue)).serial - 1};
        QueueCalls& calls = device.queue_calls[id(queue)];
        if (!std::is_same_v<Info, VkBindSparseInfo>) calls.add(end);
    }
    device.signal_promised.notify_all();

    VkResult result = device.signal_owed(queue, owed);
    if (result == VK_SUCCESS) result = call.pass(queue, count, infos, fence);
    if (result != VK_SUCCESS) {
        const Device::Exchange exchange(device, call.name);
        device.stop_checks("a submit failed");
    }
    return result;
}

const Hooks submit_hooks{instead<submit<VkSubmitInfo>, "vkQueueSubmit">(),
                         instead<submit<VkSubmitInfo2>, "vkQueueSubmit2", "vkQueueSubmit2KHR">(),
                         instead<submit<VkBindSparseInfo>, "vkQueueBindSparse">()};

}  // namespace
}  // namespace fif::guard
