#include "timing/report.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdio>
#include <fstream>
#include <nlohmann/json.hpp>

namespace fif {
namespace {

using Json = nlohmann::ordered_json;

// Names come from drivers and file systems, and need not be valid UTF-8.
std::string dump(const Json& json, int indent = -1) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

const char* gpu_clock(const Figures& figures) {
    if (figures.gpu_busy.count() == 0) return "none";
    return figures.latency.count() == 0 ? "estimated" : "calibrated";
}

// Why some figures are missing or incomplete.
std::vector<std::string> caveats(const Figures& figures) {
    if (figures.frame.count() == 0) return {"No frame was drawn."};
    std::vector<std::string> notes;
    if (figures.gpu_busy.count() == 0) {
        notes.emplace_back("No GPU time or latency: there were no timestamps.");
    } else if (figures.latency.count() == 0) {
        notes.emplace_back("No latency: the driver has no calibrated timestamps.");
    }
    if (figures.bad_gpu_times > 0) {
        notes.push_back(fmt::format(
            "Frames whose GPU timestamps were zero or ran backwards, and were dropped: {}.",
            figures.bad_gpu_times));
    }
    return notes;
}

Json to_json(const Statistics& times) {
    if (times.count() == 0) return nullptr;
    const auto rounded = [](double ms) { return std::round(ms * 1e4) / 1e4; };
    return {{"mean", rounded(times.mean_ms())},
            {"median", rounded(times.percentile_ms(50))},
            {"p95", rounded(times.percentile_ms(95))},
            {"p99", rounded(times.percentile_ms(99))},
            {"max", rounded(times.max_ms())}};
}

// Null on systems other than Linux.
Json resident_bytes() {
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);) {
        if (line.starts_with("VmRSS:")) return 1024 * std::stoull(line.substr(6));
    }
    return nullptr;
}

constexpr const char* phase_names[] = {"events", "update",  "record", "submit",
                                       "wait",   "acquire", "present"};

}  // namespace

std::array<char, 256> format_title(const std::string& program, const Figures& figures,
                                   bool paused) {
    std::array<char, 32> latency{"unknown"};
    if (figures.latency.count() > 0) {
        std::snprintf(latency.data(), latency.size(), "%.1f ms", figures.latency.recent_ms());
    }
    std::array<char, 256> title{};
    std::snprintf(title.data(), title.size(), "%.100s | frame %.1f ms | latency %s%s",
                  program.c_str(), figures.frame.recent_ms(), latency.data(),
                  paused ? " | paused" : "");
    return title;
}

std::string format_summary(const Run& run) {
    const Figures& figures = run.profiler.figures();
    const auto median = [](const Statistics& times) { return times.percentile_ms(50); };
    std::string text = fmt::format(
        "Frames drawn: {}. Median times:\n"
        "  frame      {:.2f} ms (95th percentile {:.2f}, 99th {:.2f})\n"
        "  CPU        {:.2f} ms working, {:.2f} ms waiting\n",
        run.profiler.frame_count(), median(figures.frame), figures.frame.percentile_ms(95),
        figures.frame.percentile_ms(99), median(figures.cpu_work), median(figures.cpu_wait));
    if (figures.gpu_busy.count() > 0) {
        text += fmt::format("  GPU        {:.2f} ms busy, {:.2f} ms idle; copies count as idle\n",
                            median(figures.gpu_busy), median(figures.gpu_idle));
    }
    if (figures.latency.count() > 0) {
        text += fmt::format(
            "  latency    {:.2f} ms from update to GPU completion; the display adds more\n",
            median(figures.latency));
    }
    for (const std::string& note : caveats(figures)) text += fmt::format("  {}\n", note);
    return text;
}

std::string format_report(const Run& run) {
    const Options& options = run.options;
    const Figures& figures = run.profiler.figures();
    Json notes = {
        "Latency runs from the start of a frame's update to the end of its GPU work. "
        "It does not include the display's delay. GPU work does not include a program's copies "
        "before begin_rendering and after end_rendering."};
    for (const std::string& note : caveats(figures)) notes.push_back(note);
    Json slices = Json::array();
    for (const Slices& piece : run.layout.slices) {
        slices.push_back({{"count", piece.count},
                          {"size_bytes", piece.size_bytes},
                          {"stride_bytes", piece.stride_bytes}});
    }
    const Json report = {
        {"format_version", 1},
        {"program", options.program},
        {"device", run.device.deviceName},
        {"software_device", run.device.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU},
        {"settings",
         {{"headless", options.headless},
          {"width", options.size.width},
          {"height", options.size.height},
          {"present_mode", present_mode_name(options.present_mode)},
          {"frames_in_flight", options.frames_in_flight},
          {"objects", options.objects},
          {"cpu_load_ms", options.cpu_load_ms},
          {"gpu_load", options.gpu_load},
          {"validation", run.validated},
          {"guard", options.guard},
          {"strict", options.strict}}},
        {"frames", run.profiler.frame_count()},
        {"warm_up_frames", figures.first_frame},
        {"frame_ms", to_json(figures.frame)},
        {"cpu_work_ms", to_json(figures.cpu_work)},
        {"cpu_wait_ms", to_json(figures.cpu_wait)},
        {"gpu_busy_ms", to_json(figures.gpu_busy)},
        {"gpu_idle_ms", to_json(figures.gpu_idle)},
        {"latency_ms", to_json(figures.latency)},
        {"gpu_clock", gpu_clock(figures)},
        {"uniforms",
         {{"alignment_bytes", run.device.limits.minUniformBufferOffsetAlignment},
          {"buffers", run.layout.buffers},
          {"sets", run.layout.sets},
          {"used_bytes", run.layout.used_bytes()},
          {"padding_bytes", run.layout.padding_bytes()},
          {"slices", slices}}},
        {"resident_bytes", resident_bytes()},
        {"notes", notes},
    };
    return dump(report, 2) + '\n';
}

// Written as text, one event a line: as a JSON tree, a full trace would take many times its size.
std::string format_trace(const Run& run) {
    const Profiler& profiler = run.profiler;
    const Json about = {{"format_version", 1},
                        {"program", run.options.program},
                        {"device", run.device.deviceName},
                        {"frames_in_flight", run.options.frames_in_flight},
                        {"gpu_clock", gpu_clock(profiler.figures())},
                        {"dropped_frames", profiler.oldest_record()}};
    std::string text = R"({"displayTimeUnit":"ms","otherData":)" + dump(about) + R"(,"traceEvents":[
{"ph":"M","pid":1,"tid":1,"name":"thread_name","args":{"name":"CPU"}},
{"ph":"M","pid":1,"tid":2,"name":"thread_name","args":{"name":"GPU"}})";

    const int64_t origin_ns = profiler.record(profiler.oldest_record()).start_ns;
    for (uint64_t number = profiler.oldest_record(); number < profiler.frame_count(); ++number) {
        const auto add = [&](int track, const char* category, const char* name, Interval time) {
            text += fmt::format(
                ",\n"
                R"({{"ph":"X","pid":1,"tid":{},"cat":"{}","name":"{}",)"
                R"("ts":{:.3f},"dur":{:.3f},"args":{{"frame":{}}}}})",
                track, category, name, static_cast<double>(time.start_ns - origin_ns) / 1000,
                static_cast<double>(time.end_ns - time.start_ns) / 1000, number);
        };
        const FrameRecord& frame = profiler.record(number);
        for (const auto& [phase, time] : frame.phases()) {
            add(1, is_waiting(phase) ? "wait" : "work", phase_names[static_cast<int>(phase)], time);
        }
        if (frame.gpu) add(2, "gpu", "draw", *frame.gpu);
    }
    return text + "\n]}\n";
}

}  // namespace fif
