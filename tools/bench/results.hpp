#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace bench {

/// One way to run one program.
struct Case {
    std::string suite;
    std::string program;
    std::string load = "none";
    int frames_in_flight = 2;
    int objects = 0;
    std::vector<double> cpu_load_ms;
    int gpu_load = 0;
    int frames = 0;
    bool guard = false;
    int scale = 1;       ///< Of the picture's sides.
    std::string driver;  ///< As on_driver.sh names it, or empty for the system's own.
};

/// The means of one run. The driver or the system may not be able to tell the optional ones.
struct Sample {
    double frame_ms = 0;
    double cpu_work_ms = 0;
    std::optional<double> gpu_busy_ms, latency_ms, resident_mb;
    double calibration_ms = 0;  ///< The GPU time that its CPU load was set against.
};

struct Spread {
    double median = 0, min = 0, max = 0;
};

std::optional<Spread> spread_of(std::vector<double> values);

/// A case, and each time that it was run.
struct Row : Case {
    std::vector<double> cpu_shares;  ///< The CPU's load, in multiples of the GPU's time.
    std::vector<Sample> samples;
    std::vector<double> instructions;  ///< Of one frame, each time that they were counted.

    void set_cpu_load(double gpu_ms);

    Spread frame_ms() const;
    Spread cpu_work_ms() const;
    std::optional<Spread> gpu_busy_ms() const;
    std::optional<Spread> latency_ms() const;
    /// max(CPU, GPU): no frame rate can beat the slower of the two.
    double limit_ms() const;
    /// The median of each run's frame time over its own limit, and over its own CPU + GPU. These
    /// set a run against itself, so the machine's drift cancels.
    double over_limit() const;
    double over_sum() const;
    /// The same for its latency against its CPU + GPU, or 0 where that cannot be measured.
    double latency_over_sum() const;
    double cpu_ns_per_object() const { return 1e6 * cpu_work_ms().median / objects; }
};

/// One case against another, round by round. The machine's speed drifts, but runs that stand side
/// by side drift together.
struct Ratio {
    double median = 1;
    /// The median is within 3% of 1, or within 10% while neither wins nine rounds in ten.
    bool tie = true;
    double min = 1, max = 1;
};
Ratio ratio(const Row& row, const Row& base, double Sample::*figure = &Sample::frame_ms);

/// What makes the GPU's part of a frame long enough to set the CPU's load against.
struct Calibration {
    int gpu_load = 0;
    int scale = 1;
    bool long_enough = true;
};

struct Results {
    std::string device, processor, driver_threads;
    unsigned cores = 0;
    int width = 0, height = 0, rounds = 0;
    Calibration calibration;
    std::vector<Row> rows;

    std::vector<Row> where(const std::function<bool(const Row&)>& matches) const;
    std::vector<Row> suite(const std::string& name) const;
    /// `program` may be just the start of a name, such as "06".
    Row find(const std::string& suite, const std::string& program, const std::string& load) const;
    Row find_objects(const std::string& program, int objects) const;

    std::string to_json() const;
};

}  // namespace bench
