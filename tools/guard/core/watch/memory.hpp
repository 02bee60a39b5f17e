// Allocations, the guard's copies of their pages, and the buffers that lie in them.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "core/watch/mask.hpp"

namespace fif::guard {

/// A Vulkan call, in the course of which the guard compared memory with its copy.
struct Moment {
    std::uint64_t tick = 0;  // Orders the moments of a device.
    const char* call = "";
    std::uint64_t submits = 0;  // So far, with this call.
};

struct Page {
    std::array<std::byte, page_bytes> copy;
    Range known;  // The part of `copy` that was ever filled.
    Mask stale;   // The copy says nothing about these: the GPU may have written them since.
    Moment compared;
    bool flushed_since = false;   // That comparison.
    std::uint64_t wanted_at = 0;  // The tick of the last batch that started to watch it.
};

/// What the host has done to a page that changed lately, or is not flushed.
struct History {
    unsigned quiet_comparisons = 0;  // Since it last changed.
    Mask unread;          // The host wrote these, and no work that may read them has started since.
    Mask replaced_once;   // The last write replaced them while their first possible reader ran.
    Mask replaced_twice;  // So did the write before that.
    Mask unflushed;       // In memory that is not coherent.
    Mask unflushed_when_read;  // They were so already when work that may read them started.

    void flush(const Mask& bytes) {
        unflushed -= bytes;
        unflushed_when_read -= bytes;
    }
    void restart_count(const Mask& bytes) {
        replaced_once -= bytes;
        replaced_twice -= bytes;
    }
    /// For bytes that have a new owner, or new contents from the GPU.
    void forget(const Mask& bytes) {
        flush(bytes);
        restart_count(bytes);
        unread -= bytes;
    }
};

struct MemoryUse;

struct Memory {
    std::uint64_t size = 0;
    bool coherent = true;
    bool imported = false;              // It is the program's own memory, and so always mapped.
    bool cached = true;                 // By the processor, and so quick to read.
    std::optional<bool> gpu_may_write;  // By the usage of its buffers, once it has any.
    bool gpu_may_read = false;          // The same.
    std::multiset<std::pair<std::uint64_t, std::uint64_t>> bound;  // Each buffer's start and end.

    Range mapped;                        // Empty while it is not mapped.
    std::byte* data = nullptr;           // The byte at `mapped.begin`.
    std::byte* program_data = nullptr;   // The same for the program, which may have a shadow.
    std::uint64_t mapped_at = 0;         // The tick of the last mapping, or 0 if there was none.
    std::uint64_t partly_copied_at = 0;  // That of the last mapping that was not copied whole.
    std::uint64_t sampled_at = 0;        // That of the last batch for which pages were passed over.

    std::vector<MemoryUse*> uses;  // By the batches in flight, the oldest first.
    Range untracked_writes;        // Work that the guard no longer follows may write these bytes.

    std::map<std::uint64_t, Page> pages;  // Those that were ever compared, by number.
    std::map<std::uint64_t, History> histories;
    /// The pages whose copy is from this mapping, so that a difference shows a write.
    std::set<std::uint64_t> current_pages;

    /// Brings the copy of a mapped page up to date, and gives the bytes that differed.
    Mask refresh(std::uint64_t number, const Moment& now);
    /// Fills `out` from the mapping, or else from the copies. False if the bytes are unknown.
    bool read(std::uint64_t offset, std::span<std::byte> out) const;
};

struct Buffer : std::enable_shared_from_this<Buffer> {
    std::string label;
    std::uint64_t size = 0;
    std::uint64_t usage = 0;         // VkBufferUsageFlags2.
    bool gpu_may_write = false;      // By its usage.
    std::shared_ptr<Memory> memory;  // Null unless it is bound to memory that the host can map.
    std::uint64_t memory_offset = 0;
    std::uint64_t address = 0;  // Once the program has asked for it.
    bool gpu_has_written = false;
    std::uint64_t submitted_reads = 0;
    std::uint64_t samples = 0;                 // That were taken of it as commands were recorded.
    std::set<std::uint64_t> rewritten_slices;  // Between two commands, by their starts.
    bool destroyed = false;
    bool counted = false;            // In the tally.
    std::uint64_t unflushed_at = 0;  // The tick of the last batch that lacked a flush of it.

    Range in_memory() const { return Range::sized(memory_offset, size); }
};

/// Calls `visit` with each entry of an ordered map whose key lies in `keys`.
template <class Ordered, class Visit>
void for_each_in(Ordered& ordered, Range keys, Visit visit) {
    if (keys.empty()) return;
    std::for_each(ordered.lower_bound(keys.begin), ordered.lower_bound(keys.end), visit);
}

}  // namespace fif::guard
