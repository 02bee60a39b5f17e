#include "bench/runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "fif/error.hpp"

namespace bench {

std::string Runner::run(const Case& what, const std::string& tool) const {
    fmt::print(stderr, ".");
    // These need many frames rather than large ones.
    const bool tiny =
        what.suite == "memory" || (what.program.starts_with("fif_bench") && what.driver.empty());
    std::string flags =
        fmt::format("--width {} --height {} --frames-in-flight {} --gpu-load {}",
                    tiny ? 16 : width_ * what.scale, tiny ? 16 : height_ * what.scale,
                    what.frames_in_flight, what.gpu_load);
    if (what.suite == "memory") flags += " --trace " + siblings_.argument("trace.json");
    if (what.suite == "ring") flags += " --drawn 256";
    if (what.suite == "mapping") flags += " --strict --use " + what.load;
    if (what.guard) flags += " --guard";
    if (what.objects > 0) flags += fmt::format(" --objects {}", what.objects);
    if (!what.cpu_load_ms.empty()) {
        flags += fmt::format(" --cpu-load {:.2f}", fmt::join(what.cpu_load_ms, ","));
    }
    const std::string launcher = what.driver.empty() ? "" : "on_driver.sh " + what.driver + " ";
    return siblings_.run(what.program, what.frames, flags, launcher + tool);
}

Sample Runner::operator()(const Case& what) {
    const auto report = nlohmann::json::parse(run(what, ""));
    device_ = report.at("device");
    software_device_ = report.at("software_device");
    const auto mean = [&](const char* key) -> std::optional<double> {
        if (report.at(key).is_null()) return std::nullopt;
        return report.at(key).at("mean").get<double>();
    };
    Sample sample{mean("frame_ms").value(), mean("cpu_work_ms").value(), mean("gpu_busy_ms"),
                  mean("latency_ms")};
    if (const auto& bytes = report.at("resident_bytes"); !bytes.is_null()) {
        sample.resident_mb = bytes.get<double>() / 1e6;
    }
    return sample;
}

uint64_t Runner::count_instructions(const Case& what) const {
    const std::string counts = "callgrind.out";
    std::filesystem::remove(siblings_.path(counts));
    try {
        run(what,
            "valgrind --quiet --tool=callgrind --callgrind-out-file=" + siblings_.argument(counts));
    } catch (const fif::Error& error) {
        throw fif::Error(fmt::format("valgrind could not count the instructions on {}: {}",
                                     what.driver, error.what()));
    }
    std::ifstream lines(siblings_.path(counts));
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with("totals: ")) return std::stoull(line.substr(line.find(' ')));
    }
    throw fif::Error(
        fmt::format("valgrind wrote no count for {} on {}.", what.program, what.driver));
}

}  // namespace bench
