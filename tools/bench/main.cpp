// Measures the chapters side by side. docs/measurements.md explains the method.
#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <future>
#include <thread>

#include "base/output_file.hpp"
#include "base/platform.hpp"
#include "bench/charts.hpp"
#include "bench/drivers.hpp"
#include "bench/machine.hpp"
#include "bench/plan.hpp"
#include "bench/runner.hpp"
#include "bench/tables.hpp"
#include "fif/error.hpp"

namespace {

struct Settings {
    std::string output = "bench";
    std::string gpu;
    int rounds = 5;
    bool quick = false;
    bool real_drivers = false;
};

bench::Results empty_results(const Settings& settings) {
    return {.processor = bench::processor_name(),
            .cores = std::thread::hardware_concurrency(),
            .width = settings.quick ? 64 : 320,
            .height = settings.quick ? 36 : 180,
            .rounds = settings.quick ? 1 : settings.rounds};
}

// Round by round, so that whatever else the machine is doing falls on all cases alike.
void run_rounds(bench::Results& results, bench::Runner& runner) {
    for (int round = 0; round < results.rounds; ++round) {
        fmt::print(stderr, "Round {} of {} ", round + 1, results.rounds);
        bench::run_round(results.rows, round, std::ref(runner));
        fmt::print(stderr, "\n");
    }
}

bench::Results measure(const Settings& settings) {
    bench::Results results = empty_results(settings);
    // Lavapipe would take every core, and then measure only how it shares them with the chapter.
    // With no threads of its own it draws on the queue's thread. Other drivers ignore this.
    if (!std::getenv("LP_NUM_THREADS")) {
        fif::set_environment("LP_NUM_THREADS", std::to_string(std::max(results.cores, 2U) - 2));
    }

    const bench::AwakeCores awake;
    if (awake.active()) results.processor += " (virtual)";

    bench::Runner runner(settings.gpu, results.width, results.height);
    fmt::print(stderr, "Choosing the GPU's load ");
    const auto [gpu_load, scale, long_enough] = results.calibration =
        bench::calibrate(std::ref(runner));
    results.device = runner.device();
    if (runner.software_device()) results.driver_threads = std::getenv("LP_NUM_THREADS");
    fmt::print(stderr, " --gpu-load {} at {} by {}, on {}\n", gpu_load, scale * results.width,
               scale * results.height, results.device);
    if (!long_enough) fmt::print(stderr, "warning: {}\n", bench::too_fast_warning());

    results.rows = bench::plan(results.calibration, settings.quick);
    run_rounds(results, runner);
    return results;
}

void publish(const bench::Results& results, const std::string& folder) {
    const auto table = [&](const char* name, const char* heading, const std::string& markdown) {
        fmt::print("\n{}\n\n{}", heading, markdown);
        fif::write_file(fmt::format("{}/data/bench-{}.md", folder, name), markdown);
    };
    table("machine", "The machine", machine_table(results));
    table("chapters", "Each step: median (least to most)", chapters_table(results));
    table("frames-in-flight", "Frames in flight", frames_in_flight_table(results));
    table("pacing", "Pacing", pacing_table(results));
    table("objects", "Many objects", objects_table(results));
    table("ways", "All the ways", ways_table(results));
    table("targets", "Targets", targets_table(results));
    fif::write_file(folder + "/data/bench.json", results.to_json());
    fif::write_file(folder + "/images/bench-chapters.svg", chapters_chart(results));
    fif::write_file(folder + "/images/bench-frames-in-flight.svg", frames_in_flight_chart(results));
    fif::write_file(folder + "/images/bench-objects.svg", objects_chart(results));
    fmt::print("\nThe figures are in {0}/data and the charts in {0}/images.\n", folder);
}

// Other work on the machine does not change a count, so all drivers are counted at the same time.
void count_instructions(bench::Results& results, const bench::Drivers& drivers, int repeats) {
    fmt::print(stderr, "Counting instructions ");
    std::vector<std::future<void>> jobs;
    jobs.reserve(drivers.list.size());
    for (const bench::Drivers::Driver& driver : drivers.list) {
        jobs.push_back(std::async(std::launch::async, [&results, &driver, repeats] {
            const bench::Runner runner("", results.width, results.height);
            for (int repeat = 0; repeat < repeats; ++repeat) {
                bench::count_round(results.rows, driver.name, [&](const bench::Case& what) {
                    return runner.count_instructions(what);
                });
            }
        }));
    }
    for (std::future<void>& job : jobs) job.get();
    fmt::print(stderr, "\n");
}

void compare_drivers(const Settings& settings) {
    const bench::Drivers drivers = bench::find_drivers();
    bench::Results results = empty_results(settings);
    results.device = drivers.mesa + " on its DRM shim";
    results.rows = bench::plan_drivers(drivers, settings.quick);
    bench::Runner runner("", results.width, results.height);
    run_rounds(results, runner);
    count_instructions(results, drivers, settings.quick ? 1 : 2);

    const std::string table = drivers_table(results, drivers);
    fif::write_file(settings.output + "/data/bench-drivers.md", table);
    fif::write_file(settings.output + "/data/bench-drivers.json", results.to_json());
    fmt::print("\n{}\nThe figures are in {}/data.\n", table, settings.output);
}

}  // namespace

int main(int argc, char** argv) try {
    Settings settings;
    CLI::App cli(
        "Measures the chapters side by side, in three or four minutes. Keep the machine idle.");
    cli.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    cli.add_option("--output", settings.output, "The folder for data/ and images/")
        ->type_name("DIR");
    cli.add_option("--gpu", settings.gpu, "The GPU to use")->type_name("INDEX|NAME");
    cli.add_option("--rounds", settings.rounds, "How often to time each case (5)")
        ->check(CLI::Range(1, 99));
    cli.add_flag("--quick", settings.quick,
                 "Only check that it all runs; the figures mean nothing");
    cli.add_flag("--real-drivers", settings.real_drivers,
                 "Only count a frame's instructions on Mesa's hardware drivers, with no GPU")
        ->excludes("--gpu");
    cli.set_version_flag("--version", "fif_bench (Frames in Flight) " FIF_VERSION);
    try {
        cli.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return cli.exit(error) == 0 ? fif::exit_fine : fif::exit_usage;
    }
    for (const char* file : {"data/bench.json", "images/bench-chapters.svg"}) {
        const auto path = fif::to_path(settings.output) / file;
        std::error_code ignored;  // The next line says it better.
        std::filesystem::create_directories(path.parent_path(), ignored);
        fif::require_writable(path.string());
    }
    fif::catch_interrupts();
    if (settings.real_drivers) {
        compare_drivers(settings);
    } else {
        publish(measure(settings), settings.output);
    }
    return fif::exit_fine;
} catch (const std::exception& error) {
    std::fprintf(stderr, "\nerror: %s\n", error.what());
    return fif::exit_failed;
}
