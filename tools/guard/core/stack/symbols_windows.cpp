#include "core/stack/trap.hpp"

#ifdef FIF_TRAP_WINDOWS

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <dbghelp.h>

#include <mutex>
#include <optional>

#include "core/text.hpp"

namespace fif::guard {
namespace {

// Calls a function of DbgHelp by name, or gives 0. Arguments need their exact types. The library is
// loaded only now, and from the system: a program's own copy may be too old, as MinGW's header is.
template <class... Args>
DWORD dbghelp(const char* name, Args... args) {
    static const HMODULE library =
        LoadLibraryExW(L"dbghelp.dll", nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
    void* const function =
        library ? reinterpret_cast<void*>(GetProcAddress(library, name)) : nullptr;
    return function ? reinterpret_cast<DWORD(WINAPI*)(Args...)>(function)(args...) : 0;
}

// With a handle of our own, which keeps us apart from the program's use of DbgHelp.
HANDLE open_session() {
    const HANDLE process = OpenProcess(PROCESS_ALL_ACCESS, FALSE, GetCurrentProcessId());
    dbghelp("SymSetOptions", dbghelp("SymGetOptions") | SYMOPT_LOAD_LINES | SYMOPT_DEFERRED_LOADS);
    dbghelp("SymInitialize", process, ".", TRUE);  // Given a path, it asks no symbol server.
    return process;
}

// `inlined` picks one of the calls that were inlined there. Without it, the function around them.
std::string describe_call(HANDLE session, DWORD64 address, std::optional<DWORD> inlined) {
    SYMBOL_INFO_PACKAGE symbol{};
    symbol.si.SizeOfStruct = sizeof symbol.si;
    symbol.si.MaxNameLen = MAX_SYM_NAME;
    DWORD64 from_symbol = 0;
    const bool named = inlined ? dbghelp("SymFromInlineContext", session, address, *inlined,
                                         &from_symbol, &symbol.si)
                               : dbghelp("SymFromAddr", session, address, &from_symbol, &symbol.si);
    // With no symbols, DbgHelp gives the nearest export, which may well be another function.
    const bool is_sure = named && (symbol.si.Flags & SYMFLAG_EXPORT) == 0;
    const std::string name = is_sure ? text(&symbol.si.Name[0], " ") : "";

    IMAGEHLP_LINE64 line{.SizeOfStruct = sizeof(IMAGEHLP_LINE64)};
    DWORD from_line = 0;
    const bool placed = inlined
                            ? dbghelp("SymGetLineFromInlineContext", session, address, *inlined,
                                      DWORD64{0}, &from_line, &line)
                            : dbghelp("SymGetLineFromAddr64", session, address, &from_line, &line);
    if (placed) return text(name, line.FileName, ":", line.LineNumber);

    IMAGEHLP_MODULE64 image{.SizeOfStruct = sizeof(IMAGEHLP_MODULE64)};
    if (!dbghelp("SymGetModuleInfo64", session, address, &image)) {
        return text("0x", std::hex, address);
    }
    return text(name, "(", image.ModuleName, "+0x", std::hex, address - image.BaseOfImage, ")");
}

}  // namespace

std::vector<std::string> describe_frame(void* return_address) {
    static std::mutex mutex;  // DbgHelp is for one thread at a time.
    const std::lock_guard lock(mutex);
    static const HANDLE session = open_session();

    // One byte back is inside the call, or the store, and not in the line after it.
    const DWORD64 address = reinterpret_cast<DWORD64>(return_address) - 1;
    DWORD context = 0;
    DWORD frame = 0;
    DWORD inlined = dbghelp("SymAddrIncludeInlineTrace", session, address);
    if (inlined > 0 && !dbghelp("SymQueryInlineTrace", session, address, DWORD{0}, address, address,
                                &context, &frame)) {
        inlined = 0;
    }
    std::vector<std::string> calls;
    for (DWORD i = 0; i < inlined; ++i) {
        calls.push_back(describe_call(session, address, context + i));
    }
    calls.push_back(describe_call(session, address, std::nullopt));
    return calls;
}

}  // namespace fif::guard

#endif
