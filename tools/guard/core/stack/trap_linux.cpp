#include "core/stack/trap.hpp"

#ifdef FIF_TRAP_LINUX

#include <dlfcn.h>
#include <execinfo.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <cstring>
#include <list>
#include <new>

// A trapped page is protected, so an access to it faults. The handler then opens the page, and lets
// the thread run that one instruction. Unless the trap is done, the page is closed again.
namespace fif::guard {
namespace {

constexpr std::size_t system_page_bytes = 4096;
constexpr greg_t single_step_flag = 0x100;
constexpr greg_t fault_is_write = 2;

struct CaughtStack {
    void take(const ucontext_t& context) {
        void** const end = frames + backtrace(frames, int(std::size(frames)));
        void** const own =
            std::find(frames, end, reinterpret_cast<void*>(context.uc_mcontext.gregs[REG_RIP]));
        count = std::copy(own, end, frames) - frames;
    }
    Stack stack() const { return Stack(frames, frames + count); }  // NOLINT: braces make a list.

    void* frames[32]{};
    std::size_t count = 0;
};

// In static storage, because the heap can share the page.
struct WriteTrap {
    bool in_use = false;
    bool armed = false;
    std::span<std::byte> bytes;
    std::byte* page = nullptr;
    std::byte before[system_page_bytes]{};
    int steps_left = 0;   // Bounds the time that a busy page can cost.
    int late_faults = 0;  // From threads that had faulted just before the page was opened.
    CaughtStack caught;
} trap;

struct ReadTrap {
    std::span<std::byte> pages;
    std::vector<Range> forbidden;
    Range opened;
    int steps_left = 0;
    std::uint64_t offset = 0;  // Of the first read.
    int count = 0;             // Of reads at that offset.
    std::chrono::steady_clock::time_point first_at, last_at;
    CaughtStack caught;
};
// Never destroyed: programs use mapped memory in their own static destructors.
alignas(std::list<ReadTrap>) std::byte storage[sizeof(std::list<ReadTrap>)];
std::list<ReadTrap>& read_traps = *new (storage) std::list<ReadTrap>;

struct Step {
    pid_t thread = 0;
    bool had_blocked_steps = false;
    std::byte* read_page = nullptr;  // Null for the trap on a write.
} step;

std::atomic_flag busy;
struct sigaction before_fault {};
struct sigaction before_step {};

// Signals are blocked while it is held, so no handler can meet it on its own thread.
class Lock {
public:
    Lock() {
        pthread_sigmask(SIG_BLOCK, nullptr, &mask_);
        block_signals();
        while (busy.test_and_set(std::memory_order_acquire)) sched_yield();
    }
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock() {
        busy.clear(std::memory_order_release);
        pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
        errno = errno_;
    }

private:
    sigset_t mask_{};
    int errno_ = errno;
};

bool protect(std::byte* pages, int access, std::size_t size_bytes = system_page_bytes) {
    return mprotect(pages, size_bytes, access) == 0;
}

std::list<ReadTrap>::iterator read_trap_at(const std::byte* address) {
    return std::find_if(read_traps.begin(), read_traps.end(), [&](const ReadTrap& each) {
        return std::uintptr_t(address) - std::uintptr_t(each.pages.data()) < each.pages.size();
    });
}

void note_read(ReadTrap& read, std::uint64_t offset, const ucontext_t& context) {
    const auto holds_it = [&](Range range) { return range.overlaps(Range::sized(offset, 1)); };
    if (std::none_of(read.forbidden.begin(), read.forbidden.end(), holds_it)) return;
    if (read.count == 0) {
        read.offset = offset;
        read.first_at = std::chrono::steady_clock::now();
        read.caught.take(context);
        // So that it leads past the read, as a return address does.
        read.caught.frames[0] = static_cast<char*>(read.caught.frames[0]) + 1;
    }
    if (offset != read.offset) return;
    ++read.count;
    read.last_at = std::chrono::steady_clock::now();
}

bool handle_fault(const siginfo_t& info, ucontext_t& context) {
    const Lock lock;
    auto* const address = static_cast<std::byte*>(info.si_addr);
    std::byte* const page = address - std::uintptr_t(address) % system_page_bytes;
    const bool writes = (context.uc_mcontext.gregs[REG_ERR] & fault_is_write) != 0;
    const bool is_traced = page == trap.page && trap.armed && writes;
    const auto read = read_trap_at(address);
    if (info.si_code != SEGV_ACCERR) return false;
    if (!is_traced && read == read_traps.end()) {
        return page == trap.page && trap.late_faults++ < 256;
    }

    const bool is_open = protect(page, PROT_READ | PROT_WRITE);
    if (read != read_traps.end()) {
        if (!writes) note_read(*read, address - read->pages.data(), context);
        if (!is_open) {  // To open one page splits a mapping, and a process may have only so many.
            read->opened = {0, read->pages.size()};
            return protect(read->pages.data(), PROT_READ | PROT_WRITE, read->pages.size());
        }
        if (writes || step.thread != 0 || --read->steps_left < 0) {
            const Range own = Range::sized(page - read->pages.data(), system_page_bytes);
            read->opened = read->opened.joined(own);
            if (!is_traced) return true;
        }
    }
    if (!is_open || step.thread != 0) return is_open;
    if (is_traced) std::memcpy(trap.before, trap.bytes.data(), trap.bytes.size());
    step = {gettid(), sigismember(&context.uc_sigmask, SIGTRAP) == 1, is_traced ? nullptr : page};
    sigdelset(&context.uc_sigmask, SIGTRAP);  // Drivers' threads block it.
    context.uc_mcontext.gregs[REG_EFL] |= single_step_flag;
    return true;
}

bool handle_step(const siginfo_t& info, ucontext_t& context) {
    const Lock lock;
    if (info.si_code != TRAP_TRACE || step.thread != gettid()) return false;
    step.thread = 0;
    context.uc_mcontext.gregs[REG_EFL] &= ~single_step_flag;
    if (step.had_blocked_steps) sigaddset(&context.uc_sigmask, SIGTRAP);
    if (step.read_page) {
        const auto read = read_trap_at(step.read_page);
        if (read != read_traps.end() && !read->forbidden.empty()) {
            protect(step.read_page, PROT_NONE);
        }
    } else if (trap.armed) {  // Unless the bytes have changed, that was a store to a neighbour.
        protect(trap.page, PROT_READ | PROT_WRITE);
        const bool has_written =
            std::memcmp(trap.before, trap.bytes.data(), trap.bytes.size()) != 0;
        if (has_written) trap.caught.take(context);
        trap.armed = !has_written && --trap.steps_left > 0 && protect(trap.page, PROT_READ);
    }
    return true;
}

// A signal that is not the trap's goes where it would have gone.
void on_signal(int number, siginfo_t* info, void* context) {
    const auto handle = number == SIGSEGV ? handle_fault : handle_step;
    if (handle(*info, *static_cast<ucontext_t*>(context))) return;

    const struct sigaction& before = number == SIGSEGV ? before_fault : before_step;
    const bool has_handler = before.sa_handler != SIG_DFL && before.sa_handler != SIG_IGN;
    if (!has_handler || (before.sa_flags & SA_RESETHAND)) signal(number, SIG_DFL);
    if (!has_handler) return void(raise(number));

    // The mask is as the kernel would have set it, since the handler may leave with a long jump.
    sigset_t blocked = before.sa_mask;
    if (!(before.sa_flags & SA_NODEFER)) sigaddset(&blocked, number);
    pthread_sigmask(SIG_BLOCK, &blocked, nullptr);
    if (before.sa_flags & SA_SIGINFO) {
        before.sa_sigaction(number, info, context);
    } else {
        before.sa_handler(number);
    }
}

bool install_handlers() {
    Dl_info own{};  // The handlers stay for good, so the library has to.
    if (dladdr(&trap, &own) != 0) dlopen(own.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE);
    backtrace(trap.caught.frames, 1);  // Its first call loads the unwinder, as no handler may.
    struct sigaction action {};
    action.sa_sigaction = on_signal;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART | SA_NODEFER;
    return sigaction(SIGSEGV, &action, &before_fault) == 0 &&
           sigaction(SIGTRAP, &action, &before_step) == 0;
}

}  // namespace

bool has_handlers() {
    static const bool installed = install_handlers();
    const auto is_ours = [](int number) {
        struct sigaction action {};
        return sigaction(number, nullptr, &action) == 0 && action.sa_sigaction == on_signal;
    };
    return installed && is_ours(SIGSEGV) && is_ours(SIGTRAP);
}

bool set_trap(std::span<std::byte> bytes) {
    const Lock lock;
    if (trap.in_use || step.thread != 0) return false;

    const std::size_t offset = reinterpret_cast<std::uintptr_t>(bytes.data()) % system_page_bytes;
    trap.page = bytes.data() - offset;
    trap.bytes = bytes.first(std::min(bytes.size(), system_page_bytes - offset));
    trap.steps_left = 50'000;
    trap.late_faults = 0;
    trap.caught = {};
    trap.in_use = trap.armed = protect(trap.page, PROT_READ);
    return trap.in_use;
}

Stack remove_trap() {
    CaughtStack caught;
    {
        const Lock lock;  // Nothing may allocate under it, since the heap can be trapped.
        protect(trap.page, PROT_READ | PROT_WRITE);
        trap.in_use = trap.armed = false;
        caught = trap.caught;
    }
    return caught.stack();
}

TrappedPages::TrappedPages(std::size_t size_bytes) {
    constexpr int access = PROT_READ | PROT_WRITE;
    void* const first = mmap(nullptr, size_bytes, access, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (first == MAP_FAILED) throw std::bad_alloc();
    void* const second = mremap(first, 0, size_bytes, MREMAP_MAYMOVE);  // Maps them once more.
    if (second == MAP_FAILED) {
        munmap(first, size_bytes);
        throw std::bad_alloc();
    }
    for_guard = static_cast<std::byte*>(first);
    for_program = static_cast<std::byte*>(second);
    std::list<ReadTrap> own{{{for_program, size_bytes}}};
    const Lock lock;
    read_traps.splice(read_traps.end(), own);
}

TrappedPages::~TrappedPages() {
    std::list<ReadTrap> own;
    const Lock lock;
    own.splice(own.end(), read_traps, read_trap_at(for_program));
    for (std::byte* view : {for_program, for_guard}) munmap(view, own.front().pages.size());
}

bool TrappedPages::forbid(std::vector<Range> ranges) {
    if (!ranges.empty() && !has_handlers()) return false;
    const Lock lock;
    ReadTrap& own = *read_trap_at(for_program);
    if (!own.forbidden.empty()) protect(for_program, PROT_READ | PROT_WRITE, own.pages.size());
    own.forbidden.swap(ranges);
    own.opened = {};
    own.steps_left = 256;
    return std::all_of(own.forbidden.begin(), own.forbidden.end(), [&](Range range) {
        const std::uint64_t begin = range.begin / system_page_bytes * system_page_bytes;
        return protect(for_program + begin, PROT_NONE, range.end - begin);
    });
}

Range TrappedPages::opened() const {
    const Lock lock;
    return read_trap_at(for_program)->opened;
}

void TrappedPages::forget_read() {
    const Lock lock;
    read_trap_at(for_program)->count = 0;
}

std::optional<TrappedPages::Read> TrappedPages::first_read() const {
    Read read;
    CaughtStack caught;
    {
        const Lock lock;
        const ReadTrap& own = *read_trap_at(for_program);
        if (own.count == 0) return std::nullopt;
        const bool is_spread = own.last_at - own.first_at > std::chrono::milliseconds(5);
        read = {own.offset, own.count >= (is_spread ? 3 : 32)};
        caught = own.caught;
    }
    read.stack = caught.stack();
    return read;
}

}  // namespace fif::guard

#endif
