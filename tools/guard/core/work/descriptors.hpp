// Set layouts, and the buffers that descriptor sets point at.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/watch/memory.hpp"

namespace fif::guard {

struct LayoutBinding {
    std::uint32_t type = 0;  // A VkDescriptorType.
    std::uint32_t count = 0;
    bool dynamic = false;
    bool variable_count = false;
    bool may_be_unused = false;  // Partially bound.
};

struct SetLayout {
    std::map<std::uint32_t, LayoutBinding> bindings;
    bool allows_updates_in_flight = false;  // Of some descriptors, which the program has to pick.

    /// How many dynamic offsets belong to the bindings below this one.
    std::uint32_t dynamic_offsets_before(std::uint32_t binding = UINT32_MAX) const {
        std::uint32_t count = 0;
        for (const auto& [number, entry] : bindings) {
            if (number < binding && entry.dynamic) count += entry.count;
        }
        return count;
    }
};

/// A binding, and an element of its array.
using Slot = std::pair<std::uint32_t, std::uint32_t>;

struct Descriptor {
    std::shared_ptr<Buffer> buffer;
    Range bytes;
    std::uint32_t texel_bytes = 0;  // For a texel buffer whose format is known.
};

struct DescriptorSet {
    std::shared_ptr<const SetLayout> layout;
    std::map<Slot, Descriptor> descriptors;

    /// An update that runs off the end of a binding carries on in the next one.
    Slot slot_after(Slot start, std::uint32_t steps) const {
        std::uint32_t element = start.second + steps;
        for (auto at = layout->bindings.lower_bound(start.first); at != layout->bindings.end();
             ++at) {
            if (element < at->second.count) return {at->first, element};
            element -= at->second.count;
        }
        return {UINT32_MAX, 0};
    }

    void write(Slot start, std::uint32_t step, Descriptor descriptor) {
        descriptors[slot_after(start, step)] = std::move(descriptor);
    }

    void copy(Slot start, const DescriptorSet& source, Slot source_start, std::uint32_t count) {
        for (std::uint32_t i = 0; i < count; ++i) {
            const auto found = source.descriptors.find(source.slot_after(source_start, i));
            if (found != source.descriptors.end()) {
                write(start, i, found->second);
            } else {
                descriptors.erase(slot_after(start, i));
            }
        }
    }
};

}  // namespace fif::guard
