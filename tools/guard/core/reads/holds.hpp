// For each byte of an allocation, what the host still lacks before it may read it.
#pragma once

#include <map>

#include "core/basics.hpp"

namespace fif::guard {

/// One of these, or else the number of the submit that writes the byte and is still in flight.
using Hold = std::uint64_t;
inline constexpr Hold no_hold = 0;
inline constexpr Hold lacks_barrier = UINT64_MAX - 1;
inline constexpr Hold lacks_invalidate = UINT64_MAX;

class Holds {
public:
    bool empty() const { return starts_.size() == 1; }
    Hold at(std::uint64_t byte) const { return std::prev(starts_.upper_bound(byte))->second; }
    bool covers(Range range) const {
        const auto first = std::prev(starts_.upper_bound(range.begin));
        const auto is_free = [](const auto& start) { return start.second == no_hold; };
        return range.empty() || std::none_of(first, starts_.lower_bound(range.end), is_free);
    }

    /// Puts `changed(hold)` in the place of each hold in `range`.
    template <class Change>
    void change(Range range, Change changed) {
        if (range.empty()) return;
        const auto last = starts_.emplace(range.end, at(range.end)).first;
        const auto first = starts_.emplace(range.begin, at(range.begin)).first;
        for (auto each = first; each != last; ++each) each->second = changed(each->second);
        for (auto each = first, end = std::next(last); each != end;) {
            const bool repeats = each != starts_.begin() && std::prev(each)->second == each->second;
            each = repeats ? starts_.erase(each) : std::next(each);
        }
    }
    void replace(Range range, Hold from, Hold to) {
        change(range, [=](Hold hold) { return hold == from ? to : hold; });
    }

    /// Calls `visit(range, hold)` for all bytes.
    template <class Visit>
    void for_each(Visit visit) const {
        for (auto each = starts_.begin(); each != starts_.end(); ++each) {
            const auto next = std::next(each);
            visit(Range{each->first, next == starts_.end() ? unbounded : next->first},
                  each->second);
        }
    }

private:
    std::map<std::uint64_t, Hold> starts_{{0, no_hold}};  // Each lasts up to the next.
};

}  // namespace fif::guard
