#include "fif/options.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <algorithm>
#include <locale>
#include <sstream>

#include "base/platform.hpp"
#include "fif/error.hpp"

#ifdef FIF_HAS_GUARD
#include <fif_guard/flags.hpp>
#endif

namespace fif {
namespace {

// Stricter than CLI11's own conversion, which reads 010 as 8 and lets "nan" through a range.
template <typename Number>
Number parse_number(const std::string& flag, const std::string& text, Number low, Number high) {
    constexpr bool whole = std::is_integral_v<Number>;
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    Number value{};
    const size_t sign = std::is_signed_v<Number> && text.starts_with('-') ? 1 : 0;
    if (text.find_first_not_of(whole ? "0123456789" : "0123456789.", sign) != std::string::npos ||
        !(stream >> value) || !stream.eof() || value < low || value > high) {
        throw UsageError(fmt::format("{} takes a {}number from {} to {}, not '{}'.", flag,
                                     whole ? "whole " : "", low, high, text));
    }
    return value;
}

std::vector<double> parse_cpu_load(const std::string& list) {
    std::vector<double> loads_ms;
    std::istringstream stream(list + ',');
    for (std::string item; std::getline(stream, item, ',');) {
        loads_ms.push_back(parse_number("--cpu-load", item, 0.0, 1000.0));
    }
    return loads_ms;
}

VkPresentModeKHR parse_present_mode(const std::string& name) {
    for (const auto mode :
         {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR, VK_PRESENT_MODE_IMMEDIATE_KHR}) {
        if (name == present_mode_name(mode)) return mode;
    }
    throw UsageError(
        fmt::format("--present-mode takes fifo, mailbox or immediate, not '{}'.", name));
}

void add_flags(CLI::App& cli, Options& options, const Abilities& abilities) {
    cli.option_defaults()->take_last();
    const auto value = [&](const std::string& flag, const char* type, const std::string& help,
                           const std::function<void(const std::string&)>& store) {
        return cli.add_option_function<std::string>(flag, store, help)->type_name(type);
    };
    const auto number = [&]<typename T>(const char* flag, T& target, double low, double high,
                                        const char* help) {
        value(flag, "N", fmt::format("{} ({} to {}; default {})", help, T(low), T(high), target),
              [=, &target](auto& text) { target = parse_number(flag, text, T(low), T(high)); });
    };
    const auto word = [&](const char* flag, const char* type, std::string& target,
                          const char* help) {
        value(flag, type, help, [=, &target](auto& text) {
            if (text.empty()) throw UsageError(fmt::format("{} needs a {}.", flag, type));
            target = text;
        });
    };

    value("--frames", "N", "Stop after N frames, each 1/60 s after the last", [&](auto& text) {
        options.frames = parse_number<uint64_t>("--frames", text, 1, 1'000'000'000);
    });
    cli.add_flag("--headless", options.headless, "Draw off screen, with no window or display");
    cli.add_flag("--overlay,!--no-overlay", options.overlay,
                 "Show the CPU's and GPU's work; the default in a window without --frames");
    word("--screenshot", "FILE", options.screenshot, "Save the last frame as a PNG");
    word("--capture", "DIR", options.capture, "Save every frame, as frame_0000.png and so on");
    number("--width", options.size.width, 1, 16384, "Width in pixels");
    number("--height", options.size.height, 1, 16384, "Height in pixels");
    value("--present-mode", "MODE", "fifo (default), mailbox or immediate",
          [&](auto& text) { options.present_mode = parse_present_mode(text); });
    if (abilities.max_frames_in_flight > 1) {
        number("--frames-in-flight", options.frames_in_flight, 1, abilities.max_frames_in_flight,
               "Frames that the CPU and GPU work on at once");
    } else {
        const char* why =
            "--frames-in-flight can only be 1 here; chapters 02 and later allow more.";
        value("--frames-in-flight", "N", "", [=](auto& text) {
            if (text != "1") throw UsageError(why);
        })->group("");
    }
    if (abilities.max_objects > 0) {
        number("--objects", options.objects, 1, abilities.max_objects, "Cubes to draw");
    }
    value("--cpu-load", "MS[,MS...]", "Extra CPU time in each update (0 to 1000); a list repeats",
          [&](auto& text) { options.cpu_load_ms = parse_cpu_load(text); });
    number("--gpu-load", options.gpu_load, 0, 50'000, "Rounds of extra GPU work per pixel");
    word("--texture", "FILE", options.texture, "Your own PNG, JPEG, BMP or TGA image");
    word("--gpu", "INDEX|NAME", options.gpu, "The GPU to use; by default a discrete one");
    cli.add_flag("--list-gpus", options.list_gpus, "List the GPUs and exit");
    const auto validate = [&](int64_t on) { options.validate = on > 0; };
    const char* about = "Khronos validation; on by default where it is installed";
    cli.add_flag_function("--validate,!--no-validate", validate, about)->take_last();
    cli.add_flag("--validate-submits")
        ->description("--validate, and check for hazards between submits");
    cli.add_flag("--guard", options.guard,
                 "Report CPU writes to data that a frame in flight reads");
    cli.add_flag("--strict", options.strict,
                 "--guard, and simulate the strictest GPU that Vulkan allows");
#ifdef FIF_HAS_GUARD
    guard::add_flags(cli, options.layer_variables);
#else  // Its settings then stand for --guard, which says why it cannot.
    cli.add_option("--alignment,--inject,--image-counts,--extent,--fence-grace,--read-limit")
        ->each([&](const std::string&) { options.guard = true; })
        ->group("");
    cli.add_flag("--rotate-images,--no-stacks", options.guard)->group("");
#endif
    word("--report", "FILE", options.report, "Write the run's figures as JSON");
    word("--trace", "FILE", options.trace, "Write CPU and GPU timelines in Chrome's trace format");
    cli.set_version_flag("--version", options.program + " (Frames in Flight) " FIF_VERSION);

    cli.option_defaults()->group("This program's own");
    for (const Flag& flag : abilities.flags) {
        const auto add = [&]<typename T>(T* target) {
            if constexpr (std::is_same_v<T, bool>) {
                cli.add_flag(flag.name, *target, flag.help);
            } else if constexpr (std::is_same_v<T, std::string>) {
                word(flag.name, "TEXT", *target, flag.help);
            } else {
                number(flag.name, *target, flag.low, flag.high, flag.help);
            }
        };
        try {
            std::visit(add, flag.value);
        } catch (const CLI::ConstructionError&) {
            throw Error(
                fmt::format("The program cannot have a flag called {}: that name is taken, or "
                            "malformed.\nGive the flag another name.",
                            flag.name));
        }
    }
    if (!cli.get_option_no_throw("--objects")) {
        const char* why = "--objects is for the cubes of chapters 06 to 09.";
        value("--objects", "N", "", [=](auto&) { throw UsageError(why); })->group("");
    }
}

}  // namespace

std::optional<Options> parse_options(int argc, const char* const* argv,
                                     const Abilities& abilities) {
    Options options;
    options.program = to_path(argv[0]).stem().string();
    options.frames_in_flight = std::min(options.frames_in_flight, abilities.max_frames_in_flight);
    options.objects = std::min(options.objects, abilities.max_objects);

    CLI::App cli("Drag to orbit, Space to pause, T for the overlay, Esc to quit.", options.program);
    cli.footer("Exit codes: 0 fine, 1 failed, 2 wrong usage, 3 validation or guard finding.");
    add_flags(cli, options, abilities);
    try {
        cli.parse(argc, argv);
    } catch (const CLI::Success& answer) {
        cli.exit(answer);
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        throw UsageError(error.what());
    }
    if (cli.count("--overlay") == 0) options.overlay = !options.headless && options.frames == 0;
    options.strict = options.strict || cli.count("--alignment") > 0;
    options.guard = options.guard || options.strict || !options.layer_variables.empty();
    if (cli.count("--validate-submits") > 0) {
        options.validate = options.validate.value_or(true);
        options.layer_variables["VK_LAYER_ENABLES"] =
            "VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT";
        // Newer layers need this in its place, or they overlook what a shader reads and writes.
        options.layer_variables["VK_KHRONOS_VALIDATION_SYNCVAL_SHADER_ACCESSES_HEURISTIC"] = "1";
    }
    return options;
}

const char* present_mode_name(VkPresentModeKHR mode) {
    if (mode == VK_PRESENT_MODE_MAILBOX_KHR) return "mailbox";
    return mode == VK_PRESENT_MODE_IMMEDIATE_KHR ? "immediate" : "fifo";
}

}  // namespace fif
