#pragma once

#include <map>

#include "support/process.hpp"

/// Read from the source tree, so that a new chapter or patch is tested without being listed.
/// These are the programs on `common`, less any optional one that this build has left out.
std::vector<std::string> chapters();
std::vector<std::string> variations(const std::string& kind);
/// Less solution_bindless, which Debian 12's lavapipe cannot run. See course/exercises_test.cpp.
std::vector<std::string> chapters_and_solutions();
/// Those of a chapter with a CMakeLists.txt of its own. They take few flags, and need a window.
std::vector<std::string> standalone_programs();

/// 1 for 01_wait_idle. For a variation, the number of the chapter that it patches.
int chapter_number(const std::string& program);

/// The flag for `count` frames in flight, or nothing for a chapter that has only one.
std::string in_flight(const std::string& program, int count);

/// The program whose pixels `program` must draw. Chapter 12's also depend on the frames in flight.
std::string model_of(const std::string& program);

/// A size at which lavapipe is quick.
inline const std::string small = " --width 160 --height 90";

/// Runs `command` with --capture, requires a clean exit, and returns the frames.
std::vector<fif::Picture> capture(const std::string& command);
/// The same with --screenshot.
fif::Picture screenshot(const std::string& command);

/// To go before a command. See shims/other_machine.cpp for the differences.
std::string on_other_machine(const std::string& differences);

/// To go before a command. See shims/fast_forward.cpp.
std::string fast_forward_to(int frame);

/// What shims/call_log.cpp saw a program do.
class CallLog {
public:
    using Counts = std::map<std::string, int>;

    /// To go before a command.
    std::string recording() const;
    std::vector<std::string> calls() const;
    int count(const std::string& call) const;
    /// The calls from frame `first`'s submit, counted from 0, up to the last frame's.
    Counts running_frames(int first) const;

private:
    Folder folder_;
};
