#include "launcher/process.hpp"

#include <algorithm>
#include <system_error>

#include "core/text.hpp"

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

namespace fif::guard {
namespace {

// The inverse of how the C runtime splits a command line: backslashes are doubled before a quote.
std::string quote(const std::string& argument) {
    std::string quoted = "\"";
    std::size_t backslashes = 0;
    for (const char letter : argument) {
        if (letter == '"') quoted.append(backslashes + 1, '\\');
        backslashes = letter == '\\' ? backslashes + 1 : 0;
        quoted += letter;
    }
    return quoted.append(backslashes, '\\') + '"';
}

// Ctrl-C reaches the program by itself, and the launcher has to outlive it.
BOOL WINAPI outlive_interrupt(DWORD) {
    return TRUE;
}

}  // namespace

Exit run_to_end(const std::vector<std::string>& command, const std::function<void()>& meanwhile) {
    std::string line = command[0];
    std::replace(line.begin(), line.end(), '/', '\\');  // CreateProcess would search PATH for a/b.
    line = quote(line);
    for (std::size_t i = 1; i < command.size(); ++i) line += ' ' + quote(command[i]);
    STARTUPINFOA startup{.cb = sizeof startup};
    PROCESS_INFORMATION process{};
    SetConsoleCtrlHandler(outlive_interrupt, TRUE);
    if (!CreateProcessA(nullptr, line.data(), nullptr, nullptr, TRUE, 0, nullptr, nullptr, &startup,
                        &process)) {
        throw std::system_error(static_cast<int>(GetLastError()), std::system_category(),
                                "cannot run " + command[0]);
    }
    DWORD code = 1;
    while (WaitForSingleObject(process.hProcess, 50) == WAIT_TIMEOUT) meanwhile();
    GetExitCodeProcess(process.hProcess, &code);
    CloseHandle(process.hThread);
    CloseHandle(process.hProcess);
    constexpr DWORD first_exception = 0xC0000000;
    const bool is_exception = code >= first_exception;
    return {.code = static_cast<int>(code),
            .ended_by = is_exception ? text("exception 0x", std::hex, code) : "",
            .has_crashed = is_exception,
            .was_stopped = code == static_cast<DWORD>(STATUS_CONTROL_C_EXIT)};
}

}  // namespace fif::guard

#else

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstring>

extern char** environ;

namespace fif::guard {
namespace {

std::atomic<pid_t> child = 0;
std::atomic<bool> was_stopped = false;

// A signal from the terminal has no sender, and reaches the program by itself.
void pass_on(int signal, siginfo_t* info, void*) {
    was_stopped = true;
    if (info->si_pid != 0 && child != 0) kill(child, signal);
}

// Blocks the signals, so that none is lost before the program's pid is known. Returns the old mask.
sigset_t catch_stop_signals() {
    sigset_t blocked;
    sigset_t before;
    sigemptyset(&blocked);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
        struct sigaction action {};
        sigaction(signal, nullptr, &action);
        if (action.sa_handler == SIG_IGN) continue;  // As under nohup. The program inherits that.
        action.sa_sigaction = pass_on;
        action.sa_flags = SA_SIGINFO;
        sigaction(signal, &action, nullptr);
        sigaddset(&blocked, signal);
    }
    sigprocmask(SIG_BLOCK, &blocked, &before);
    return before;
}

}  // namespace

Exit run_to_end(const std::vector<std::string>& command, const std::function<void()>&) {
    std::vector<char*> argv(command.size() + 1);
    for (std::size_t i = 0; i < command.size(); ++i) argv[i] = const_cast<char*>(command[i].data());

    const sigset_t mask = catch_stop_signals();
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &mask);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    pid_t pid = 0;
    const int error = posix_spawnp(&pid, argv[0], nullptr, &attributes, argv.data(), environ);
    posix_spawnattr_destroy(&attributes);
    if (error == 0) child = pid;
    sigprocmask(SIG_SETMASK, &mask, nullptr);
    if (error != 0) {
        throw std::system_error(error, std::generic_category(), "cannot run " + command[0]);
    }

    int status = 0;
    while (waitpid(pid, &status, 0) < 0) {
        if (errno != EINTR) throw std::system_error(errno, std::generic_category(), "waitpid");
    }
    child = 0;
    Exit exit{.code = WEXITSTATUS(status), .was_stopped = was_stopped};
    if (WIFSIGNALED(status)) {
        exit.code = 128 + WTERMSIG(status);
        exit.ended_by = text("signal ", WTERMSIG(status), " (", strsignal(WTERMSIG(status)), ")");
    }
    // By the code, since a shell script may stand between the launcher and the program.
    for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGILL, SIGFPE, SIGTRAP}) {
        exit.has_crashed |= exit.code == 128 + signal;
    }
    return exit;
}

}  // namespace fif::guard

#endif
