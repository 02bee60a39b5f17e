#include "bench/drivers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "bench/tables.hpp"
#include "fif/error.hpp"
#include "siblings/siblings.hpp"

namespace bench {
namespace {

constexpr int driver_objects = 10'000;
// Both runs contain the start, the end and the first frames, in which the command buffers grow.
constexpr int short_run_frames = 6;
constexpr int long_run_frames = 16;
constexpr double max_spread_percent = 1;

// The others are set against the first.
const Case driver_cases[] = {
    {.program = "06_many_objects"},
    {.program = "fif_bench_set_per_object"},
    {.program = "solution_push_descriptors"},
    {.program = "07_push_constants"},
    {.program = "08_instancing"},
    {.program = "06_many_objects", .guard = true},
};

std::string describe_spread(const std::vector<Row>& rows) {
    double percent = 0;
    for (const Row& row : rows) {
        if (row.instructions.size() < 2)
            return "Each case was counted once, so the spread is unknown.";
        const auto [median, min, max] = spread_of(row.instructions).value();
        percent = std::max(percent, 100 * (max - min) / std::abs(median));
    }
    return fmt::format(
        "The repeated counts of a case differ by at most {:.2f}%.{}", percent,
        percent < max_spread_percent ? "" : " That is too much: do not rely on this table.");
}

}  // namespace

Drivers find_drivers() {
    const tools::Siblings scratch("");
    const std::string command =
        "(on_driver.sh --versions && on_driver.sh --list) >" + scratch.argument("drivers");
    if (std::system(command.c_str()) != 0) {
        throw fif::Error(
            "The real drivers are not available.\n"
            "They need Debian and the course's sources: ./run bench --real-drivers");
    }
    if (std::system(("valgrind --version >" + scratch.argument("valgrind")).c_str()) != 0) {
        throw fif::Error(
            "--real-drivers counts instructions with valgrind, which is missing or does not "
            "start.\n"
            "Install the package valgrind.");
    }
    Drivers drivers;
    std::ifstream lines(scratch.path("drivers"));
    std::getline(lines, drivers.mesa);
    drivers.mesa = drivers.mesa.substr(0, drivers.mesa.find(','));
    for (std::string name, title; lines >> name >> std::ws && std::getline(lines, title);) {
        if (name != "lavapipe") drivers.list.push_back({name, title});  // That one does draw.
    }
    return drivers;
}

std::vector<Row> plan_drivers(const Drivers& drivers, bool quick) {
    std::vector<Row> rows;
    for (const Drivers::Driver& driver : drivers.list) {
        for (Case what : driver_cases) {
            what.suite = "drivers";
            what.driver = driver.name;
            what.objects = driver_objects;
            what.frames = quick ? 2 : 60;
            rows.push_back({what});
        }
    }
    return rows;
}

void count_round(std::vector<Row>& rows, const std::string& driver, const Count& count) {
    for (Row& row : rows) {
        if (row.driver != driver) continue;
        const auto count_run = [&](int frames) {
            Case what = row;
            what.frames = frames;
            return static_cast<double>(count(what));
        };
        const double difference = count_run(long_run_frames) - count_run(short_run_frames);
        row.instructions.push_back(difference / (long_run_frames - short_run_frames));
    }
}

std::string drivers_table(const Results& results, const Drivers& drivers) {
    std::vector<std::vector<std::string>> table{{"Instructions in a frame"}};
    for (const Case& what : driver_cases) {
        table.push_back({fmt::format("`{}{}`", what.program, what.guard ? " --guard" : "")});
    }
    for (const Drivers::Driver& driver : drivers.list) {
        const auto rows = results.where([&](const Row& row) { return row.driver == driver.name; });
        table[0].push_back(driver.title);
        const double base = spread_of(rows.at(0).instructions).value().median;
        table[1].push_back(fmt::format("1 ({:.1f} million)", base / 1e6));
        for (size_t index = 1; index < rows.size(); ++index) {
            const double count = spread_of(rows[index].instructions).value().median;
            table[index + 1].push_back(fmt::format("{:.2f}", count / base));
        }
    }
    return markdown_table(table) +
           fmt::format("\n{} objects, {}, {}. The drivers ran, and no GPU did.\n{}\n",
                       driver_objects, results.processor, results.device,
                       describe_spread(results.rows));
}

}  // namespace bench
