#include "bench/results.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

namespace bench {
namespace {

using Json = nlohmann::ordered_json;

template <typename Figure>
std::optional<Spread> spread_over(const std::vector<Sample>& samples, Figure Sample::*figure) {
    std::vector<double> values;
    for (const Sample& sample : samples) {
        if (const std::optional<double> value = sample.*figure) values.push_back(*value);
    }
    return spread_of(values);
}

double median_of(const std::vector<Sample>& samples, double (*figure)(const Sample&)) {
    std::vector<double> values(samples.size());
    std::transform(samples.begin(), samples.end(), values.begin(), figure);
    return spread_of(values).value().median;
}

double sum_ms(const Sample& run) {
    return run.cpu_work_ms + run.gpu_busy_ms.value_or(0);
}

Json json_of(const std::optional<Spread>& spread) {
    if (!spread) return nullptr;
    return {{"median", spread->median}, {"min", spread->min}, {"max", spread->max}};
}

}  // namespace

std::optional<Spread> spread_of(std::vector<double> values) {
    if (values.empty()) return std::nullopt;
    std::sort(values.begin(), values.end());
    const double median = (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
    return Spread{median, values.front(), values.back()};
}

Ratio ratio(const Row& row, const Row& base, double Sample::*figure) {
    std::vector<double> ratios;
    size_t above = 0;
    for (size_t round = 0; round < row.samples.size(); ++round) {
        ratios.push_back(row.samples[round].*figure / base.samples.at(round).*figure);
        if (ratios.back() > 1) ++above;
    }
    const auto [median, min, max] = spread_of(ratios).value();
    const size_t wins = std::max(above, ratios.size() - above);
    const bool steady = 10 * wins >= 9 * ratios.size();
    return {median, std::abs(median - 1) <= (steady ? 0.03 : 0.1), min, max};
}

void Row::set_cpu_load(double gpu_ms) {
    cpu_load_ms = cpu_shares;
    for (double& ms : cpu_load_ms) ms = std::min(std::round(100 * ms * gpu_ms) / 100, 1000.0);
}

Spread Row::frame_ms() const {
    return spread_over(samples, &Sample::frame_ms).value();
}

Spread Row::cpu_work_ms() const {
    return spread_over(samples, &Sample::cpu_work_ms).value();
}

std::optional<Spread> Row::gpu_busy_ms() const {
    return spread_over(samples, &Sample::gpu_busy_ms);
}

std::optional<Spread> Row::latency_ms() const {
    return spread_over(samples, &Sample::latency_ms);
}

double Row::limit_ms() const {
    return std::max(cpu_work_ms().median, gpu_busy_ms().value_or(Spread()).median);
}

double Row::over_limit() const {
    return median_of(samples, [](const Sample& run) {
        return run.frame_ms / std::max(run.cpu_work_ms, run.gpu_busy_ms.value_or(0));
    });
}

double Row::over_sum() const {
    return median_of(samples, [](const Sample& run) { return run.frame_ms / sum_ms(run); });
}

double Row::latency_over_sum() const {
    return median_of(samples,
                     [](const Sample& run) { return run.latency_ms.value_or(0) / sum_ms(run); });
}

std::vector<Row> Results::where(const std::function<bool(const Row&)>& matches) const {
    std::vector<Row> found;
    std::copy_if(rows.begin(), rows.end(), std::back_inserter(found), matches);
    return found;
}

std::vector<Row> Results::suite(const std::string& name) const {
    return where([&](const Row& row) { return row.suite == name; });
}

Row Results::find(const std::string& suite, const std::string& program,
                  const std::string& load) const {
    return where([&](const Row& row) {
               return row.suite == suite && row.program.starts_with(program) && row.load == load;
           })
        .at(0);
}

Row Results::find_objects(const std::string& program, int objects) const {
    return where([&](const Row& row) {
               return row.suite == "objects" && row.program.starts_with(program) &&
                      row.objects == objects;
           })
        .at(0);
}

std::string Results::to_json() const {
    Json list = Json::array();
    for (Row row : rows) {
        row.set_cpu_load(spread_over(row.samples, &Sample::calibration_ms).value().median);
        list.push_back({{"suite", row.suite},
                        {"program", row.program},
                        {"load", row.load},
                        {"frames_in_flight", row.frames_in_flight},
                        {"objects", row.objects},
                        {"cpu_load_ms", row.cpu_load_ms},
                        {"gpu_load", row.gpu_load},
                        {"scale", row.scale},
                        {"guard", row.guard},
                        {"frames", row.frames},
                        {"runs", row.samples.size()},
                        {"frame_ms", json_of(row.frame_ms())},
                        {"cpu_work_ms", json_of(row.cpu_work_ms())},
                        {"gpu_busy_ms", json_of(row.gpu_busy_ms())},
                        {"latency_ms", json_of(row.latency_ms())},
                        {"resident_mb", json_of(spread_over(row.samples, &Sample::resident_mb))}});
        if (row.driver.empty()) continue;
        list.back()["driver"] = row.driver;
        list.back()["instructions"] = json_of(spread_of(row.instructions));
    }
    const Json file = {{"format_version", 1},
                       {"device", device},
                       {"processor", processor},
                       {"cores", cores},
                       {"driver_threads", driver_threads},
                       {"width", width},
                       {"height", height},
                       {"results", list}};
    return file.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace bench
