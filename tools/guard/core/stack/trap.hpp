// Catches the instruction that writes or reads some bytes, and names the calls that led to it.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/basics.hpp"

#if defined(__linux__) && defined(__x86_64__) && defined(__GLIBC__)
#define FIF_TRAP_LINUX
#elif defined(_WIN32) && (defined(_M_X64) || defined(__x86_64__)) && !defined(_M_ARM64EC)
#define FIF_TRAP_WINDOWS
#endif

namespace fif::guard {

/// Return addresses, from the innermost call outwards.
using Stack = std::vector<void*>;

#ifdef FIF_TRAP_LINUX
/// Whether a trap is a protected page, which can also catch reads, and can harm the program.
inline constexpr bool protects_pages = true;
/// Installs the handlers of the traps. False if the program has replaced them since.
bool has_handlers();
/// Blocks all signals but SIGSEGV in this thread.
void block_signals();
#else
inline constexpr bool protects_pages = false;
inline void block_signals() {}
#endif

#if defined(FIF_TRAP_LINUX) || defined(FIF_TRAP_WINDOWS)
/// Why no trap can safely be set now, or "" if one can.
std::string why_no_trap();

/// There is one trap for a write in the whole process. False if it is in use, or if the system
/// refuses. It may watch only the first bytes.
bool set_trap(std::span<std::byte> bytes);
/// Gives the stack of the write, if it caught one.
Stack remove_trap();

/// "FUNCTION FILE:LINE", or as much as is known, for each call there, from the innermost outwards.
std::vector<std::string> describe_frame(void* return_address);
#else
inline std::string why_no_trap() {
    return "the guard can trap a write only on x86-64 Linux and Windows";
}
inline constexpr auto set_trap = [](std::span<std::byte>) { return false; };
inline constexpr auto remove_trap = [] { return Stack(); };
inline constexpr auto describe_frame = [](void*) { return std::vector<std::string>(); };
#endif

/// A line for each call, up to main.
inline std::string describe_stack(const Stack& stack) {
    std::string lines;
    int number = 0;
    for (void* const address : stack) {
        for (const std::string& call : describe_frame(address)) {
            lines += "\n    #" + std::to_string(number++) + " " + call;
            if (call.starts_with("main ")) return lines;
        }
    }
    return lines;
}

/// Zeroed pages, in which the program's reads can be trapped on x86-64 Linux.
class TrappedPages {
public:
    struct Read {
        std::uint64_t offset = 0;
        bool is_polled = false;  // It has been read in a loop, or time and again.
        Stack stack{};
    };

    /// Throws std::bad_alloc.
    explicit TrappedPages(std::size_t size_bytes);
    TrappedPages(TrappedPages&&) = delete;
    ~TrappedPages();
    /// Protects the pages of these bytes, and opens all others. False if it cannot.
    bool forbid(std::vector<Range> ranges);
    /// Holds the pages that the trap has had to open since then, for a write or for many reads.
    Range opened() const;
    /// Of forbidden bytes.
    std::optional<Read> first_read() const;
    void forget_read();

    std::byte* for_program = nullptr;
    std::byte* for_guard = nullptr;  // The same bytes, with no trap.
};

}  // namespace fif::guard
