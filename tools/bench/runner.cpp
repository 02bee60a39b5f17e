#include "bench/runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

namespace bench {

Sample Runner::operator()(const Case& what) {
    fmt::print(stderr, ".");
    // These need many frames rather than large ones.
    const bool tiny = what.suite == "memory" || what.program.starts_with("fif_bench");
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
    const std::string launcher = what.driver.empty() ? "" : "on_driver.sh " + what.driver;
    const auto report =
        nlohmann::json::parse(siblings_.run(what.program, what.frames, flags, launcher));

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

}  // namespace bench
