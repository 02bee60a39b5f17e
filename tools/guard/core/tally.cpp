#include "core/tally.hpp"

#include <iomanip>

#include "core/settings.hpp"
#include "core/stress.hpp"
#include "core/text.hpp"

namespace fif::guard {
namespace {

constexpr std::uint64_t Tally::*counts[] = {&Tally::findings,
                                            &Tally::instances,
                                            &Tally::ended_instances,
                                            &Tally::validated_instances,
                                            &Tally::submits,
                                            &Tally::watched_submits,
                                            &Tally::in_flight,
                                            &Tally::buffers,
                                            &Tally::bytes,
                                            &Tally::possible_bytes,
                                            &Tally::passed_over_bytes,
                                            &Tally::result_bytes,
                                            &Tally::page_traps,
                                            &Tally::steps_begun,
                                            &Tally::steps_survived,
                                            &Tally::open_faults};
constexpr std::set<std::string> Tally::*lists[] = {
    &Tally::gaps, &Tally::injected, &Tally::skipped_steps, &Tally::headlines, &Tally::suspicions};

std::string counted(std::uint64_t count, const char* noun) {
    return text(count, " ", noun, count == 1 ? "" : "s");
}

std::vector<std::string> all_gaps(const Tally& tally) {
    std::vector<std::string> all(tally.gaps.begin(), tally.gaps.end());
    if (tally.in_flight > 0) all.emplace_back("work that was in flight when the program ended");
    if (tally.ended_instances < tally.instances) {
        all.emplace_back("the end of a process that crashed, called _exit or is still running");
    }
    return all;
}

std::vector<std::string> never_injected(const Tally& tally, const Settings& settings) {
    std::vector<std::string> all;
    for (const Injection& injection : settings.injections) all.push_back(injection.spelling);
    if (settings.extent != Extent::real) all.push_back(settings.extent_spelling);
    std::erase_if(all, [&](const std::string& each) { return tally.injected.contains(each); });
    return all;
}

template <class Items>
std::string listed(const char* heading, const Items& items) {
    std::string list;
    for (const std::string& item : items) list += (list.empty() ? heading : "; ") + item;
    return list;
}

std::string describe_stress(const Tally& tally) {
    std::vector<std::string> survived, open, left;
    for (std::size_t i = 0; i < std::size(stress_steps); ++i) {
        const std::string name = stress_steps[i].name;
        const auto is_this = [&](const std::string& skipped) { return skipped.starts_with(name); };
        if (std::any_of(tally.skipped_steps.begin(), tally.skipped_steps.end(), is_this)) continue;
        auto& list = i < tally.steps_survived ? survived : i < tally.steps_begun ? open : left;
        list.push_back(name);
    }
    return listed(". Lived through: ", survived) + listed(". Ended in: ", open) +
           listed(". Never reached: ", left) +
           listed(". Does not apply here: ", tally.skipped_steps);
}

}  // namespace

Tally& Tally::operator+=(const Tally& other) {
    for (const auto count : counts) {
        const bool is_step = count == &Tally::steps_begun || count == &Tally::steps_survived;
        this->*count = is_step ? std::max(this->*count, other.*count) : this->*count + other.*count;
    }
    for (const auto list : lists) (this->*list).insert((other.*list).begin(), (other.*list).end());
    return *this;
}

const StressStep* Tally::open_step() const {
    return steps_begun > steps_survived ? &stress_steps[steps_begun - 1] : nullptr;
}

bool Tally::is_complete(const Settings& settings) const {
    return (watched_submits > 0 || result_bytes > 0) && all_gaps(*this).empty() &&
           (!settings.stress || steps_survived == std::size(stress_steps)) &&
           never_injected(*this, settings).empty();
}

std::string Tally::verdict(const Settings& settings) const {
    std::string line = "guard: " + (findings > 0 ? counted(findings, "finding") : "no findings");
    if (watched_submits == 0 && result_bytes == 0) {
        line += findings > 0 ? ", and nothing was watched: " : ", but nothing was watched: ";
    } else {
        const bool is_qualified = findings == 0 && !is_complete(settings);
        line += is_qualified ? ", but not everything was checked. Watched " : ". Watched ";
    }
    line += text(watched_submits, " of ", counted(submits, "submit"), ", ",
                 counted(buffers, "buffer"), ", ", counted(bytes, "byte"));
    if (possible_bytes > 0) line += text(" (", possible_bytes, " of them only for repeated races)");
    if (passed_over_bytes > 0) line += text(", sampled from ", bytes + passed_over_bytes);
    if (watched_submits == 0 && gaps.empty()) line += ". No submit read mapped memory";
    if (watched_submits == 0 && result_bytes > 0 && !settings.strict) {
        line += ". Some submits wrote mapped memory, but only --strict checks the host's reads";
    }
    if (settings.stress) line += describe_stress(*this);
    return line + listed(". Not watched: ", all_gaps(*this)) +
           listed(". Never injected: ", never_injected(*this, settings));
}

std::string to_text(const Tally& tally) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    for (const auto count : counts) out << tally.*count << ' ';
    for (const auto list : lists) {
        out << (tally.*list).size() << '\n';
        for (const std::string& item : tally.*list) out << std::quoted(item) << '\n';
    }
    return out.str();
}

std::optional<Tally> read_tally(std::istream& text) {
    Tally tally;
    for (const auto count : counts) text >> tally.*count;
    for (const auto list : lists) {
        std::size_t size = 0;
        text >> size;
        for (std::string item; size > 0 && text >> std::quoted(item); --size) {
            (tally.*list).insert(item);
        }
    }
    return text ? std::optional(tally) : std::nullopt;
}

}  // namespace fif::guard
