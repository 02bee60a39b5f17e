#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>

#include "support/files.hpp"

struct Outcome {
    std::string command;
    int code = 0;  ///< 128 and up for a signal.
    std::string out, err;

    /// Fails the test, showing all that was printed, unless the code and the words are there.
    const Outcome& expect(int exit_code, std::initializer_list<std::string> words = {}) const;
    /// Exit code 0, and nothing on stderr but the guard's notes.
    const Outcome& expect_clean(std::initializer_list<std::string> words = {}) const;
    /// The guard found nothing, and left out nothing but what old validation cannot see.
    const Outcome& expect_all_checked() const;
};

/// A command, as one would type it: `NAME=value program --flag`. It runs in an empty folder, on
/// lavapipe, with build/bin on PATH and no display unless it names one.
class Process {
public:
    explicit Process(std::string command);
    Process(Process&&) = delete;
    ~Process();

    void signal(int number) const;
    bool running();
    std::string out() const { return read_file(logs_ / "out"); }
    /// Throws if the process hangs.
    Outcome wait();

private:
    std::string command_;
    Folder logs_, working_folder_;
    pid_t pid_ = 0;
    std::optional<int> code_;
};

Outcome run(const std::string& command);

/// Returns once `condition` holds. The deadline is only there to turn a hang into a failure.
void wait_until(const std::string& what, const std::function<bool()>& condition);
