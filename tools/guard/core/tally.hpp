// How much of a run was checked, and the verdict that says so.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <set>
#include <string>

namespace fif::guard {

struct Settings;

struct Tally {
    std::uint64_t findings = 0;
    std::uint64_t submits = 0;
    std::uint64_t watched_submits = 0;  // Those that read memory which the host maps.
    std::uint64_t in_flight = 0;        // Watched batches that are not compared yet.
    std::uint64_t buffers = 0;
    std::uint64_t bytes = 0;              // Summed over the submits.
    std::uint64_t possible_bytes = 0;     // Those of `bytes` that only may be read.
    std::uint64_t passed_over_bytes = 0;  // By sampling. They are not among `bytes`.
    std::uint64_t result_bytes = 0;       // Of mapped memory that work writes.
    std::uint64_t page_traps = 0;         // Not 0 once the guard has protected a page.
    std::uint64_t steps_begun = 0;        // Of the stress script.
    std::uint64_t steps_survived = 0;
    std::set<std::string> gaps;      // What was not watched, each with its reason.
    std::set<std::string> injected;  // Injections, as they were spelled.

    Tally& operator+=(const Tally& other);
    /// Whether something was watched, nothing was left out, and every injection was made.
    bool is_complete(const Settings& settings) const;
    /// The line that ends a run.
    std::string verdict(const Settings& settings) const;
};

/// For the way from the layer to the launcher. The text never gets shorter as a run goes on.
std::string to_text(const Tally& tally);
Tally read_tally(std::istream& text);

}  // namespace fif::guard
