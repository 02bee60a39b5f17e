#include "core/tally.hpp"

#include <iomanip>

#include "core/settings.hpp"
#include "core/stress.hpp"
#include "core/text.hpp"

namespace fif::guard {
namespace {

constexpr std::uint64_t Tally::*counts[] = {
    &Tally::findings,     &Tally::submits,    &Tally::watched_submits, &Tally::in_flight,
    &Tally::buffers,      &Tally::bytes,      &Tally::possible_bytes,  &Tally::passed_over_bytes,
    &Tally::result_bytes, &Tally::page_traps, &Tally::steps_begun,     &Tally::steps_survived};

std::string counted(std::uint64_t count, const char* noun) {
    return text(count, " ", noun, count == 1 ? "" : "s");
}

std::vector<std::string> all_gaps(const Tally& tally) {
    std::vector<std::string> all(tally.gaps.begin(), tally.gaps.end());
    if (tally.in_flight > 0) all.emplace_back("work that was in flight when the program ended");
    return all;
}

std::vector<std::string> never_injected(const Tally& tally, const Settings& settings) {
    std::vector<std::string> all;
    for (const Injection& injection : settings.injections) all.push_back(injection.spelling);
    if (settings.extent != Extent::real) all.push_back(settings.extent_spelling);
    std::erase_if(all, [&](const std::string& each) { return tally.injected.contains(each); });
    return all;
}

std::string listed(const char* heading, const std::vector<std::string>& items) {
    std::string list;
    for (const std::string& item : items) list += (list.empty() ? heading : "; ") + item;
    return list;
}

std::string describe_stress(const Tally& tally) {
    std::vector<std::string> survived, open, left;
    for (std::size_t i = 0; i < std::size(stress_steps); ++i) {
        auto& list = i < tally.steps_survived ? survived : i < tally.steps_begun ? open : left;
        list.emplace_back(stress_steps[i].name);
    }
    return listed(". Lived through: ", survived) + listed(". Ended in: ", open) +
           listed(". Never reached: ", left);
}

}  // namespace

Tally& Tally::operator+=(const Tally& other) {
    for (const auto count : counts) {
        const bool is_step = count == &Tally::steps_begun || count == &Tally::steps_survived;
        this->*count = is_step ? std::max(this->*count, other.*count) : this->*count + other.*count;
    }
    gaps.insert(other.gaps.begin(), other.gaps.end());
    injected.insert(other.injected.begin(), other.injected.end());
    return *this;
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
    if (possible_bytes > 0) line += text(" (", possible_bytes, " only for a race that recurs)");
    if (passed_over_bytes > 0) line += text(", sampled from ", bytes + passed_over_bytes);
    if (watched_submits == 0 && gaps.empty()) line += ". No submit read mapped memory";
    if (watched_submits == 0 && result_bytes > 0 && !settings.strict) {
        line += ". Some wrote it, but only --strict checks the host's reads";
    }
    if (settings.stress) line += describe_stress(*this);
    return line + listed(". Not watched: ", all_gaps(*this)) +
           listed(". Never injected: ", never_injected(*this, settings));
}

std::string to_text(const Tally& tally) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    for (const auto count : counts) out << std::setw(21) << tally.*count;
    out << '\n';
    for (const std::string& gap : tally.gaps) out << '-' << gap << '\n';
    for (const std::string& injection : tally.injected) out << '+' << injection << '\n';
    return out.str();
}

Tally read_tally(std::istream& text) {
    Tally tally;
    for (const auto count : counts) text >> tally.*count;
    for (std::string line; std::getline(text, line);) {
        if (!line.empty()) (line[0] == '-' ? tally.gaps : tally.injected).insert(line.substr(1));
    }
    return tally;
}

}  // namespace fif::guard
