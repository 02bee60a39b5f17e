// How the layer is heard: on stderr, in the file that FIF_GUARD_LOG names, and by the launcher.
//
// Everything is written at once, so it outlives a crash, and any number of processes can take part.
#pragma once

#include "core/report.hpp"

namespace fif::guard {

/// The launcher sets this to a folder of its own, which holds the three kinds of file below.
inline constexpr const char* launcher_variable = "FIF_GUARD_LAUNCHER";
inline constexpr const char* messages_file = "messages";  // For the launcher to print.
inline constexpr const char* tally_prefix = "tally-";     // One for each instance.
/// The launcher makes this one, and a layer that cannot write its tally deletes it. Deleting needs
/// neither room on the disk nor a file descriptor.
inline constexpr const char* intact_file = "intact";

/// Does nothing for an empty path. False if the file cannot be written.
bool append_to_log(const std::string& path, const std::string& line);
/// Prints an error if it cannot.
void log_finding(const std::string& path, const std::string& id);

/// Prints a line. Where the program may have no stderr, the launcher does that for it.
void print_message(const std::string& message);

/// Keeps a new tally file up to date. Does nothing without the launcher.
Report::Publish publish_to_launcher();

}  // namespace fif::guard
