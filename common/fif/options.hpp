#pragma once

#include <vulkan/vulkan.h>

#include <map>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace fif {

/// A command-line flag that the program adds. Its default is what `value` points to at the start.
struct Flag {
    const char* name;  ///< Such as "--speed".
    std::variant<bool*, int*, uint32_t*, float*, double*, std::string*> value;
    const char* help = "";
    double low = 0, high = 1'000'000;  ///< The range of a number.
};

/// What a program supports. This decides which flags it accepts, and what it requires of the GPU.
struct Abilities {
    uint32_t max_frames_in_flight = 1;
    uint32_t max_objects = 0;  ///< 0 for a scene that has no --objects.
    bool buffer_device_address = false;
    /// A pNext chain of feature structs. It may also enable features that `common` enables.
    void* features = nullptr;
    std::span<const char* const> extensions{};  ///< Device extensions.
    VkQueueFlags second_queue = 0;              ///< What Device::second_queue() must support.
    bool second_queue_optional = false;         ///< Whether the graphics queue may replace it.
    std::span<const Flag> flags{};
};

/// The command line. An empty string means that the flag was not given.
struct Options {
    std::string program;  ///< The executable's name.
    uint64_t frames = 0;  ///< 0 runs until the reader quits.
    uint32_t frames_in_flight = 2;
    uint32_t objects = 125;
    bool headless = false;
    VkExtent2D size{1280, 720};
    VkPresentModeKHR present_mode = VK_PRESENT_MODE_FIFO_KHR;
    std::vector<double> cpu_load_ms;
    uint32_t gpu_load = 0;
    std::string texture, screenshot, capture, report, trace, gpu;
    bool list_gpus = false;
    std::optional<bool> validate;  ///< Unset: validate if the layer is installed.
    bool guard = false;
    bool strict = false;
    bool overlay = false;  ///< Whether the overlay of CPU and GPU work is shown at the start.
    std::map<std::string, std::string> layer_variables;  ///< Set before the layers are loaded.

    bool saves_pictures() const { return !screenshot.empty() || !capture.empty(); }
};

/// Returns no value if it printed the text for --help or --version. Throws UsageError.
std::optional<Options> parse_options(int argc, const char* const* argv, const Abilities& abilities);

/// The name that --present-mode gives to a mode.
const char* present_mode_name(VkPresentModeKHR mode);

}  // namespace fif
