#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fif {

/// Slices of equal size. Each starts `stride_bytes` after the start of the previous slice.
struct Slices {
    uint64_t count = 0;
    uint64_t size_bytes = 0;
    uint64_t stride_bytes = 0;
};

/// How a chapter lays out its per-frame data. The chapter fills this in for App::describe().
struct UniformLayout {
    uint64_t buffers = 0;
    uint64_t sets = 0;
    std::vector<Slices> slices;

    uint64_t used_bytes() const;
    uint64_t padding_bytes() const;
    std::string to_text() const;
};

}  // namespace fif
