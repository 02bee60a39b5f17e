#include "support/process.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <ctime>
#include <regex>
#include <sstream>

const Outcome& Outcome::expect(int exit_code, std::initializer_list<std::string> words) const {
    INFO(command, "\n", out, err);
    CHECK(code == exit_code);
    for (const std::string& word : words) {
        CHECK_MESSAGE((out + err).find(word) != std::string::npos, "missing: ", word);
    }
    return *this;
}

const Outcome& Outcome::expect_clean(std::initializer_list<std::string> words) const {
    std::istringstream lines(err);
    for (std::string line; std::getline(lines, line);) {
        const bool is_clean =
            line.starts_with("guard: note:") || line.starts_with("guard: no findings");
        CHECK_MESSAGE(is_clean, command, "\n", line);
    }
    return expect(0, words);
}

const Outcome& Outcome::expect_all_checked() const {
    const std::regex old_validation(R"(\. Not watched: [^;]*validation before [\d.]+ can miss\n)");
    const std::string rest = std::regex_replace(err, old_validation, "");
    CHECK_MESSAGE(!std::regex_search(rest, std::regex("Not watched|Never |Ended in|nothing was")),
                  command, "\n", err);
    return expect_clean({"no findings"});
}

Process::Process(std::string command) : command_(std::move(command)) {
    const std::string script = fmt::format(
        "cd '{}' && exec env -u DISPLAY -u WAYLAND_DISPLAY -u VK_DRIVER_FILES XDG_RUNTIME_DIR='{}' "
        "VK_ICD_FILENAMES='{}' PATH='{}/bin':\"$PATH\" {} {} </dev/null >'{}' 2>'{}'",
        working_folder_.path(), logs_.path(), LAVAPIPE, BUILD_DIR, QUICK_START, command_,
        logs_ / "out", logs_ / "err");
    pid_ = fork();
    if (pid_ < 0) throw std::runtime_error("cannot start " + command_);
    if (pid_ == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
        _exit(127);
    }
}

Process::~Process() {
    // Politely at first, so that a server can remove its socket.
    if (running()) signal(SIGTERM);
    for (int tries = 0; tries < 200 && running(); ++tries) usleep(5000);
    if (!running()) return;
    signal(SIGKILL);
    waitpid(pid_, nullptr, 0);
}

void Process::signal(int number) const {
    kill(pid_, number);
}

bool Process::running() {
    int status = 0;
    if (!code_ && waitpid(pid_, &status, WNOHANG) == pid_) {
        code_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    }
    return !code_;
}

Outcome Process::wait() {
    wait_until("the end of " + command_, [&] { return !running(); });
    return {command_, *code_, out(), read_file(logs_ / "err")};
}

Outcome run(const std::string& command) {
    return Process(command).wait();
}

void wait_until(const std::string& what, const std::function<bool()>& condition) {
    const std::time_t deadline = std::time(nullptr) + 180;
    while (!condition()) {
        if (std::time(nullptr) > deadline) throw std::runtime_error("gave up waiting for " + what);
        usleep(5000);
    }
}
