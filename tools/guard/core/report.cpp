#include "core/report.hpp"

#include <utility>

#include "core/text.hpp"

namespace fif::guard {

namespace {
const char* const other_subjects = "other objects";
}

bool Report::finding(const std::string& id, const std::string& subject,
                     const std::string& message) {
    const std::lock_guard lock(mutex_);
    auto& counts = counts_[id];
    if (counts.size() >= max_subjects && !counts.contains(subject)) {
        ++counts[other_subjects];
        return false;
    }
    if (++counts[subject] == 1) {
        ++tally_.findings;
        tally_.headlines.insert(text("[", id, "] ", first_line(message)));
        publish_(tally_);  // First, since a messenger may end the program.
        output_(id, text("guard: [", id, "] ", message));
    }
    return true;
}

void Report::suspect(Id key, const std::string& id, const std::string& subject,
                     const std::string& message) {
    const std::lock_guard lock(mutex_);
    suspicions_[key] = {id, subject, message};
    publish_suspicions();
}

void Report::acquit(Id key) {
    const std::lock_guard lock(mutex_);
    if (suspicions_.erase(key) > 0) publish_suspicions();
}

void Report::confirm_suspicions() {
    std::unique_lock lock(mutex_);
    const auto confirmed = std::exchange(suspicions_, {});
    publish_suspicions();
    lock.unlock();
    for (const auto& [key, each] : confirmed) finding(each.id, each.subject, each.message);
}

void Report::publish_suspicions() {
    tally_.suspicions.clear();
    for (const auto& [key, each] : suspicions_) {
        tally_.suspicions.insert(text("[", each.id, "] ", each.message));
    }
    publish_(tally_);
}

void Report::note(const std::string& message) {
    const std::lock_guard lock(mutex_);
    if (notes_.insert(message).second) output_("", "guard: note: " + message);
}

void Report::not_watched(const std::string& what) {
    const std::lock_guard lock(mutex_);
    if (!tally_.gaps.insert(what).second) return;
    output_("", "guard: note: not watching " + what);
    publish_(tally_);
}

void Report::injected(const std::string& injection) {
    count([&](Tally& tally) { tally.injected.insert(injection); });
}

void Report::count(const std::function<void(Tally&)>& change) {
    const std::lock_guard lock(mutex_);
    change(tally_);
    publish_(tally_);
}

Tally Report::summarise() {
    const std::lock_guard lock(mutex_);
    for (const auto& [id, counts] : counts_) {
        for (const auto& [subject, count] : counts) {
            if (count == 1 && subject != other_subjects) continue;
            output_("", text("guard: note: ", id, " on ", subject, ": ", count, " in total"));
        }
    }
    return tally_;
}

}  // namespace fif::guard
