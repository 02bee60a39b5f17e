// fif_guard: runs any Vulkan program under the guard, and exits with 3 on a finding.
#include <vulkan/vulkan_core.h>

#include <iostream>

#include "core/output.hpp"
#include "core/settings.hpp"
#include "core/stress.hpp"
#include "fif_guard/flags.hpp"
#include "fif_guard/layers.hpp"
#include "launcher/process.hpp"
#include "launcher/run_folder.hpp"

namespace fif::guard {
namespace {

enum ExitCode { fine = 0, failed = 1, wrong_usage = 2, found_something = 3, incomplete = 4 };

constexpr const char* usage = "Usage: fif_guard [OPTIONS] -- PROGRAM [ARGUMENTS...]\n";

struct Help : CLI::Formatter {
    std::string make_usage(const CLI::App*, std::string) const override { return usage; }
};

void list_calls() {
    for (const InjectableCall& call : injectable_calls) {
        std::cout << call.name << ':';
        for (std::size_t i = 0; i < std::size(fault_names); ++i) {
            if (call.can_return(static_cast<Fault>(i))) std::cout << ' ' << fault_names[i];
        }
        std::cout << '\n';
    }
    throw CLI::Success();
}

void require(const Layer& layer) {
    if (!make_findable(layer)) throw std::runtime_error(why_not_found(layer));
}

// Each version of validation has its own names for these, and the newest object to the oldest's.
void enable_synchronization_checks(std::uint32_t version) {
    // From 1.3.280 on, it checks across submits unasked. This can go with the versions before.
    if (version < VK_MAKE_API_VERSION(0, 1, 3, 280)) {
        for (const char* name :
             {"VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT",
              "VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT"}) {
            prepend_to("VK_LAYER_ENABLES", name);
        }
    }
    // The last finds two render pass instances that use one attachment with no barrier between.
    // Validation leaves it off while Khronos discusses the specification's wording. As that stands,
    // rasterization order holds only within a subpass, so nothing else orders the two.
    for (const char* variable :
         {"VK_KHRONOS_VALIDATION_VALIDATE_SYNC",
          "VK_KHRONOS_VALIDATION_SYNCVAL_SHADER_ACCESSES_HEURISTIC",
          "VK_KHRONOS_VALIDATION_SYNCVAL_LOAD_OP_AFTER_STORE_OP_VALIDATION"}) {
        if (environment_value(variable).empty()) set_environment(variable, "true");
    }
}

// For the program that is started next.
void enable_layers(bool with_validation) {
    require(guard_layer);
    const std::uint32_t validation_version = with_validation ? layer_version(validation_layer) : 0;
    if (validation_version == 0) return prepend_to("VK_INSTANCE_LAYERS", guard_layer.name);
    enable_synchronization_checks(validation_version);
    // Validation must lie between the listener and the guard. From 1.3.234 on, a loader may ignore
    // the order of the list, but keeps that of a meta-layer. The oldest refuse our meta-layer,
    // since its parts are for different versions of Vulkan.
    std::uint32_t loader_version = 0;
    vkEnumerateInstanceVersion(&loader_version);
    if (loader_version >= VK_MAKE_API_VERSION(0, 1, 3, 234)) {
        require(validated_guard_layer);
        prepend_to("VK_INSTANCE_LAYERS", validated_guard_layer.name);
    } else {
        require(listener_layer);
        for (const char* name : {guard_layer.name, validation_layer, listener_layer.name}) {
            prepend_to("VK_INSTANCE_LAYERS", name);
        }
    }
}

// For a finding that only the launcher can make. The message starts with "[ID]".
void add_finding(Tally& tally, const std::string& message) {
    std::cerr << "guard: " << message << '\n';
    ++tally.findings;
    tally.headlines.insert(first_line(message));
}

// A program that exits with a code of its own, after the swapchain worked again, was not stopped
// by the step. A crash may come a few frames after its cause.
void blame_open_step(Tally& tally, const std::string& program, const Exit& exit) {
    const StressStep* step = tally.open_step();
    if (!step || (tally.open_faults == 0 && !exit.has_crashed)) return;
    const char* fix = tally.findings > 0
                          ? "an earlier finding may be the cause: fix it, and run the program again"
                          : step->fix;
    add_finding(
        tally, text("[ended-in-stress] ", program, " failed after ", step->name, "\n  fix: ", fix));
}

int run(const std::vector<std::string>& command, const Settings& settings, bool with_validation,
        bool require_coverage) {
    RunFolder folder;
    set_environment(launcher_variable, folder.path.string());
    const Exit exit = run_to_end(command, [&] { std::cerr << folder.new_messages(); });
    std::cerr << folder.new_messages();

    const std::string& program = command.front();
    if (!exit.ended_by.empty()) {
        std::cerr << "guard: note: " << program << " was ended by " << exit.ended_by << '\n';
    }
    Tally tally = folder.tally();
    if (!folder.is_intact()) {
        std::cerr << "guard: error: there is no verdict, because findings may have been lost: "
                  << folder.path.string() << " was deleted, or could not be written\n";
        return tally.findings > 0 ? found_something : failed;
    }
    if (tally.instances == 0) {
        std::cerr << "guard: error: nothing was checked, because " << program
                  << " created no Vulkan instance with the guard in it\n";
        return require_coverage ? incomplete : exit.code == fine ? failed : exit.code;
    }
    for (const std::string& suspicion : tally.suspicions) add_finding(tally, suspicion);
    const bool has_failed = exit.code != fine && exit.code != found_something && !exit.was_stopped;
    if (has_failed) blame_open_step(tally, program, exit);
    const bool lacks_validation = with_validation && tally.validated_instances < tally.instances;
    const bool is_broken = lacks_validation && layer_version(validation_layer) != 0;
    if (is_broken) {
        std::cerr << "guard: error: Khronos validation is installed, but it did not load. Set "
                     "VK_LOADER_DEBUG=error,warn for the reason, or pass --no-validate\n";
    }
    if (lacks_validation) {
        tally.gaps.insert(text("barriers and the strict device's limits, since validation ",
                               is_broken ? "did not load" : "is not installed"));
    }

    // A program's messenger may have kept the findings in a buffer that was never flushed.
    if (!tally.headlines.empty()) std::cerr << "guard: the first line of each finding:\n";
    for (const std::string& headline : tally.headlines) std::cerr << "  " << headline << '\n';
    std::cerr << tally.verdict(settings);
    if (has_failed && tally.page_traps > 0) {
        std::cerr << ". The program failed, and the guard may be the cause, since it protected "
                     "pages of mapped memory: try --no-stacks";
    }
    std::cerr << '\n';
    if (tally.findings > 0) return found_something;
    if (require_coverage && !tally.is_complete(settings)) return incomplete;
    return is_broken && exit.code == fine ? failed : exit.code;
}

int launch(int argc, char** argv) {
    CLI::App app("Runs a Vulkan program under the guard layer.", "fif_guard");
    app.formatter(std::make_shared<Help>());
    app.footer(
        "WHEN says which calls, counted from 1: N, N-M, or N- for N and all later calls.\n"
        "Exits with 3 on a finding, 2 on wrong usage, 1 if the guard could not work,\n"
        "4 if --require-coverage is not met, and otherwise with the program's exit code.");
    std::map<std::string, std::string> variables;
    app.add_flag_callback(
        "--stress", [&] { variables["FIF_GUARD_STRESS"] = "1"; },
        "Run every check: --strict, --rotate-images, and a series of window events");
    app.add_flag_callback(
        "--strict", [&] { variables["FIF_GUARD_STRICT"] = "1"; },
        "Simulate the strictest device that Vulkan allows, under Khronos validation");
    add_flags(app, variables);
    bool no_validate = false;
    app.add_flag("--no-validate", no_validate, "Leave Khronos validation out of --strict");
    bool require_coverage = false;
    app.add_flag("--require-coverage", require_coverage, "Exit with 4 if anything was not watched");
    app.add_flag_callback("--list-calls", list_calls, "List what --inject can do, and exit");
    app.set_version_flag("--version", "fif_guard " FIF_GUARD_VERSION);

    // What follows "--" is the program's, whatever it looks like.
    char** const end = argv + argc;
    char** const dashes = std::find(argv, end, std::string_view("--"));
    try {
        app.parse(static_cast<int>(dashes - argv), argv);
        if (end - dashes < 2) throw CLI::RequiredError("-- PROGRAM");
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() == 0) return app.exit(error);
        std::cerr << "guard: error: " << error.what() << '\n'
                  << usage << "See --help for the options.\n";
        return wrong_usage;
    }
    for (const auto& [name, value] : variables) set_environment(name.c_str(), value);
    const Settings settings =
        read_settings(environment_value, read_settings_file(environment_value));
    const bool with_validation = settings.strict && !no_validate;
    enable_layers(with_validation);
    return run({dashes + 1, end}, settings, with_validation, require_coverage);
}

}  // namespace
}  // namespace fif::guard

int main(int argc, char** argv) {
    using namespace fif::guard;
    try {
        return launch(argc, argv);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "guard: error: %s\n", error.what());
        return dynamic_cast<const BadSetting*>(&error) ? wrong_usage : failed;
    }
}
