#include <doctest/doctest.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "bench/drivers.hpp"
#include "bench/plan.hpp"
#include "bench/tables.hpp"
#include "support/process.hpp"

namespace {

// An ideal machine: a frame takes the GPU 4 ms, and an object the CPU 200 ns, or 20 if instanced.
bench::Sample ideal_run(const bench::Case& what, double gpu_ms = 4) {
    if (what.suite == "mapping" && what.load != "none") return {what.load == "memcpy" ? 2. : 5., 1};
    if (what.program.starts_with("fif_bench")) return {1, 1};
    const double object_ms = what.program < "08" ? 0.0002 : 0.00002;
    const double cpu_ms = what.cpu_load_ms.empty() ? what.objects * object_ms : what.cpu_load_ms[0];
    const double frame_ms = what.frames_in_flight == 1 ? cpu_ms + gpu_ms : std::max(cpu_ms, gpu_ms);
    if (what.suite == "pacing") return {frame_ms, cpu_ms, gpu_ms, cpu_ms + gpu_ms};
    return {frame_ms, cpu_ms, gpu_ms, std::nullopt, 80};
}

bench::Results ideal_results() {
    bench::Results results{.rows = bench::plan({}, false)};
    bench::run_round(results.rows, 0, [](const bench::Case& what) { return ideal_run(what); });
    return results;
}

size_t count(const std::string& text, const std::string& words) {
    size_t found = 0;
    for (size_t at = text.find(words); at != std::string::npos; at = text.find(words, at + 1)) {
        ++found;
    }
    return found;
}

}  // namespace

TEST_CASE("bench: medians and ties") {
    CHECK(!bench::spread_of({}));
    CHECK(bench::spread_of({9, 1, 2})->median == 2);
    CHECK(bench::spread_of({9, 1, 2, 4})->median == 3);
    CHECK(bench::spread_of({9, 1, 2, 4})->max == 9);

    const auto compare = [](const std::vector<double>& times_ms) {
        bench::Row row;
        bench::Row base;
        for (const double ms : times_ms) {
            const auto drift = static_cast<double>(row.samples.size() + 1);
            row.samples.push_back({drift * ms});
            base.samples.push_back({drift * 10});
        }
        return bench::ratio(row, base);
    };
    CHECK(compare({12, 11, 30}).median == doctest::Approx(1.2));
    CHECK(!compare({12, 11, 30}).tie);
    CHECK(!compare({8, 9, 9}).tie);
    CHECK(compare({10.2, 10.2, 10.2}).tie);
    CHECK(compare({12, 10.8, 9}).tie);
    CHECK(!compare({12, 12, 9}).tie);  // One bad round does not undo a large gain.
}

TEST_CASE("bench: calibration loads a fast GPU until its frames can be measured") {
    const auto calibrate = [](double ms_for_each_1000) {
        return bench::calibrate([=](const bench::Case& what) {
            return bench::Sample{0.1 +
                                 what.gpu_load * ms_for_each_1000 / 1000 * what.scale * what.scale};
        });
    };
    CHECK(bench::calibrate([](auto&) { return bench::Sample{8}; }).gpu_load == 0);
    CHECK(calibrate(1).gpu_load == 4096);
    CHECK(calibrate(1).scale == 1);
    CHECK(calibrate(0.01).scale == 4);
    CHECK(calibrate(0.01).long_enough);
    CHECK(bench::plan(calibrate(0.01), false).front().scale == 4);

    const bench::Results hopeless{.width = 320, .height = 180, .calibration = calibrate(0)};
    CHECK(count(machine_table(hopeless), "2560 by 1440") == 1);
    CHECK(count(machine_table(hopeless), "stay under 3 ms") == 1);
}

TEST_CASE("bench: the balanced load follows a GPU whose speed drifts") {
    bench::Results results = ideal_results();
    bench::run_round(results.rows, 1, [](const bench::Case& what) { return ideal_run(what, 7); });
    const bench::Row row = results.find("chapters", "03", "balanced");
    CHECK(row.samples.at(0).cpu_work_ms == 4);
    CHECK(row.samples.at(1).cpu_work_ms == 7);
}

TEST_CASE("bench: the tables say what the figures say") {
    bench::Results results = ideal_results();
    CHECK(results.find_objects("06", 12'500).cpu_ns_per_object() == doctest::Approx(200));
    CHECK(results.find("chapters", "01", "balanced").over_limit() == 2);
    CHECK(results.find("chapters", "01", "balanced").over_sum() == 1);
    CHECK(results.find("chapters", "03", "balanced").over_limit() == 1);
    CHECK(count(chapters_table(results), "| 0.50 ") == 4);
    CHECK(count(chapters_table(results), "unknown") == 15);
    CHECK(count(targets_table(results), "| no ") == 0);

    for (bench::Row& row : results.rows) {
        if (row.program.starts_with("04") || row.guard) row.samples[0].frame_ms *= 1.2;
        if (row.objects >= 10'000 && row.program.starts_with("08")) row.samples[0].cpu_work_ms *= 8;
        if (row.program.starts_with("01")) row.samples[0].cpu_work_ms *= 2;
        if (row.objects == 12'500 && row.program.starts_with("09")) row.samples[0].cpu_work_ms /= 4;
        if (row.suite == "pacing") row.samples[0].latency_ms = 8;
        if (row.guard) row.samples[0].cpu_work_ms *= 2;
        if (row.objects == bench::table_sizes[1]) row.samples[0].frame_ms *= 4;
        if (row.objects == bench::ring_sizes[1]) row.samples[0].frame_ms *= 4;
        if (row.suite == "draws" && row.objects == 10'000) row.samples[0].frame_ms *= 13;
        if (row.load == "idle" || row.load == "anew") row.samples[0].frame_ms *= 1.3;
        if (row.frames == 20'000) row.samples[0].resident_mb = 82;
    }
    CHECK(count(targets_table(results), "| no ") == 14);
}

TEST_CASE("bench: a driver's table has the instructions of one frame, without those of the start") {
    const bench::Drivers drivers{.list = {{"slow", "A slow one"}, {"fast", "A fast one"}}};
    bench::Results results{.rows = bench::plan_drivers(drivers, false)};
    bench::run_round(results.rows, 0, [](const bench::Case&) { return bench::Sample{7}; });
    const auto count_all = [&](uint64_t instructions_of_07) {
        for (const auto& driver : drivers.list) {
            bench::count_round(results.rows, driver.name, [&](const bench::Case& what) {
                uint64_t in_frame = what.driver == "slow" ? 8'000'000 : 1'000'000;
                if (what.guard) in_frame *= 5;
                if (what.program.starts_with("07")) in_frame = instructions_of_07;
                return 900'000'000 + what.frames * in_frame;
            });
        }
        return drivers_table(results, drivers);
    };
    CHECK(count(count_all(2'000'000), "the spread is unknown") == 1);

    const std::string table = count_all(2'002'000);
    CHECK(count(table, "| 1 (8.0 million) | 1 (1.0 million) |") == 1);
    CHECK(count(table, "| 0.25            | 2.00            |") == 1);
    CHECK(count(table, "5.00") == 2);
    CHECK(table.ends_with("at most 0.10%.\n"));
    CHECK(count(count_all(2'030'000), "at most 1.50%. That is too much") == 1);

    const auto last = nlohmann::json::parse(results.to_json()).at("results").back();
    CHECK(last.at("driver") == "fast");
    CHECK(last.at("instructions").at("median") == 5'000'000);
    CHECK(last.at("frame_ms").at("median") == 7);
}

TEST_CASE("bench: --real-drivers says when valgrind gives no count") {
    const Folder folder;
    const auto write_script = [&](const char* name, const std::string& text) {
        std::ofstream(folder / name) << "#!/bin/sh\n" << text << '\n';
        std::filesystem::permissions(folder / name, std::filesystem::perms::owner_all);
    };
    // Its one driver runs nothing but valgrind, and writes the report of every other run itself.
    write_script("on_driver.sh", R"(
        case $1 in
            --versions) echo Mesa; exit ;;
            --list) echo mock A mock; exit ;;
        esac
        shift
        [ "$1" != valgrind ] || "$@" || exit
        while [ "$1" != --frames ]; do shift; done
        frames=$2
        while [ "$1" != --report ]; do shift; done
        echo '{"frames": '$frames', "device": "", "software_device": false,
               "frame_ms": {"mean": 1}, "cpu_work_ms": {"mean": 1}, "gpu_busy_ms": null,
               "latency_ms": null, "resident_bytes": null}' >"$2")");
    const std::string command =
        "PATH='" + folder / "' '" BUILD_DIR "/bin/fif_bench' --real-drivers --quick --output '" +
        folder / "out'";
    run(command).expect(1, {"Install the package valgrind"});
    write_script("valgrind", R"([ "$1" = --version ] || { echo unhandled instruction; exit 1; })");
    run(command).expect(
        1, {"valgrind could not count the instructions on mock", "unhandled instruction"});
    write_script("valgrind", "exit 0");
    run(command).expect(1, {"valgrind wrote no count for 06_many_objects on mock"});
    CHECK(!std::filesystem::exists(folder / "out/data/bench-drivers.md"));
}

TEST_CASE("bench: a buffer and a set for each object draw chapter 06's picture") {
    const Folder folder;
    for (const std::string program : {"06_many_objects", "fif_bench_set_per_object"}) {
        run(program +
            " --headless --validate --strict --frames 5 --width 64 --height 36 --screenshot '" +
            folder / program + ".png'")
            .expect(0, {"no findings"});
    }
    CHECK(read_file(folder / "fif_bench_set_per_object.png") ==
          read_file(folder / "06_many_objects.png"));
}

TEST_CASE("bench: a quick run writes every file") {
    const Folder folder;
    run("fif_bench --quick --output '" + folder / "it is here'")
        .expect(0, {"Round 1 of 1", "llvmpipe", "max(CPU, GPU)"});
    const auto file = nlohmann::json::parse(read_file(folder / "it is here/data/bench.json"));
    CHECK(file.at("format_version") == 1);
    REQUIRE(file.at("results").size() == bench::plan({}, true).size());
    for (const auto& row : file.at("results")) {
        for (const char* key :
             {"frame_ms", "cpu_work_ms", "gpu_busy_ms", "latency_ms", "resident_mb"}) {
            CHECK(row.at(key).at("median") > 0);
        }
    }
    for (const char* name : {"chapters", "frames-in-flight", "objects"}) {
        CHECK(read_file(folder / "it is here/data/bench-" + name + ".md").starts_with("| "));
        const std::string chart = read_file(folder / "it is here/images/bench-" + name + ".svg");
        CHECK(chart.ends_with("</svg>\n"));
        CHECK(count(chart, "<rect") > 15);
    }
}

TEST_CASE("bench: bad input") {
    run("fif_bench --rounds 0").expect(2, {"--rounds"});
    run("fif_bench --output /dev/null/here").expect(1, {"Cannot write"});
    run("fif_bench --real-drivers --gpu 0").expect(2, {"excludes"});
    run("fif_bench --real-drivers").expect(1, {"./run bench --real-drivers"});
    run("fif_bench --gpu nothing").expect(1, {"No suitable GPU"});
}
