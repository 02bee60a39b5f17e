// The one form into which every command is brought: what work does to the bytes of an allocation.
#pragma once

#include "core/watch/byte_set.hpp"
#include "core/watch/memory.hpp"

namespace fif::guard {

enum class Access {
    read,            // Certainly, every byte of the pattern.
    read_one,        // An element of it, or several. Only the GPU knows which.
    possible_read,   // Any of it, or none.
    write,           // Certainly, every byte. A change in them proves nothing against the host.
    possible_write,  // Any of it, or none. Nor does a change in these.
    opaque_write,    // The same, by work whose results the host may read at any time.
};

/// What one batch does to one allocation.
struct Accesses {
    std::shared_ptr<Memory> memory;
    std::vector<std::shared_ptr<Buffer>> read_buffers;  // Once sealed, each once and in order.
    ByteSet certain;
    ByteSet possible;
    ByteSet written;
    std::vector<Pattern> arrays;  // Those of `possible` of which some element is read.

    void add(Buffer& buffer, Access access, const Pattern& in_buffer) {
        if (!memory) memory = buffer.memory;
        const Pattern pattern = in_buffer.placed_in(buffer.in_memory());
        buffer.gpu_has_written |= access >= Access::write;
        if (access >= Access::write) return written.add(pattern);
        ++buffer.submitted_reads;
        if (read_buffers.empty() || read_buffers.back().get() != &buffer) {
            read_buffers.push_back(buffer.shared_from_this());
        }
        if (access == Access::read) return certain.add(pattern);
        possible.add(pattern);
        if (access == Access::read_one && pattern.stride > 0 &&
            (arrays.empty() || arrays.back() != pattern)) {
            arrays.push_back(pattern);
        }
    }

    /// Call after the last `add`.
    void seal() {
        for (ByteSet* bytes : {&certain, &possible, &written}) bytes->seal();
        auto& all = read_buffers;
        sort_unless_sorted(all, [](auto& each) { return std::pair(each->memory_offset, &*each); });
        all.erase(std::unique(all.begin(), all.end()), all.end());
    }

    bool may_read(Range bytes) const {
        return certain.may_overlap(bytes) || possible.may_overlap(bytes);
    }
    Mask reads(std::uint64_t page) const { return certain.mask(page) |= possible.mask(page); }

    /// Calls `visit(buffer, part)` for each buffer that it reads and that holds some of these bytes
    /// of a page. Once a buffer is destroyed, its bytes are free for another.
    template <class Visit>
    void for_each_owner(std::uint64_t page, Mask bytes, Visit visit) const {
        if (!bytes.any()) return;
        const auto is_past = [&](auto& each) { return each->memory_offset / page_bytes > page; };
        auto at = std::partition_point(read_buffers.rbegin(), read_buffers.rend(), is_past);
        for (; at != read_buffers.rend() && bytes.any(); ++at) {
            const Range own = in_page((*at)->in_memory(), page);
            if (own.empty() || (*at)->destroyed) continue;
            if (const Mask part = bytes & Mask(own); part.any()) visit(*at, part);
            bytes -= Mask(own);
        }
    }
};
using BatchAccesses = std::map<Memory*, Accesses>;

/// What decides when the host may read a result: a write, or a barrier to the host.
struct ResultStep {
    enum Kind { write, possible_write, barrier } kind;
    std::shared_ptr<Buffer> buffer;  // Null for a barrier that covers all memory.
    Pattern bytes;                   // In the buffer's memory.
};

}  // namespace fif::guard
