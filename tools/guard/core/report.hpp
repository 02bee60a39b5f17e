// What the guard says: each finding and each note once, a count of the repeats, and the tally.
#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>

#include "core/basics.hpp"
#include "core/tally.hpp"

namespace fif::guard {

/// Thread-safe.
class Report {
public:
    /// Takes a message, and the ID of the finding that it describes; "" for a note.
    using Output = std::function<void(const std::string& id, const std::string& message)>;
    /// Hears of each change to the tally.
    using Publish = std::function<void(const Tally&)>;

    /// One bug can touch a thousand buffers. Past this many subjects, an ID is only counted.
    static constexpr std::size_t max_subjects = 10;

    explicit Report(
        Output output, Publish publish = [](const Tally&) {})
        : output_(std::move(output)), publish_(std::move(publish)) {}

    /// A second finding with the same ID and subject is a repeat. False if it is only counted.
    bool finding(const std::string& id, const std::string& subject, const std::string& message);
    /// A finding that what the program does next may still disprove. It is reported by
    /// `confirm_suspicions`, or by the launcher after a crash, unless `key` is acquitted first.
    void suspect(Id key, const std::string& id, const std::string& subject,
                 const std::string& message);
    void acquit(Id key);
    void confirm_suspicions();
    void note(const std::string& message);
    /// Something that is not watched, with the reason: a noun phrase, for the verdict.
    void not_watched(const std::string& what);
    void injected(const std::string& injection);
    void count(const std::function<void(Tally&)>& change);

    /// Notes how often each repeated finding happened, and gives the tally.
    Tally summarise();

private:
    struct Suspicion {
        std::string id;
        std::string subject;
        std::string message;
    };
    void publish_suspicions();

    std::mutex mutex_;
    Output output_;
    Publish publish_;
    std::map<std::string, std::map<std::string, std::size_t>> counts_;  // By ID, then subject.
    std::set<std::string> notes_;
    std::map<Id, Suspicion> suspicions_;
    Tally tally_;
};

}  // namespace fif::guard
