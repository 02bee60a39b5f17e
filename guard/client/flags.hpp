// The guard's settings as flags, the same for the launcher and for the chapters.
#pragma once

#include <CLI/CLI.hpp>

#include "core/settings.hpp"

namespace fif::guard {

/// Each flag stands for a variable, and stores its value in `variables`. The layer's own parser
/// checks that first, so parsing the command line can throw `BadSetting`.
inline void add_flags(CLI::App& app, std::map<std::string, std::string>& variables) {
    constexpr const char* group = "The guard's settings";
    const auto flag = [&](const char* name, const char* variable, const char* value,
                          const char* help) {
        const auto store = [=, &variables] { variables[variable] = value; };
        app.add_flag_callback(name, store, help)->group(group);
    };
    const auto option = [&](const std::string& name, const char* value_name,
                            const std::string& variable, const char* help) {
        const auto store = [=, &variables](const std::string& value) {
            if (value.empty()) throw BadSetting(name + " needs a value");
            try {
                read_settings([&](const char* asked) { return asked == variable ? value : ""; });
            } catch (const BadSetting& error) {  // It starts with the variable's name.
                throw BadSetting(name + (error.what() + variable.size()));
            }
            variables[variable] = value;
        };
        CLI::Option* added = app.add_option_function<std::string>(name, store, help);
        return added->type_name(value_name)->group(group);
    };
    option("--alignment", "BYTES", "FIF_GUARD_ALIGNMENT", "--strict, with this in place of 256");
    option("--inject", "CALL:RESULT@WHEN", "FIF_GUARD_INJECT",
           "Make calls fail, such as vkQueuePresentKHR:out_of_date@3")
        ->join(',');
    flag("--rotate-images", "FIF_GUARD_ROTATE_IMAGES", "1",
         "Hand out the swapchain's images in turn");
    option("--image-counts", "N,N...", "FIF_GUARD_IMAGE_COUNTS",
           "The number of images in each new swapchain");
    option("--extent", "KIND[@WHEN]", "FIF_GUARD_EXTENT",
           "Report a zero or an undefined extent for the surface");
    option("--fence-grace", "MS", "FIF_GUARD_FENCE_GRACE_MS",
           "How long a wait may go on for a fence that is not submitted (2000)");
    option("--read-limit", "MIB", "FIF_GUARD_READ_LIMIT_MIB",
           "How much mapped memory to watch for a submit before sampling it (4)");
    flag("--no-stacks", "FIF_GUARD_STACKS", "0", "Do not trap a racing write to get its stack");
}

}  // namespace fif::guard
