#include "core/stack/trap.hpp"

#ifdef FIF_TRAP_WINDOWS

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <tlhelp32.h>

#include <algorithm>
#include <atomic>

// A driver's mapping is not ours to protect, so this uses the processor's first debug register. It
// raises an exception just after a store to one byte. Each thread has its own.
namespace fif::guard {
namespace {

constexpr DWORD64 first_register_bits = 0xF0003;  // In DR7, by Intel's manual, volume 3B.
constexpr DWORD64 on_store_to_byte = 0x10001;
constexpr DWORD64 first_register_hit = 1;  // In DR6.
constexpr DWORD max_frames = 48;

enum class State { unused, armed, catching, caught };

struct Trap {
    std::atomic<State> state = State::unused;
    std::atomic<std::byte*> watched = nullptr;  // By every thread, as far as we know.
    void* frames[max_frames]{};
    std::span<void*> caught;
} trap;

LONG CALLBACK on_exception(EXCEPTION_POINTERS* exception) {
    CONTEXT& context = *exception->ContextRecord;
    if (exception->ExceptionRecord->ExceptionCode != EXCEPTION_SINGLE_STEP ||
        (context.Dr6 & first_register_hit) == 0) {
        return EXCEPTION_CONTINUE_SEARCH;
    }
    State armed = State::armed;
    if (context.Dr0 == reinterpret_cast<DWORD64>(trap.watched.load()) &&
        trap.state.compare_exchange_strong(armed, State::catching)) {
        void** const end = trap.frames + CaptureStackBackTrace(0, max_frames, trap.frames, nullptr);
        trap.caught = {std::find(trap.frames, end, reinterpret_cast<void*>(context.Rip)), end};
        trap.state = State::caught;
    }
    // Listing the threads is slow, so lifting the trap leaves each to clear its own register here.
    trap.watched = nullptr;
    context.Dr6 = 0;
    context.Dr7 &= ~first_register_bits;
    context.ContextFlags |= CONTEXT_DEBUG_REGISTERS;
    return EXCEPTION_CONTINUE_EXECUTION;
}

bool install_handler() {
    HMODULE own = nullptr;  // The handler stays for good, so the library has to.
    return GetModuleHandleExW(
               GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
               reinterpret_cast<LPCWSTR>(&trap), &own) &&
           AddVectoredExceptionHandler(TRUE, on_exception);
}

// Nothing here may allocate or lock: the suspended thread could hold that lock.
void watch_in_thread(DWORD thread_id, const std::byte* byte) {
    const HANDLE thread = OpenThread(
        THREAD_SUSPEND_RESUME | THREAD_GET_CONTEXT | THREAD_SET_CONTEXT, FALSE, thread_id);
    if (!thread) return;
    const bool suspended =
        thread_id != GetCurrentThreadId() && SuspendThread(thread) != static_cast<DWORD>(-1);
    CONTEXT context{};
    context.ContextFlags = CONTEXT_DEBUG_REGISTERS;
    if (GetThreadContext(thread, &context)) {
        context.Dr0 = reinterpret_cast<DWORD64>(byte);
        context.Dr7 = (context.Dr7 & ~first_register_bits) | on_store_to_byte;
        SetThreadContext(thread, &context);
    }
    if (suspended) ResumeThread(thread);
    CloseHandle(thread);
}

void watch_in_every_thread(const std::byte* byte) {
    const HANDLE threads = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    if (threads == INVALID_HANDLE_VALUE) return;
    THREADENTRY32 entry{.dwSize = sizeof(THREADENTRY32)};
    for (BOOL more = Thread32First(threads, &entry); more; more = Thread32Next(threads, &entry)) {
        if (entry.th32OwnerProcessID == GetCurrentProcessId()) {
            watch_in_thread(entry.th32ThreadID, byte);
        }
    }
    CloseHandle(threads);
}

// Some virtual machines take the setting, and never raise the exception.
bool catches_a_store() {
    static std::byte probe;
    if (!set_trap({&probe, 1})) return false;
    std::atomic_ref(probe).store(std::byte{1});
    return !remove_trap().empty();
}

}  // namespace

std::string why_no_trap() {
    if (IsDebuggerPresent()) return "a debugger is attached";
    static const bool works = catches_a_store();
    return works ? "" : "the debug registers do not work on this machine";
}

bool set_trap(std::span<std::byte> bytes) {
    static const bool installed = install_handler();
    State unused = State::unused;
    if (!installed || !trap.state.compare_exchange_strong(unused, State::armed)) return false;
    if (trap.watched.exchange(bytes.data()) != bytes.data()) watch_in_every_thread(bytes.data());
    return true;
}

Stack remove_trap() {
    State armed = State::armed;
    if (trap.state.compare_exchange_strong(armed, State::unused)) return {};
    while (trap.state == State::catching) SwitchToThread();
    Stack stack(trap.caught.begin(), trap.caught.end());
    trap.state = State::unused;
    return stack;
}

}  // namespace fif::guard

#endif
