// What the program has learned about the progress of its queues.
//
// The GPU's real progress plays no part. Work is in flight from its submit until the program
// makes a call whose result proves that it is complete.
#pragma once

#include <compare>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "core/basics.hpp"

namespace fif::guard {

/// A batch and everything submitted to its queue before it.
struct Point {
    Id queue = 0;
    std::uint64_t serial = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
    auto operator<=>(const Point&) const = default;
};
using Points = std::vector<Point>;

struct SemaphoreValue {
    Id semaphore = 0;
    std::uint64_t value = 0;  // Ignored for a binary semaphore.
    bool early = false;       // A signal at a stage before any work: it says nothing of its batch.
};

/// One VkSubmitInfo.
struct Batch {
    std::vector<SemaphoreValue> waits;
    std::vector<SemaphoreValue> signals;
    Id fence = 0;
    bool waits_for_host_event = false;
};

/// The first thing whose wait would have covered a batch. Both may be none.
struct CoveringWait {
    Id fence = 0;
    SemaphoreValue timeline;
};

class Completion {
public:
    /// Called once nothing that the host has yet to do holds a batch back.
    std::function<void(Point)> on_start = [](Point) {};
    /// Called once the program knows that a batch is complete.
    std::function<void(Point)> on_finish = [](Point) {};

    /// The point that the next batch on this queue will have.
    Point next_point(Id queue) { return {queue, queues_[queue].submitted() + 1}; }
    bool is_finished(Point point) { return queues_[point.queue].finished >= point.serial; }
    /// Whether nothing would hold this batch back if it were submitted now.
    bool would_start(Id queue, const Batch& batch);
    void submit(Id queue, const Batch& batch);
    /// For a batch in flight, and during its `on_finish`.
    CoveringWait wait_for(Point point) const;

    /// A timeline value that holds work back, and that nothing under way will signal.
    struct Blocker {
        SemaphoreValue awaited;
        std::uint64_t promised = 0;  // What it will reach as things stand.
    };
    std::optional<Blocker> blocker() const;
    /// Whether all this work can finish with no more help from the host.
    bool has_started(const Points& points) const;
    /// The last batch of each queue.
    Points ends() const;
    bool is_idle();
    /// For when the host has set every event that work waits for.
    void release_host_events();

    void learn(const Points& points);
    void learn_queue_idle(Id queue);
    void learn_device_idle() { learn(ends()); }

    void add_fence(Id fence, bool signalled);
    void reset_fence(Id fence) { add_fence(fence, false); }
    void remove_fence(Id fence) { fences_.erase(fence); }
    /// For an acquire or a present: the fence will signal after these points.
    void promise_fence(Id fence, Points after);
    Points work_before(Id fence) const { return value_or_empty(fences_, fence).after; }
    void learn_fence(Id fence) { learn(work_before(fence)); }
    bool is_unsubmitted(Id fence) const;
    /// Adds to the time spent on waits for a fence since its reset, and gives the earlier sum.
    std::uint64_t add_wait(Id fence, std::uint64_t wait_ns);
    /// True for the first poll of a fence whose work is in flight. The caller then answers "not
    /// ready", as a slow GPU would, so a program that ignores the answer is caught on a fast one.
    bool delay_fence_poll(Id fence);
    /// The same for the queries of a batch: true until `note_query_poll` of it, or of a later one.
    bool delays_query_poll(Point point);
    void note_query_poll(Point point);

    void add_timeline(Id semaphore, std::uint64_t value);
    bool has_timelines() const { return !timelines_.empty(); }
    void remove_semaphore(Id semaphore);
    /// For an acquire: the binary semaphore will signal after these points.
    void promise_binary(Id semaphore, Points after) { binaries_[semaphore] = std::move(after); }
    /// False for a binary semaphore that is not signalled, and that nothing submitted will signal.
    bool can_be_awaited(Id semaphore) const {
        return binaries_.contains(semaphore) || timelines_.contains(semaphore);
    }
    /// Whether a timeline gets to this value with no more help from the host.
    bool will_reach(SemaphoreValue value) const { return !blocker(Batch{.waits = {value}}); }
    /// For a present: takes the points that a wait on the binary semaphore comes after.
    Points consume_binary(Id semaphore);
    void signal_from_host(SemaphoreValue signal);
    void learn_timeline(SemaphoreValue reached);
    /// As `delay_fence_poll`: the highest value that this poll may reveal.
    std::uint64_t delay_timeline_poll(Id semaphore);

private:
    struct Pending {
        Batch batch;  // With its timeline semaphores only.
        Points after;
    };
    struct Queue {
        std::uint64_t finished = 0;
        std::uint64_t started = 0;
        std::uint64_t polled = 0;     // The last batch whose queries were polled.
        std::deque<Pending> pending;  // The first has the serial `finished + 1`.

        std::uint64_t submitted() const { return finished + pending.size(); }
    };
    struct Fence {
        bool submitted = false;
        bool polled = false;
        Points after;
        std::uint64_t waited_ns = 0;
    };
    struct Timeline {
        std::uint64_t known = 0;     // The program knows that this is reached.
        std::uint64_t promised = 0;  // This will be reached with no more help from the host.
        std::uint64_t polled = 0;    // The highest pending signal at the last poll.
        std::map<std::uint64_t, Point> signals;
    };

    std::optional<Blocker> blocker(const Batch& batch) const;
    bool can_start(const Pending& pending) const;
    void start_ready_batches();
    void finish(Point point, Points& implied);
    void reach(SemaphoreValue reached, Points& implied);

    std::unordered_map<Id, Queue> queues_;
    std::unordered_map<Id, Fence> fences_;
    std::unordered_map<Id, Points> binaries_;
    std::unordered_map<Id, Timeline> timelines_;
};

}  // namespace fif::guard
