// The kernel kills a process if a thread faults while it blocks SIGSEGV, whatever the handler. The
// guard leaves the program's signal masks alone, so it sets no trap where a thread may block that.
#include "core/stack/trap.hpp"

#ifdef FIF_TRAP_LINUX

#include <dlfcn.h>
#include <link.h>

#include <csignal>
#include <filesystem>
#include <fstream>

namespace fif::guard {
namespace {

// A worker can start, block every signal and touch a page between two of the guard's looks at the
// threads. The only earlier sign of that is the functions that the executable imports.
bool can_block_all_signals() {
    link_map* program = nullptr;
    if (dlinfo(dlopen(nullptr, RTLD_LAZY), RTLD_DI_LINKMAP, &program) != 0) return true;
    Elf64_Xword tags[DT_NUM]{};
    for (const Elf64_Dyn* entry = program->l_ld; entry->d_tag != DT_NULL; ++entry) {
        if (entry->d_tag < DT_NUM) tags[entry->d_tag] = entry->d_un.d_val;
    }
    // The loader has made an address of this offset, unless the section is read-only.
    if (tags[DT_STRTAB] < program->l_addr) tags[DT_STRTAB] += program->l_addr;
    const std::string_view names(reinterpret_cast<const char*>(tags[DT_STRTAB]), tags[DT_STRSZ]);
    const auto has = [&](const char* name) { return names.find(name) != names.npos; };
    return has("sigfillset") && (has("sigmask") || has("sigprocmask"));
}

// The value of a line of a thread's status in /proc. None once the thread has ended.
std::optional<std::uint64_t> status_value(const std::filesystem::path& thread,
                                          const std::string& key) {
    std::ifstream status(thread / "status");
    for (std::string line; std::getline(status, line);) {
        if (line.starts_with(key)) return std::strtoull(&line[key.size()], nullptr, 16);
    }
    return std::nullopt;
}

bool blocks_faults(const std::filesystem::path& thread) {
    const std::uint64_t mask = status_value(thread, "SigBlk:").value_or(0);
    const auto blocks = [&](int number) { return (mask >> (number - 1) & 1) != 0; };
    // Only glibc can block its own signal. It blocks all of them for a moment as a thread starts.
    constexpr int signal_of_glibc = 32;
    return blocks(SIGSEGV) && !blocks(signal_of_glibc);
}

}  // namespace

void block_signals() {
    sigset_t signals;
    sigfillset(&signals);
    sigdelset(&signals, SIGSEGV);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

std::string why_no_trap() {
    static const bool may_block = can_block_all_signals();
    if (may_block) return "the program has code that blocks all signals";

    std::error_code error;
    std::filesystem::directory_iterator thread("/proc/self/task", error);
    for (; thread != end(thread); thread.increment(error)) {
        if (blocks_faults(*thread)) return "a thread blocks SIGSEGV";
    }
    const auto tracer = status_value("/proc/self", "TracerPid:");
    if (error || !tracer) return "/proc cannot be read";
    if (tracer != 0) return "a debugger is attached";
    return has_handlers() ? "" : "the program has replaced the handler of SIGSEGV or SIGTRAP";
}

}  // namespace fif::guard

#endif
