#include "layer/progress/endless_waits.hpp"

#include "core/text.hpp"
#include "layer/simulate/inject.hpp"

namespace fif::guard {
namespace {

// Another thread may yet submit the fence, so this allows
// it some time, and ten times as much in a program whose other threads are known to submit.
bool lacks_submit(Device& device, std::span<const VkFence> fences, bool all,
                  std::uint64_t timeout_ns) {
    std::unique_lock lock(device.mutex);
    const auto unsubmitted = [&](VkFence fence) {
        return device.completion.is_unsubmitted(id(fence));
    };
    const auto can_end = [&] {
        if (device.lost) return true;
        return all ? std::none_of(fences.begin(), fences.end(), unsubmitted)
                   : !std::all_of(fences.begin(), fences.end(), unsubmitted);
    };
    const auto& threads = device.submitting_threads;
    const bool alone = threads.size() == threads.count(std::this_thread::get_id());
    const std::chrono::nanoseconds grace = device.instance.settings.fence_grace * (alone ? 1 : 10);
    if (!device.checks_fences || fences.empty() || can_end()) return false;
    // Short waits add up, since a program may well try again in each frame.
    const Id first = id(*std::find_if(fences.begin(), fences.end(), unsubmitted));
    const std::uint64_t grace_ns = grace.count();
    const std::uint64_t waited_ns =
        device.completion.add_wait(first, std::min(timeout_ns, grace_ns));
    const std::uint64_t left_ns = grace_ns - std::min(waited_ns, grace_ns);
    if (timeout_ns <= left_ns ||
        device.signal_promised.wait_for(lock, std::chrono::nanoseconds(left_ns), can_end)) {
        return false;
    }

    const std::string fence = device.label(VK_OBJECT_TYPE_FENCE, first);
    device.instance.report.finding(
        "fence-never-submitted", fence,
        text("vkWaitForFences would hang: ", fence, " was reset, or created unsignalled, and ",
             "never submitted\n  the guard ends the wait with VK_ERROR_DEVICE_LOST\n",
             "  fix: reset the fence only after a successful acquire, just before the submit"));
    return true;
}

using MissingValue = std::optional<SemaphoreValue>;

// Vulkan lets a thread wait for a timeline value long before another signals it. So this judges
// only a program in which no other thread has ever submitted or signalled, and only after a long
// time.
bool lacks_signal(Device& device, std::uint64_t timeout_ns,
                  const std::function<MissingValue()>& missing_value) {
    const std::chrono::nanoseconds grace = 10 * device.instance.settings.fence_grace;
    if (timeout_ns <= static_cast<std::uint64_t>(grace.count())) return false;
    std::unique_lock lock(device.mutex);
    const auto may_end = [&] {
        return device.lost || !device.sees_every_signal || !missing_value() ||
               device.submitting_threads != std::set{std::this_thread::get_id()};
    };
    if (device.signal_promised.wait_for(lock, grace, may_end)) return false;

    const SemaphoreValue missing = *missing_value();
    const std::string timeline = device.label(VK_OBJECT_TYPE_SEMAPHORE, missing.semaphore);
    device.instance.report.finding(
        "semaphore-never-signalled", timeline,
        text("a wait would hang: nothing will signal ", timeline, " with the value ", missing.value,
             "\n  the guard ends the wait with VK_ERROR_DEVICE_LOST\n",
             "  fix: increase the value that you wait for only after the acquire has succeeded, "
             "just before the submit that signals it"));
    lock.unlock();
    lose_device(device);
    return true;
}

// The timeline value that keeps this work from starting.
MissingValue missing_before(const Completion& completion, const Points& work) {
    const auto blocker = completion.has_started(work) ? std::nullopt : completion.blocker();
    return blocker ? MissingValue(blocker->awaited) : std::nullopt;
}

// A wait for all of several things is endless if one of them lacks a value. A wait for any one of
// them is endless if each does.
MissingValue first_missing(std::size_t count, bool all,
                           const std::function<MissingValue(std::size_t)>& missing_for) {
    MissingValue missing;
    for (std::size_t i = 0; i < count; ++i) {
        missing = missing_for(i);
        if (missing.has_value() == all) break;
    }
    return missing;
}

}  // namespace

bool is_endless(Device& device, std::span<const VkFence> fences, bool all,
                std::uint64_t timeout_ns) {
    const auto missing_for = [&](std::size_t i) {
        return missing_before(device.completion, device.completion.work_before(id(fences[i])));
    };
    return lacks_submit(device, fences, all, timeout_ns) || lacks_signal(device, timeout_ns, [&] {
               return first_missing(fences.size(), all, missing_for);
           });
}

bool is_endless(Device& device, const VkSemaphoreWaitInfo& info, bool all,
                std::uint64_t timeout_ns) {
    const auto missing_for = [&](std::size_t i) {
        const SemaphoreValue awaited{id(info.pSemaphores[i]), info.pValues[i]};
        return device.completion.will_reach(awaited) ? std::nullopt : MissingValue(awaited);
    };
    return lacks_signal(device, timeout_ns,
                        [&] { return first_missing(info.semaphoreCount, all, missing_for); });
}

bool is_endless(Device& device, VkQueue queue) {
    return lacks_signal(device, unbounded, [&] {
        Points work = device.completion.ends();
        std::erase_if(work, [&](Point end) { return queue && end.queue != id(queue); });
        return missing_before(device.completion, work);
    });
}

}  // namespace fif::guard
