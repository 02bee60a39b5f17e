// The guard's settings as flags, the same for the launcher and for a program that enables the
// layer.
#pragma once

#include <CLI/CLI.hpp>

namespace fif::guard {

/// What is wrong with that value for the variable, such as "=48: expected a power of two", or "".
std::string why_invalid(const std::string& variable, const std::string& value);

/// Each flag stands for a variable, and stores its value in `variables`. For a value that the layer
/// would refuse, parsing the command line throws `CLI::ValidationError`.
inline void add_flags(CLI::App& app, std::map<std::string, std::string>& variables) {
    constexpr const char* group = "The guard's settings";
    const auto flag = [&](const char* name, const char* variable, const char* value,
                          const char* help) {
        const auto store = [=, &variables] { variables[variable] = value; };
        app.add_flag_callback(name, store, help)->group(group);
    };
    const auto option = [&](const std::string& name, const char* value_name, const char* variable,
                            const char* help) {
        const auto store = [=, &variables](const std::string& value) {
            const std::string why = value.empty() ? " needs a value" : why_invalid(variable, value);
            if (!why.empty()) throw CLI::ValidationError(name + why);
            variables[variable] = value;
        };
        CLI::Option* added = app.add_option_function<std::string>(name, store, help);
        return added->type_name(value_name)->group(group);
    };
    option("--alignment", "BYTES", "FIF_GUARD_ALIGNMENT",
           "--strict, with this alignment in place of 256");
    option("--inject", "CALL:RESULT@WHEN", "FIF_GUARD_INJECT",
           "Make calls fail, such as vkQueuePresentKHR:out_of_date@3")
        ->join(',');
    flag("--rotate-images", "FIF_GUARD_ROTATE_IMAGES", "1",
         "Return the swapchain's images in a fixed, irregular order");
    option("--image-counts", "N,N...", "FIF_GUARD_IMAGE_COUNTS",
           "The number of images in each new swapchain");
    option("--extent", "KIND[@WHEN]", "FIF_GUARD_EXTENT",
           "Report a zero or an undefined extent for the surface");
    option("--fence-grace", "MS", "FIF_GUARD_FENCE_GRACE_MS",
           "How long to wait for a fence that was not submitted (default 2000)");
    option("--read-limit", "MIB", "FIF_GUARD_READ_LIMIT_MIB",
           "Mapped memory to watch in full for a submit; more is sampled (default 4)");
    flag("--no-stacks", "FIF_GUARD_STACKS", "0", "Do not trap a racing write to get its stack");
}

}  // namespace fif::guard
