// The guard's settings, parsed and checked.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/basics.hpp"
#include "core/faults.hpp"

namespace fif::guard {

/// The calls from `first` to `last`, counted from 1.
struct When {
    std::uint64_t first = 1;
    std::uint64_t last = unbounded;

    bool includes(std::uint64_t call) const { return first <= call && call <= last; }
};

struct Injection {
    std::string call;
    Fault fault;
    When when;
    std::string spelling;
};

enum class Extent { real, zero, undefined };

struct Settings {
    bool strict = false;
    bool stress = false;
    std::uint64_t alignment = 256;
    std::vector<Injection> injections;
    bool rotate_images = false;
    std::vector<std::uint32_t> image_counts;
    Extent extent = Extent::real;
    When extent_when;
    std::string extent_spelling;
    std::chrono::milliseconds fence_grace{2000};
    bool stacks = true;
    std::uint64_t read_limit_mib = 4;
    std::string log_path;

    bool injects_into(std::string_view call) const;
    /// Null if none is due.
    const Injection* injection_for(std::string_view call, std::uint64_t call_number) const;
};

/// Its message names the variable, its value and what was expected.
struct BadSetting : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Gives a variable's value, or "" where it is not set.
using Environment = std::function<std::string(const char* name)>;

/// The real `Environment`.
std::string environment_value(const char* name);

/// By key: that of FIF_GUARD_ROTATE_IMAGES is "rotate_images".
using StoredSettings = std::map<std::string, std::string>;

/// A variable wins over a stored value. Throws `BadSetting`.
Settings read_settings(const Environment& environment, StoredSettings stored = {});

/// The lines `fif_guard.KEY = VALUE` of vk_layer_settings.txt, through which Vulkan Configurator
/// sets up layers. Throws `BadSetting`.
StoredSettings parse_settings_file(std::string contents, std::string_view prefix = "fif_guard.");
/// Those of the file that Khronos's layers would use, or none if there is no such file.
StoredSettings read_settings_file(const Environment& environment,
                                  std::string_view prefix = "fif_guard.");

}  // namespace fif::guard
