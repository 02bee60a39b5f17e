#include "core/output.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <random>

#include "core/settings.hpp"
#include "core/text.hpp"

namespace fif::guard {
namespace {

// Opened anew each time: a program may close descriptors that it does not know of.
bool write(const std::string& path, const char* mode, const std::string& contents) {
    std::FILE* file = std::fopen(path.c_str(), mode);
    if (!file) return false;
    const bool is_written = std::fputs(contents.c_str(), file) >= 0;
    return std::fclose(file) == 0 && is_written;
}

}  // namespace

bool append_to_log(const std::string& path, const std::string& line) {
    return path.empty() || write(path, "a", line + '\n');
}

void log_finding(const std::string& path, const std::string& id) {
    if (append_to_log(path, "finding " + id)) return;
    print_message(text("guard: error: cannot add a finding to ", path, ": ", std::strerror(errno)));
}

void print_message(const std::string& message) {
    const auto print = [&] { return std::fprintf(stderr, "%s\n", message.c_str()) >= 0; };
    const auto relay = [&] {
        const std::string folder = environment_value(launcher_variable);
        return !folder.empty() && append_to_log(text(folder, "/", messages_file), message);
    };
#ifdef _WIN32  // A GUI program has no stderr, and printing to none need not fail.
    if (!relay()) print();
#else
    if (!print()) relay();
#endif
}

Report::Publish publish_to_launcher() {
    const std::string folder = environment_value(launcher_variable);
    if (folder.empty()) return [](const Tally&) {};
    std::random_device random;
    const std::string path = text(folder, "/", tally_prefix, random(), "-", random());
    write(path, "wb", to_text({}));
    return [folder, path](const Tally& tally) {
        // In place, so that the file is whole whenever the program is killed.
        if (write(path, "r+b", to_text(tally))) return;
        const std::string reason = std::strerror(errno);
        if (std::remove(text(folder, "/", intact_file).c_str()) != 0) return;  // Already said.
        print_message(text("guard: error: cannot write ", path, ": ", reason));
    };
}

}  // namespace fif::guard
