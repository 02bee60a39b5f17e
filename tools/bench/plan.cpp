#include "bench/plan.hpp"

#include <algorithm>

namespace bench {

namespace {

// With no CPU load, the frame time is the GPU's. That holds without timestamps, too.
double measure_gpu_ms(const std::string& program, int gpu_load, int scale, int frames,
                      const Run& run) {
    return run({.program = program, .gpu_load = gpu_load, .frames = frames, .scale = scale})
        .frame_ms;
}

bool takes_part(const Case& what, int round) {
    if (what.suite == "memory") return round == 0;
    return what.suite == "drivers" || what.objects < 2000 || round % 2 == 0;
}

}  // namespace

Calibration calibrate(const Run& run) {
    constexpr int max_gpu_load = 50'000;
    constexpr int max_scale = 8;  // Within the 4,096 pixels that every GPU allows a side.
    Calibration chosen;
    while (measure_gpu_ms(course[2], chosen.gpu_load, chosen.scale, 30, run) < long_enough_ms) {
        if (chosen.gpu_load < max_gpu_load) {
            chosen.gpu_load = std::clamp(2 * chosen.gpu_load, 4, max_gpu_load);
        } else if (chosen.scale < max_scale) {
            chosen.scale *= 2;
        } else {
            chosen.long_enough = false;
            break;
        }
    }
    return chosen;
}

std::vector<Row> plan(const Calibration& calibration, bool quick) {
    std::vector<Row> rows;
    const auto add = [&](Case what, std::vector<double> cpu_shares = {}) {
        if (quick) what.frames = what.suite == "memory" ? what.frames / 100 : 2;
        rows.push_back({what, std::move(cpu_shares)});
    };
    const auto add_landscape = [&](const char* suite, const char* program, const char* load,
                                   int frames_in_flight, std::vector<double> cpu_shares,
                                   int frames = 34) {
        add({suite,
             program,
             load,
             frames_in_flight,
             0,
             {},
             calibration.gpu_load,
             frames,
             false,
             calibration.scale},
            std::move(cpu_shares));
    };

    constexpr std::pair<const char*, double> loads[] = {
        {"cpu_bound", 2}, {"balanced", 1}, {"gpu_bound", 0.5}};
    for (const auto& [load, share] : loads) {
        for (const char* program : course) {
            add_landscape("chapters", program, load, std::string(program) == course[0] ? 1 : 2,
                          {share});
        }
        if (share != 1) continue;
        for (const char* program : {"solution_update_buffer", "solution_non_coherent"}) {
            add_landscape("solutions", program, load, 2, {share});
        }
    }
    for (const char* program : {"14_shadow_map", "15_frame_history"}) {
        for (const auto& [load, share] : loads)
            add_landscape("render_targets", program, load, 2, {share}, 24);
    }
    for (const bool even : {true, false}) {
        for (int in_flight = 1; in_flight <= 4; ++in_flight) {
            for (const char* program : {course[1], course[2]}) {
                add_landscape("frames_in_flight", program, even ? "even" : "uneven", in_flight,
                              even ? std::vector{0.75} : std::vector{0.0, 1.5});
            }
        }
    }
    // The pacer needs some frames to settle. The changing load steps every 40 frames.
    std::vector<double> steps(80, 0.25);
    std::fill(steps.begin() + 40, steps.end(), 0.75);
    for (const auto& [load, shares] :
         {std::pair{"steady", std::vector{0.5}}, {"changing", steps}}) {
        for (const char* program : {course[2], "solution_paced"}) {
            add_landscape("pacing", program, load, 2, shares, 170);
        }
    }
    for (const int objects : object_counts) {
        for (const char* program : lattice_programs) {
            // The solution is wanted only for the table of all the ways.
            if (std::string(program).starts_with("solution") && objects != 10'000) continue;
            add({.suite = "objects",
                 .program = program,
                 .objects = objects,
                 .frames = objects > 2000 ? 20 : 30});
        }
    }
    for (const bool guard : {false, true}) {
        add({.suite = "guard",
             .program = lattice_programs[0],
             .objects = 1000,
             .frames = 50,
             .guard = guard});
    }
    for (const int objects : table_sizes) {
        add({.suite = "table",
             .program = "fif_bench_table",
             .objects = objects,
             .frames = 300,
             .guard = true});
    }
    const auto add_meshes = [&](const char* suite, int objects, int frames) {
        add({.suite = suite,
             .program = "fif_bench_meshes",
             .frames_in_flight = 1,
             .objects = objects,
             .frames = frames,
             .guard = true});
    };
    for (const int objects : {1000, 10'000}) add_meshes("draws", objects, 30);
    for (const int objects : ring_sizes) add_meshes("ring", objects, 1500);
    for (const char* use : {"none", "memcpy", "idle", "anew"}) {
        add({.suite = "mapping",
             .program = "fif_bench_mapping",
             .load = use,
             .frames_in_flight = 1,
             .frames = 100,
             .guard = true});
    }
    for (const int frames : {2000, 20'000}) {
        add({.suite = "memory", .program = lattice_programs[0], .objects = 1, .frames = frames});
    }
    return rows;
}

void run_round(std::vector<Row>& rows, int round, const Run& run) {
    std::string load;
    double gpu_ms = 0;
    for (Row& row : rows) {
        if (!takes_part(row, round)) continue;
        if (!row.cpu_shares.empty() && row.load != load) {
            load = row.load;
            // The others draw what chapter 03 does.
            const std::string model = row.suite == "render_targets" ? row.program : course[2];
            gpu_ms = measure_gpu_ms(model, row.gpu_load, row.scale, std::min(row.frames, 34), run);
        }
        row.set_cpu_load(gpu_ms);
        row.samples.push_back(run(row));
        row.samples.back().calibration_ms = gpu_ms;
    }
}

}  // namespace bench
