#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace fif {

/// An image in the CPU's memory: 8-bit sRGB, four bytes a pixel, the top row first.
struct Picture {
    uint32_t width = 0;
    uint32_t height = 0;
    std::vector<uint8_t> rgba;
};

/// The largest width or height of a texture. The GPU's own limit may be lower.
inline constexpr uint32_t max_picture_side = 8192;

/// Reads a PNG, JPEG, BMP or TGA file, and applies the orientation that the file gives. Before
/// decoding, it throws an Error with the reason if the file is truncated, too large, or of a
/// variant that would be decoded wrongly.
Picture load_picture(const std::string& path, uint32_t max_side = max_picture_side);

/// The same for a file that is already in memory. `name` is for the error message.
Picture decode_picture(std::span<const uint8_t> file, const std::string& name,
                       uint32_t max_side = max_picture_side);

void save_png(const std::string& path, const Picture& picture);

}  // namespace fif
