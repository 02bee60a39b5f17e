#include "bench/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "bench/plan.hpp"

namespace bench {
namespace {

using Table = std::vector<std::vector<std::string>>;

std::string with_range(const std::optional<Spread>& ms, int decimals = 2) {
    if (!ms) return "unknown";
    return fmt::format("{1:.{0}f} ({2:.{0}f} to {3:.{0}f})", decimals, ms->median, ms->min,
                       ms->max);
}

std::string median(const std::optional<Spread>& ms) {
    return ms ? fmt::format("{:.2f}", ms->median) : "unknown";
}

std::string verdict(const Row& row, const Row& other) {
    const std::string name = other.program.substr(0, 2);
    const Ratio rate = ratio(other, row);
    return rate.tie ? "ties with " + name : fmt::format("{:.2f} times {}", rate.median, name);
}

double gain_over_01(const Results& results, const Row& row) {
    return ratio(results.find("chapters", "01", row.load), row).median;
}

double cpu_work_against_06(const Results& results, const char* program) {
    return ratio(results.find_objects(program, 10'000), results.find_objects("06", 10'000),
                 &Sample::cpu_work_ms)
        .median;
}

// What that use of a mapping adds to each frame, over what a copy of it adds.
double in_memcpys(const Results& results, const char* use) {
    const auto frame_ms = [&](const char* load, size_t round) {
        return results.find("mapping", "", load).samples.at(round).frame_ms;
    };
    std::vector<double> ratios;
    for (size_t round = 0; round < results.find("mapping", "", use).samples.size(); ++round) {
        const double empty_ms = frame_ms("none", round);
        ratios.push_back((frame_ms(use, round) - empty_ms) /
                         (frame_ms("memcpy", round) - empty_ms));
    }
    return spread_of(ratios).value().median;
}

}  // namespace

std::string markdown_table(const Table& rows) {
    std::vector<size_t> widths(rows.front().size(), 3);
    for (const auto& row : rows) {
        for (size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], row[column].size());
        }
    }
    std::string text;
    for (const auto& row : rows) {
        for (size_t column = 0; column < row.size(); ++column) {
            text += fmt::format("| {:{}} ", row[column], widths[column]);
        }
        text += "|\n";
        if (&row != &rows.front()) continue;
        for (const size_t width : widths) text += "| " + std::string(width, '-') + " ";
        text += "|\n";
    }
    return text;
}

std::string load_name(const std::string& load) {
    if (load == "cpu_bound") return "CPU-bound";
    return load == "gpu_bound" ? "GPU-bound" : load;
}

std::string too_fast_warning() {
    return fmt::format(
        "the GPU's frames stay under {} ms, so overheads blur the loads and the gains",
        long_enough_ms);
}

std::string machine_table(const Results& results) {
    Table table{{"Measured on", ""},
                {"Device", results.device},
                {"Processor", fmt::format("{}, {} cores", results.processor, results.cores)},
                {"Picture",
                 fmt::format("{} by {}, off screen, no validation", results.width, results.height)},
                {"Rounds", std::to_string(results.rounds)}};
    if (const int scale = results.calibration.scale; scale > 1) {
        table.push_back({"Picture, with loads",
                         fmt::format("{} by {}", scale * results.width, scale * results.height)});
    }
    if (!results.calibration.long_enough) table.push_back({"Warning", too_fast_warning()});
    if (!results.driver_threads.empty()) {
        table.push_back({"Driver threads", "`LP_NUM_THREADS=" + results.driver_threads + "`"});
    }
    return markdown_table(table);
}

std::string chapters_table(const Results& results) {
    Table table{{"Load", "Chapter", "Frame / max(CPU, GPU)", "Frame / (CPU + GPU)", "Frame, ms",
                 "Latency, ms"}};
    for (const Row& row : results.suite("chapters")) {
        const auto share = [&](double value) {
            return row.gpu_busy_ms() ? fmt::format("{:.2f}", value) : "unknown";
        };
        table.push_back({load_name(row.load), row.program.substr(0, 2), share(row.over_limit()),
                         share(row.over_sum()), with_range(row.frame_ms()),
                         median(row.latency_ms())});
    }
    return markdown_table(table);
}

std::string frames_in_flight_table(const Results& results) {
    Table table{{"Load", "In flight", "02 frame, ms", "03 frame, ms", "02 latency, ms",
                 "03 latency, ms", "03's frame rate"}};
    const std::vector<Row> rows = results.suite("frames_in_flight");
    for (size_t index = 0; index + 1 < rows.size(); index += 2) {
        const Row& shared = rows[index];
        const Row& own = rows[index + 1];
        table.push_back({own.load, std::to_string(own.frames_in_flight),
                         with_range(shared.frame_ms()), with_range(own.frame_ms()),
                         median(shared.latency_ms()), median(own.latency_ms()),
                         verdict(own, shared)});
    }
    return markdown_table(table);
}

std::string pacing_table(const Results& results) {
    Table table{{"CPU load", "Program", "Latency / (CPU + GPU)", "Frame / max(CPU, GPU)"}};
    for (const Row& row : results.suite("pacing")) {
        table.push_back(
            {row.load, "`" + row.program + "`",
             row.latency_ms() ? fmt::format("{:.2f}", row.latency_over_sum()) : "unknown",
             fmt::format("{:.2f}", row.over_limit())});
    }
    return markdown_table(table);
}

std::string objects_table(const Results& results) {
    Table table{{"Objects", "Program", "CPU work, ms", "CPU work per object, ns", "Frame, ms"}};
    for (const Row& row : results.suite("objects")) {
        table.push_back(
            {std::to_string(row.objects), "`" + row.program + "`", with_range(row.cpu_work_ms(), 3),
             fmt::format("{:.0f}", row.cpu_ns_per_object()), with_range(row.frame_ms(), 1)});
    }
    return markdown_table(table);
}

std::string ways_table(const Results& results) {
    Table once{{"Data for each frame", "Frame rate against 01, balanced load"}};
    for (const Row& row : results.where([](const Row& any) {
             return any.load == "balanced" && any.suite != "render_targets";
         })) {
        once.push_back(
            {"`" + row.program + "`", fmt::format("{:.2f}", gain_over_01(results, row))});
    }
    Table each{{"Data for each object", "CPU work against 06, 10,000 objects"}};
    for (const char* program : lattice_programs) {
        each.push_back({fmt::format("`{}`", program),
                        fmt::format("{:.2f}", cpu_work_against_06(results, program))});
    }
    return markdown_table(once) + "\n" + markdown_table(each);
}

std::string targets_table(const Results& results) {
    Table table{{"Measurement", "Target", "Result", "Target met"}};
    const auto add = [&](const std::string& figure, const char* target, const std::string& measured,
                         bool holds) {
        table.push_back({figure, target, measured, holds ? "yes" : "no"});
    };
    const auto percent_over = [](double value, double base) { return 100 * (value / base - 1); };

    double gain = HUGE_VAL;
    double over_limit = -HUGE_VAL;
    double off_sum = 0;
    for (const Row& row : results.suite("chapters")) {
        const double off = percent_over(row.over_sum(), 1);
        if (row.program == course[0] && std::abs(off) > std::abs(off_sum)) off_sum = off;
        if (row.program < course[2]) continue;
        if (row.load == "balanced") gain = std::min(gain, gain_over_01(results, row));
        over_limit = std::max(over_limit, percent_over(row.over_limit(), 1));
    }
    add("Frame time of 03 to 05 against max(CPU, GPU), worst result of three loads", "within 8%",
        fmt::format("{:+.1f}%", over_limit), over_limit <= 8);
    add("Frame time of 01 against CPU + GPU, worst result of three loads", "within 8%",
        fmt::format("{:+.1f}%", off_sum), std::abs(off_sum) <= 8);
    add("Frame rate of 03 to 05 against 01, balanced load, slowest chapter", "at least 1.85",
        fmt::format("{:.2f}", gain), gain >= 1.85);

    for (const char* program : {"14_shadow_map", "15_frame_history"}) {
        double worst = -HUGE_VAL;
        for (const Row& row : results.suite("render_targets")) {
            if (row.program == program) worst = std::max(worst, percent_over(row.over_limit(), 1));
        }
        add(fmt::format("Frame time of {:.2} against max(CPU, GPU), worst result of three loads",
                        program),
            "within 8%", fmt::format("{:+.1f}%", worst), worst <= 8);
    }

    const Row paced = results.find("pacing", "solution_paced", "steady");
    add("Latency of `solution_paced` against CPU + GPU, steady load", "at most 1.15",
        paced.latency_ms() ? fmt::format("{:.2f}", paced.latency_over_sum()) : "unknown",
        paced.latency_ms() && paced.latency_over_sum() <= 1.15);
    add("Frame time of `solution_paced` against max(CPU, GPU), steady load", "at most 1.08",
        fmt::format("{:.2f}", paced.over_limit()), paced.over_limit() <= 1.08);

    for (const char* program : {"06", "07", "08", "09"}) {
        const double growth =
            percent_over(results.find_objects(program, 12'500).cpu_ns_per_object(),
                         results.find_objects(program, 1250).cpu_ns_per_object());
        add(fmt::format("CPU cost per object in {}, 12,500 against 1,250", program), "at most +20%",
            fmt::format("{:+.0f}%", growth), growth <= 20);
    }
    const double share = cpu_work_against_06(results, "08");
    add("CPU work of 08 against 06, 10,000 objects", "under 0.5", fmt::format("{:.2f}", share),
        share < 0.5);

    const std::vector<Row> guard = results.suite("guard");
    const double overhead = percent_over(ratio(guard.at(1), guard.at(0)).median, 1);
    add("Frame time that the guard adds to 06, 1,000 objects", "under 10%",
        fmt::format("{:+.1f}%", overhead), overhead < 10);
    const double work = ratio(guard.at(1), guard.at(0), &Sample::cpu_work_ms).median;
    add("CPU work of 06 with the guard against without, 1,000 objects", "under 2",
        fmt::format("{:.2f}", work), work < 2);
    for (const auto& [suite, figure, most] :
         {std::tuple("table", "a static table of 60 MiB against one of 6 MiB", 3),
          std::tuple("draws", "10,000 meshes against 1,000 meshes", 12),
          std::tuple("ring", "a ring buffer of 64 MiB against one of 1 MiB", 3)}) {
        const std::vector<Row> sizes = results.suite(suite);
        const double growth = ratio(sizes.at(1), sizes.at(0)).median;
        add(fmt::format("Frame time with the guard, {}", figure),
            fmt::format("at most {}", most).c_str(), fmt::format("{:.2f}", growth), growth <= most);
    }
    for (const auto& [use, figure] :
         {std::pair("idle", "if 16 MiB stay mapped"), {"anew", "if each frame maps 16 MiB"}}) {
        const double cost = in_memcpys(results, use);
        add(fmt::format("Strict device: extra frame time {}, against one `memcpy`", figure),
            "at most 5", fmt::format("{:.2f}", cost), cost <= 5);
    }

    const std::vector<Row> memory = results.suite("memory");
    if (!memory.at(0).samples.at(0).resident_mb) return markdown_table(table);
    const double grown_mb =
        memory.at(1).samples.at(0).resident_mb.value() - *memory[0].samples[0].resident_mb;
    add(fmt::format("RAM that the process uses, after {} frames against {} frames",
                    memory[1].frames, memory[0].frames),
        "within 1 MB", fmt::format("{:+.2f} MB", grown_mb), std::abs(grown_mb) <= 1);
    return markdown_table(table);
}

}  // namespace bench
