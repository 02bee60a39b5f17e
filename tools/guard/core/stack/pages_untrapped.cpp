#include "core/stack/trap.hpp"

#ifndef FIF_TRAP_LINUX

namespace fif::guard {

constexpr std::align_val_t map_alignment{65536};  // No driver promises more for a mapping.

TrappedPages::TrappedPages(std::size_t size_bytes) {
    for_program = for_guard = static_cast<std::byte*>(operator new(size_bytes, map_alignment));
    std::fill_n(for_guard, size_bytes, std::byte{});
}

TrappedPages::~TrappedPages() {
    operator delete(for_guard, map_alignment);
}

bool TrappedPages::forbid(std::vector<Range> ranges) {
    return ranges.empty();
}

Range TrappedPages::opened() const {
    return {};
}

void TrappedPages::forget_read() {}

std::optional<TrappedPages::Read> TrappedPages::first_read() const {
    return std::nullopt;
}

}  // namespace fif::guard

#endif
