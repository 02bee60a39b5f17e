// The strict device's check on the host's reads: it shows only the results that Vulkan promises.
//
// The program maps a shadow. What work certainly writes keeps its old value there until the work is
// known complete. It is then held until a barrier to the host, and an invalidate where the memory
// is not coherent. A read of held bytes is trapped, and is a finding.
#pragma once

#include <atomic>
#include <list>
#include <thread>

#include "core/completion.hpp"
#include "core/reads/holds.hpp"
#include "core/reads/shadow.hpp"
#include "core/report.hpp"
#include "core/settings.hpp"
#include "core/watch/access.hpp"

namespace fif::guard {

class HostReads {
public:
    /// `mutex` is held over each call but `end_thread`.
    HostReads(Completion& completion, Report& report, const Settings& settings, std::mutex& mutex);
    ~HostReads() { end_thread(); }
    void end_thread();

    /// Call for a memory that has just been mapped. It may change `program_data`.
    void map(const std::shared_ptr<Memory>& memory);
    void unmap(const std::shared_ptr<Memory>& memory, bool is_freed);
    void add(Point point, std::uint64_t submit, std::vector<ResultStep> steps);
    /// Takes every write as having its barrier, from now on.
    void trust_barriers() { trusts_barriers_ = true; }
    void invalidate(const std::shared_ptr<Memory>& memory, Range range);
    void bind(const Buffer& buffer);
    void release(const Buffer& buffer);

    /// Call before work may start: gives the real memory what the host has written.
    void push();
    void push(const std::shared_ptr<Memory>& memory);
    /// The same before the watch may look, which it does only at memory that work in flight uses.
    void push_used();
    /// Call when the program may have learned something: shows it what it has earned.
    void update();
    /// Reports the reads that could still have turned out to be polling.
    void report_open_reads();
    /// From now on the shadows only mirror the memory.
    void stop(const std::string& reason);

private:
    struct Results {
        Holds holds;
        std::map<std::uint64_t, std::shared_ptr<Buffer>> buffers;  // By their offsets.
        std::unique_ptr<Shadow> shadow;
        const char* why_no_shadow =
            "imported memory, a placed mapping, or memory that was mapped before a buffer that the "
            "GPU writes was bound to it";
        std::vector<Range> trapped;
        bool is_all_trapped = false;
        Hold hold_of_read = no_hold;  // That of the trapped read, while it may be polling.
        bool is_reported = false;
    };
    struct Pending {
        Point point;
        std::uint64_t submit;
        std::vector<ResultStep> steps;
    };

    void apply(const ResultStep& step, Hold submit, const Memory& memory, Results& results);
    std::unique_ptr<Shadow> take_shadow(const Memory& memory);
    void show(const Memory& memory, Results& results);
    void drop_opened_holds(Results& results);
    void set_traps(const Memory& memory, Results& results);
    void give_up_traps(const std::string& reason);
    void check_read(Results& results, bool is_last_chance);
    void watch_for_polling();

    Completion& completion_;
    Report& report_;
    const Settings& settings_;
    std::mutex& mutex_;
    std::map<std::shared_ptr<Memory>, Results> results_;
    std::list<std::unique_ptr<Shadow>> spare_shadows_;  // The newest first.
    std::list<Pending> pending_;
    std::chrono::steady_clock::time_point last_update_;
    bool has_news_ = false;  // Since then, some work has become known complete.
    bool can_trap_ = true;
    bool trusts_barriers_ = false;
    bool stopped_ = false;
    std::atomic<bool> is_ending_ = false;
    std::thread poll_watcher_;
};

}  // namespace fif::guard
