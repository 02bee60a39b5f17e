// What the program gets in place of a mapping, so that the guard decides when it sees a result.
#pragma once

#include <cstring>

#include "core/stack/trap.hpp"
#include "core/watch/memory.hpp"

namespace fif::guard {

/// Bytes are counted in the memory. The host's writes are found by comparing, so a write of the
/// value that the shadow shows is not seen. That is harmless only if the memory has that value too.
class Shadow {
public:
    /// Throws std::bad_alloc.
    explicit Shadow(const Memory& memory) : pages(size_for(memory)), base_(size_for(memory)) {}

    /// New pages are slow to touch, so a shadow serves one mapping after another.
    bool fits(const Memory& memory) const { return base_.size() == size_for(memory); }
    /// The memory must stay mapped as it is. Call `load` for all of it before the host has it.
    void attach(const Memory& memory) {
        mapped_ = memory.mapped;
        real_ = memory.data;
        pages.forget_read();
    }

    enum class Content { real, poison, zeros };
    void load(Range range, Content content) {
        for_each_changed_page(range, content, [&](Range part, const std::byte* wanted) {
            std::memcpy(&base_[part.begin], wanted, part.size());
            std::memcpy(&pages.for_guard[part.begin], &base_[part.begin], part.size());
        });
    }

    /// As `load`, while the host has the shadow: a write of its own that is not pushed yet stays.
    void show(Range range, Content content) {
        for_each_changed_page(range, content, [&](Range part, const std::byte* wanted) {
            std::byte* const shown = &pages.for_guard[part.begin];
            std::byte* const base = &base_[part.begin];
            for (std::uint64_t i = 0, size = part.size(); i < size; ++i) {
                const std::byte value = wanted[i];
                if (value != base[i] && shown[i] == base[i]) shown[i] = base[i] = value;
            }
        });
    }

    /// Gives the real memory what the host has written, and says in which words.
    std::vector<Range> push(bool may_have_poison) {
        std::vector<Range> runs = changed_words(mapped_, pages.for_guard + mapped_.begin);
        for (const Range run : runs) {
            bool was_poison = false;  // A byte of the new value may equal the one that it replaces.
            for (std::uint64_t at = run.begin; at < run.end; ++at) {
                if (may_have_poison && at % 4 == 0) {
                    was_poison = std::memcmp(&base_[at], poison.data(), 4) == 0;
                }
                const std::byte value = pages.for_guard[at];
                if (was_poison || value != base_[at]) real_[at - mapped_.begin] = base_[at] = value;
            }
        }
        return runs;
    }

    /// The words in which the real memory has news for the host.
    std::vector<Range> unseen(Range range) const { return changed_words(range, real_); }

    TrappedPages pages;

private:
    using PageWords = std::array<std::uint32_t, page_bytes / 4>;
    static constexpr PageWords zeros{};
    static constexpr PageWords poison = [] {
        PageWords words{};
        words.fill(0x7FF0DBAD);  // A NaN, as a float and as half of a double.
        return words;
    }();

    static std::size_t size_for(const Memory& memory) {
        return pages_of(memory.mapped).end * page_bytes;
    }

    // Calls `visit(part, wanted)` for each part of a page in which the base is not as wanted.
    template <class Visit>
    void for_each_changed_page(Range range, Content content, Visit visit) const {
        const auto* const filler = reinterpret_cast<const std::byte*>(
            (content == Content::poison ? poison : zeros).data());
        for_each_page(range, [&](Range part) {
            const std::byte* const wanted = content == Content::real
                                                ? real_ + (part.begin - mapped_.begin)
                                                : filler + part.begin % page_bytes;
            if (std::memcmp(wanted, &base_[part.begin], part.size()) != 0) visit(part, wanted);
        });
    }

    template <class Visit>
    void for_each_page(Range range, Visit visit) const {
        range = range.within(mapped_);
        const Range numbers = pages_of(range);
        for (std::uint64_t number = numbers.begin; number < numbers.end; ++number) {
            visit(bytes_of_page(number).within(range));
        }
    }

    // Compares the base with `other`, which starts where the mapping does.
    std::vector<Range> changed_words(Range range, const std::byte* other) const {
        const auto differs = [&](Range bytes) {
            const std::byte* const first = other + (bytes.begin - mapped_.begin);
            return std::memcmp(first, &base_[bytes.begin], bytes.size()) != 0;
        };
        std::vector<Range> runs;
        for_each_page(range, [&](Range part) {
            if (!differs(part)) return;
            for (std::uint64_t at = part.begin / 4 * 4; at < part.end; at += 4) {
                const Range word = Range::sized(at, 4).within(part);
                if (!differs(word)) continue;
                if (runs.empty() || runs.back().end != word.begin) runs.push_back(word);
                runs.back().end = word.end;
            }
        });
        return runs;
    }

    Range mapped_;
    std::byte* real_ = nullptr;
    std::vector<std::byte> base_;  // What the shadow held when the guard last looked or wrote.
};

}  // namespace fif::guard
