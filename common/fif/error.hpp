#pragma once

#include <vulkan/vulkan.h>

#include <stdexcept>
#include <vector>

namespace fif {

/// The exit codes of every executable.
enum ExitCode { exit_fine = 0, exit_failed = 1, exit_usage = 2, exit_finding = 3 };

/// A failure whose message tells the reader what happened and what to try.
struct Error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A command line that is wrong on every machine.
struct UsageError : Error {
    using Error::Error;
};

/// Throws an Error that names the call, its result, its file and line, and what to try.
[[noreturn]] void fail_call(VkResult result, const char* call, const char* file, int line);

inline void check(VkResult result, const char* call, const char* file, int line) {
    if (result != VK_SUCCESS) fail_call(result, call, file, line);
}

/// Wrap each call that returns a VkResult. It is a macro so that the error can name the call.
#define FIF_CHECK(call) ::fif::check((call), #call, __FILE__, __LINE__)

/// The same with a name that you give, such as for a call through a function pointer.
#define FIF_CHECK_AS(name, result) ::fif::check((result), name, __FILE__, __LINE__)

/// Calls a Vulkan query twice: first for the count, and then for the items. It starts again if the
/// list grows between the two calls.
template <typename Item, typename Query>
std::vector<Item> enumerate(const char* call, Query query) {
    std::vector<Item> items;
    VkResult result = VK_INCOMPLETE;
    while (result == VK_INCOMPLETE) {
        uint32_t count = 0;
        check(query(&count, nullptr), call, __FILE__, __LINE__);
        items.resize(count);
        result = count == 0 ? VK_SUCCESS : query(&count, items.data());
        items.resize(count);
    }
    check(result, call, __FILE__, __LINE__);
    return items;
}

/// `FIF_ENUMERATE(VkPhysicalDevice, vkEnumeratePhysicalDevices, instance)` returns a vector.
#define FIF_ENUMERATE(Item, function, ...) \
    ::fif::enumerate<Item>(#function,      \
                           [&](uint32_t* n, auto p) { return function(__VA_ARGS__, n, p); })

}  // namespace fif
