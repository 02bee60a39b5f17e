#include "core/stack/trap.hpp"

#ifdef FIF_TRAP_LINUX

#include <dlfcn.h>
#include <link.h>
#include <unwind.h>

#include <cstdio>
#include <filesystem>

#include "core/text.hpp"

namespace fif::guard {
namespace {

std::string shell_word(const std::string& word) {
    std::string quoted = "'";
    for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
    return quoted + "'";
}

// Both tools print a function and then its place, on two lines, from the innermost call outwards.
std::stringstream ask_symboliser(const std::string& module, std::uintptr_t offset) {
    const std::string query = text(" -Cfi -e ", shell_word(module), " 0x", std::hex, offset);
    const std::string command =
        "exec 2>/dev/null </dev/null; unset DEBUGINFOD_URLS LD_PRELOAD; "
        "llvm-addr2line" +
        query + " || addr2line" + query;
    std::stringstream answer;
    if (std::FILE* pipe = popen(command.c_str(), "re")) {
        for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;) answer << char(letter);
        pclose(pipe);
    }
    return answer;
}

// For a function whose symbol was stripped, the tools can give the last symbol before it. The
// unwinder's tables still say where the function starts, and its own symbol cannot start earlier.
bool is_own_name(const std::string& name, void* return_address, const std::string& module,
                 std::uintptr_t base) {
    const auto start = std::uintptr_t(_Unwind_FindEnclosingFunction(return_address));
    std::string name_before;
    return start != 0 && std::getline(ask_symboliser(module, start - 1 - base), name_before) &&
           name_before != name;
}

}  // namespace

std::vector<std::string> describe_frame(void* return_address) {
    Dl_info symbol{};
    link_map* loaded = nullptr;
    if (!dladdr1(return_address, &symbol, reinterpret_cast<void**>(&loaded), RTLD_DL_LINKMAP)) {
        return {text(return_address, " (code that was generated at run time)")};
    }
    std::error_code ignored;
    const std::string module =
        *loaded->l_name ? loaded->l_name
                        : std::filesystem::read_symlink("/proc/self/exe", ignored).string();
    // One byte back is inside the call, or the store, and not in the line after it.
    const auto offset = reinterpret_cast<std::uintptr_t>(return_address) - 1 - loaded->l_addr;
    const std::string raw = text("(", module, "+0x", std::hex, offset, ")");

    std::vector<std::string> calls;
    std::stringstream answer = ask_symboliser(module, offset);
    for (std::string name, place; std::getline(answer, name) && std::getline(answer, place);) {
        const bool placed =
            !place.starts_with("??") && !place.ends_with(":?") && !place.ends_with(":0");
        place = placed ? place.substr(0, place.find(" (discriminator")) : raw;
        const bool named =
            name != "??" && (placed || is_own_name(name, return_address, module, loaded->l_addr));
        calls.push_back(named ? text(name, " ", place) : place);
    }
    return calls.empty() ? std::vector{raw} : calls;
}

}  // namespace fif::guard

#endif
