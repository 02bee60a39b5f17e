#pragma once

#include <cstdint>

#include "fif/error.hpp"

namespace fif {

/// The smallest multiple of `alignment` that is at least `size`. Vulkan's alignments are powers of
/// two, so adding `alignment - 1` and clearing the low bits rounds up.
constexpr VkDeviceSize round_up(VkDeviceSize size, VkDeviceSize alignment) {
    const VkDeviceSize low_bits = alignment - 1;
    if (alignment == 0 || (alignment & low_bits) != 0) {
        throw Error("round_up: the alignment must be a power of two.");
    }
    if (size > UINT64_MAX - low_bits) throw Error("round_up: the result does not fit in 64 bits.");
    return (size + low_bits) & ~low_bits;
}

/// Buffer offsets have 64 bits, but dynamic offsets have 32. This throws if the offset does not
/// fit, where a plain cast would give a wrong offset and no error.
constexpr uint32_t dynamic_offset(VkDeviceSize offset) {
    if (offset > UINT32_MAX) throw Error("A dynamic offset must be less than 4 GiB.");
    return static_cast<uint32_t>(offset);
}

}  // namespace fif
