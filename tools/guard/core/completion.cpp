#include "core/completion.hpp"

#include <utility>

namespace fif::guard {

void Completion::submit(Id queue, const Batch& batch) {
    const Point point = next_point(queue);
    Pending pending;
    pending.batch.fence = batch.fence;
    pending.batch.waits_for_host_event = batch.waits_for_host_event;

    for (const SemaphoreValue& wait : batch.waits) {
        if (timelines_.contains(wait.semaphore)) {
            pending.batch.waits.push_back(wait);
        } else {
            for (Point before : consume_binary(wait.semaphore)) pending.after.push_back(before);
        }
    }
    for (const SemaphoreValue& signal : batch.signals) {
        const Point covered{queue, signal.early ? point.serial - 1 : point.serial};
        if (timelines_.contains(signal.semaphore)) {
            pending.batch.signals.push_back(signal);
            timelines_[signal.semaphore].signals[signal.value] = covered;
        } else {
            promise_binary(signal.semaphore, {covered});
        }
    }
    promise_fence(batch.fence, {point});
    queues_[queue].pending.push_back(std::move(pending));
    start_ready_batches();
}

CoveringWait Completion::wait_for(Point point) const {
    const Queue& queue = queues_.at(point.queue);
    for (std::uint64_t serial = point.serial; serial <= queue.submitted(); ++serial) {
        const Batch& batch = queue.pending.at(serial - queue.finished - 1).batch;
        if (batch.fence != 0) return {.fence = batch.fence};
        for (const SemaphoreValue& signal : batch.signals) {
            if (!signal.early) return {.timeline = signal};
        }
    }
    return {};
}

std::optional<Completion::Blocker> Completion::blocker(const Batch& batch) const {
    for (const SemaphoreValue& wait : batch.waits) {
        const auto timeline = timelines_.find(wait.semaphore);
        if (timeline != timelines_.end() && timeline->second.promised < wait.value) {
            return Blocker{wait, timeline->second.promised};
        }
    }
    return std::nullopt;
}

std::optional<Completion::Blocker> Completion::blocker() const {
    for (const auto& [id, queue] : queues_) {
        if (queue.started == queue.submitted()) continue;
        const Pending& next = queue.pending[queue.started - queue.finished];
        if (const auto found = blocker(next.batch)) return found;
    }
    return std::nullopt;
}

bool Completion::has_started(const Points& points) const {
    return std::all_of(points.begin(), points.end(), [&](Point point) {
        return queues_.at(point.queue).started >= point.serial;
    });
}

Points Completion::ends() const {
    Points ends;
    for (const auto& [id, queue] : queues_) ends.push_back({id, queue.submitted()});
    return ends;
}

bool Completion::is_idle() {
    const Points all = ends();
    return std::all_of(all.begin(), all.end(), [&](Point end) { return is_finished(end); });
}

void Completion::release_host_events() {
    for (auto& [id, queue] : queues_) {
        for (Pending& pending : queue.pending) pending.batch.waits_for_host_event = false;
    }
    start_ready_batches();
}

bool Completion::would_start(Id queue, const Batch& batch) {
    Pending pending{batch};
    for (const SemaphoreValue& wait : batch.waits) {
        for (Point before : value_or_empty(binaries_, wait.semaphore)) {
            pending.after.push_back(before);
        }
    }
    return queues_[queue].started == queues_[queue].submitted() && can_start(pending);
}

bool Completion::can_start(const Pending& pending) const {
    return !pending.batch.waits_for_host_event && !blocker(pending.batch) &&
           has_started(pending.after);
}

// A batch that starts can free batches on other queues, so go round until none does.
void Completion::start_ready_batches() {
    for (bool progress = true; std::exchange(progress, false);) {
        for (auto& [id, queue] : queues_) {
            while (queue.started < queue.submitted()) {
                const Pending& next = queue.pending[queue.started - queue.finished];
                if (!can_start(next)) break;
                for (const SemaphoreValue& signal : next.batch.signals) {
                    const auto timeline = timelines_.find(signal.semaphore);
                    if (timeline == timelines_.end()) continue;
                    timeline->second.promised = std::max(timeline->second.promised, signal.value);
                }
                on_start({id, ++queue.started});
                progress = true;
            }
        }
    }
}

void Completion::learn(const Points& points) {
    for (Points implied = points; !implied.empty();) {
        const Point point = implied.back();
        implied.pop_back();
        finish(point, implied);
    }
    start_ready_batches();
}

void Completion::finish(Point point, Points& implied) {
    Queue& queue = queues_[point.queue];
    while (queue.finished < point.serial && !queue.pending.empty()) {
        on_finish({point.queue, queue.finished + 1});
        const Pending done = std::move(queue.pending.front());
        queue.pending.pop_front();
        queue.started = std::max(queue.started, ++queue.finished);

        implied.insert(implied.end(), done.after.begin(), done.after.end());
        for (const SemaphoreValue& wait : done.batch.waits) reach(wait, implied);
        for (const SemaphoreValue& signal : done.batch.signals) reach(signal, implied);
    }
}

// A timeline only rises. So it got here through each signal below this value, and through the
// first at or above it.
void Completion::reach(SemaphoreValue reached, Points& implied) {
    const auto found = timelines_.find(reached.semaphore);
    if (found == timelines_.end()) return;
    Timeline& timeline = found->second;
    while (timeline.known < reached.value && !timeline.signals.empty()) {
        const auto signal = timeline.signals.extract(timeline.signals.begin());
        timeline.known = std::max(timeline.known, signal.key());
        implied.push_back(signal.mapped());
    }
    timeline.known = std::max(timeline.known, reached.value);
    timeline.promised = std::max(timeline.promised, timeline.known);
}

void Completion::learn_queue_idle(Id queue) {
    learn({{queue, queues_[queue].submitted()}});
}

void Completion::add_fence(Id fence, bool signalled) {
    fences_[fence] = {.submitted = signalled};
}

void Completion::promise_fence(Id fence, Points after) {
    if (fence != 0) fences_[fence] = {.submitted = true, .after = std::move(after)};
}

bool Completion::is_unsubmitted(Id fence) const {
    const auto found = fences_.find(fence);
    return found != fences_.end() && !found->second.submitted;
}

std::uint64_t Completion::add_wait(Id fence, std::uint64_t wait_ns) {
    return std::exchange(fences_[fence].waited_ns, fences_[fence].waited_ns + wait_ns);
}

bool Completion::delay_fence_poll(Id fence) {
    const auto found = fences_.find(fence);
    if (found == fences_.end() || std::exchange(found->second.polled, true)) return false;
    const Points& after = found->second.after;
    return std::any_of(after.begin(), after.end(),
                       [&](Point point) { return !is_finished(point); });
}

bool Completion::delays_query_poll(Point point) {
    return !is_finished(point) && point.serial > queues_[point.queue].polled;
}

void Completion::note_query_poll(Point point) {
    queues_[point.queue].polled = std::max(queues_[point.queue].polled, point.serial);
}

void Completion::add_timeline(Id semaphore, std::uint64_t value) {
    timelines_[semaphore] = {.known = value, .promised = value};
}

void Completion::remove_semaphore(Id semaphore) {
    binaries_.erase(semaphore);
    timelines_.erase(semaphore);
}

Points Completion::consume_binary(Id semaphore) {
    Points after = value_or_empty(binaries_, semaphore);
    binaries_.erase(semaphore);
    return after;
}

void Completion::signal_from_host(SemaphoreValue signal) {
    const auto found = timelines_.find(signal.semaphore);
    if (found == timelines_.end()) return;
    Timeline& timeline = found->second;
    timeline.signals.erase(timeline.signals.begin(), timeline.signals.upper_bound(signal.value));
    timeline.known = std::max(timeline.known, signal.value);
    timeline.promised = std::max(timeline.promised, signal.value);
    start_ready_batches();
}

void Completion::learn_timeline(SemaphoreValue reached) {
    Points implied;
    reach(reached, implied);
    learn(implied);
}

std::uint64_t Completion::delay_timeline_poll(Id semaphore) {
    const auto found = timelines_.find(semaphore);
    if (found == timelines_.end() || found->second.signals.empty()) return unbounded;
    Timeline& timeline = found->second;
    const std::uint64_t highest = timeline.signals.rbegin()->first;
    const std::uint64_t seen = std::exchange(timeline.polled, highest);
    return seen >= highest ? unbounded : std::max(timeline.known, seen);
}

}  // namespace fif::guard
