// After a write in flight, traps the next one to the same bytes, and reports its stack.
#pragma once

#include "core/report.hpp"
#include "core/watch/memory.hpp"

namespace fif::guard {

class WriteTracer {
public:
    /// Whether a write to these bytes would now be a write in flight.
    using IsForbidden = std::function<bool(const Memory&, Range)>;

    WriteTracer(Report& report, bool enabled) : report_(report), enabled_(enabled) {}
    WriteTracer(const WriteTracer&) = delete;
    WriteTracer& operator=(const WriteTracer&) = delete;
    ~WriteTracer() { end(); }

    /// `bytes` lie in one page of the memory. One write is traced at a time.
    void trace(std::shared_ptr<Buffer> buffer, Range bytes, const Moment& now);
    /// Call after each event that can change the answer, and before memory is unmapped.
    void update(const Moment& now, const IsForbidden& is_forbidden);
    void end();

private:
    void collect();
    void give_up(const std::string& reason);

    Report& report_;
    bool enabled_;
    std::shared_ptr<Buffer> buffer_;
    Range bytes_;
    bool has_trap_ = false;
    std::uint64_t last_submit_ = 0;        // Of this attempt.
    std::map<std::string, int> attempts_;  // Used up, by label.
};

}  // namespace fif::guard
