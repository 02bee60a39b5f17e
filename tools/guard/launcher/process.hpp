// Runs the reader's program.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace fif::guard {

struct Exit {
    int code = 0;              // As a shell would give it.
    std::string ended_by;      // A signal or an exception, if the program did not exit by itself.
    bool has_crashed = false;  // By a fault of its own, or by abort().
    bool was_stopped = false;  // By a request such as Ctrl-C.
};

/// Runs a command to its end, and passes on requests to stop. Throws if it cannot start.
/// On Windows, where a program may have no stderr, it calls `meanwhile` now and then.
Exit run_to_end(const std::vector<std::string>& command, const std::function<void()>& meanwhile);

}  // namespace fif::guard
