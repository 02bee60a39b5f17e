#pragma once

#include <cstdint>

namespace fif {

class Profiler;

/// Nanoseconds on the CPU's steady clock. GPU times are converted to the same clock.
int64_t now_ns();

/// What the CPU is doing. `submit` starts when recording ends, so it includes the uniform write.
enum class Phase { events, update, record, submit, wait, acquire, present };

/// Adds the time until the end of its scope to one phase.
class [[nodiscard]] PhaseTimer {
public:
    PhaseTimer(Profiler& profiler, Phase phase);
    PhaseTimer(PhaseTimer&&) = delete;
    ~PhaseTimer();

private:
    Profiler& profiler_;
    Phase outer_;
};

}  // namespace fif
