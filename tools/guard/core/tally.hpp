// How much of a run was checked, and the verdict that says so.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <set>
#include <string>

namespace fif::guard {

struct Settings;
struct StressStep;

struct Tally {
    std::uint64_t findings = 0;
    std::uint64_t instances = 0;            // Those that have the guard.
    std::uint64_t ended_instances = 0;      // Those of them whose last checks have been made.
    std::uint64_t validated_instances = 0;  // Those in which the listener hears validation.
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
    std::uint64_t open_faults = 0;  // Failed swapchain calls, after which none has succeeded.

    std::set<std::string> gaps;           // What was not watched, each with its reason.
    std::set<std::string> injected;       // Injections, as they were spelled.
    std::set<std::string> skipped_steps;  // Each as "NAME (REASON)".
    std::set<std::string> headlines;      // The first line of each finding.
    std::set<std::string> suspicions;     // Messages that become findings if the program ends now.

    Tally& operator+=(const Tally& other);
    /// The step of the stress script that has begun and is not over. Null if there is none.
    const StressStep* open_step() const;
    /// Whether something was watched, nothing was left out, and every injection was made.
    bool is_complete(const Settings& settings) const;
    /// The line that ends a run.
    std::string verdict(const Settings& settings) const;
};

/// For the way from the layer to the launcher. The reader ignores whatever follows the text.
std::string to_text(const Tally& tally);
/// None if the text is cut short.
std::optional<Tally> read_tally(std::istream& text);

}  // namespace fif::guard
