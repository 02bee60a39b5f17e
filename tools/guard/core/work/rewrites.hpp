// Finds a slice that the host rewrites between two commands of one submit, as if the first had
// already run. Both will read the second value.
#pragma once

#include <bitset>
#include <utility>

#include "core/text.hpp"
#include "core/work/replay.hpp"

namespace fif::guard {

/// Follows one recording.
class RewriteCheck {
public:
    RewriteCheck(const Objects& objects, Report& report)
        : report_(report), replay_(objects, unheard_, "", [](auto&&...) { return false; }) {
        replay_.on_access = [this](Buffer& buffer, Access access, const Pattern& pattern) {
            if (access <= Access::read_one && !buffer.gpu_has_written) check(buffer, pattern);
        };
    }

    /// Call when a draw, a dispatch or a copy has been recorded.
    void catch_up(const Recording& recording) {
        replay_.play_from(recording, std::exchange(played_, recording.commands.size()));
    }

    /// Compares the command buffers of one submit with each other. Call it before they are played.
    static void check_submit(const Objects& objects, std::vector<Id> command_buffers) {
        std::vector<RewriteCheck*> checks;
        for (std::size_t i = 0; i < command_buffers.size(); ++i) {
            const auto found = objects.recordings.find(command_buffers[i]);
            if (found == objects.recordings.end()) continue;
            const Recording& recording = found->second;
            if (recording.rewrites) checks.push_back(recording.rewrites.get());
            for (const Id secondary : recording.secondaries) {
                if (std::count(command_buffers.begin(), command_buffers.end(), secondary) == 0) {
                    command_buffers.push_back(secondary);
                }
            }
        }
        if (checks.size() > 1) compare_recordings(checks);
        // A command buffer that is submitted again is meant to read new values.
        for (RewriteCheck* each : checks) each->samples_.clear();
    }

private:
    /// A rewrite shows in the first bytes, so the cost is the same for a read of any size.
    static constexpr std::size_t sample_bytes = 256;
    struct Sample {
        std::array<std::byte, sample_bytes> bytes{};
        std::bitset<sample_bytes> is_new;  // Written since the GPU last had them.
        std::bitset<sample_bytes> rewritten;
        std::size_t size = 0;
        std::uint64_t number = 0;           // Orders the samples of a buffer.
        std::uint64_t submitted_reads = 0;  // Of the buffer, until then.
    };
    using Slice = std::pair<std::shared_ptr<Buffer>, std::uint64_t>;  // By its start in the memory.

    static void compare_recordings(const std::vector<RewriteCheck*>& checks) {
        std::map<Slice, std::map<std::uint64_t, const Sample*>> in_order;
        for (const RewriteCheck* each : checks) {
            for (const auto& [slice, sample] : each->samples_) {
                in_order[slice][sample.number] = &sample;
            }
        }
        for (const auto& [slice, samples] : in_order) {
            Sample last;
            for (const auto& [number, next] : samples) {
                // The old value may have been meant for a submit that came between the two.
                if (next->submitted_reads != last.submitted_reads) last = {};
                checks.front()->compare(slice, last, *next, "across command buffers of one submit");
            }
        }
    }

    void check(Buffer& buffer, const Pattern& pattern) {
        const Memory& memory = *buffer.memory;
        const Range all = pattern.placed_in(buffer.in_memory()).extent;
        const std::uint64_t number = all.begin / page_bytes;
        const std::uint64_t width = pattern.stride > 0 ? pattern.width : sample_bytes;
        const Range bytes = Range::sized(all.begin, std::min<std::uint64_t>(width, sample_bytes))
                                .within(all)
                                .within(bytes_of_page(number));
        const auto page = memory.pages.find(number);
        if (page == memory.pages.end() || bytes.empty()) return;
        const std::byte* const copy = &page->second.copy[bytes.begin % page_bytes];
        const bool is_mapped = bytes.within(memory.mapped) == bytes;
        const std::byte* now =
            is_mapped ? memory.program_data + (bytes.begin - memory.mapped.begin) : copy;

        const auto history = memory.histories.find(number);
        Sample next{.size = std::size_t(bytes.size()),
                    .number = ++buffer.samples,
                    .submitted_reads = buffer.submitted_reads};
        for (std::size_t i = 0; i < next.size; ++i) {
            next.bytes[i] = now[i];
            next.is_new[i] = next.bytes[i] != copy[i] ||
                             (history != memory.histories.end() &&
                              history->second.unread.has((bytes.begin + i) % page_bytes));
        }
        const Slice slice{buffer.shared_from_this(), bytes.begin};
        compare(slice, samples_[slice], next, "in one command buffer");
    }

    // `last` becomes `next`.
    void compare(const Slice& slice, Sample& last, const Sample& next, const char* where) {
        std::bitset<sample_bytes> rewritten;
        for (std::size_t i = 0; i < next.size; ++i) {
            rewritten[i] = last.is_new[i] && last.bytes[i] != next.bytes[i];
        }
        const auto before = last.rewritten;
        last = next;
        last.rewritten = before | rewritten;
        if (rewritten.none()) return;

        // It has to recur, since once may be a first value that was never meant to be read.
        const auto& [buffer, start] = slice;
        const bool recurs = before.any() ? (before & rewritten).any()
                                         : !buffer->rewritten_slices.insert(start).second;
        if (!recurs) return;
        report_.finding(
            "rewritten-while-recording", buffer->label,
            text("the host probably rewrote ", buffer->label, " between two commands that read it",
                 "\n  rewritten: from byte ", start - buffer->memory_offset, ", ", where,
                 "\n  cause: a command reads memory when it executes, not when it is recorded, so "
                 "both commands read the last value"
                 "\n  fix: give each command its own slice of the buffer"));
    }

    Report& report_;
    Report unheard_{[](auto&&...) {}};  // The submit's replay says all that there is to say.
    Replay replay_;
    std::size_t played_ = 0;
    std::map<Slice, Sample> samples_;  // The last of each.
};

}  // namespace fif::guard
