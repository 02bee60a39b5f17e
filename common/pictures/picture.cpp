#include "fif/picture.hpp"

#include <fmt/format.h>
#include <stb_image.h>
#include <stb_image_write.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <memory>

#include "base/output_file.hpp"
#include "base/platform.hpp"
#include "fif/error.hpp"
#include "pictures/picture_header.hpp"

namespace fif {
namespace {

constexpr uintmax_t max_file_mib = 300;  // Enough for the largest picture, uncompressed.

[[noreturn]] void refuse(const std::string& name, const std::string& reason, uint32_t max_side) {
    throw Error(
        fmt::format("Cannot use the image '{}': {}.\nChoose another image, or save this one again "
                    "as a PNG of at most {} by {} pixels and {} MiB.",
                    name, reason, max_side, max_side, max_file_mib));
}

// EXIF's orientations 1 to 8 are the ways to mirror columns, mirror rows and then swap the two.
Picture stand_upright(const uint8_t* stored, uint32_t width, uint32_t height, uint64_t way) {
    const bool mirror_x = way == 2 || way == 3 || way == 7 || way == 8;
    const bool mirror_y = way == 3 || way == 4 || way == 6 || way == 7;
    const bool swap = way >= 5 && way <= 8;
    Picture picture{swap ? height : width, swap ? width : height};
    picture.rgba.resize(size_t{4} * width * height);
    for (size_t row = 0; row < height; ++row) {
        for (size_t column = 0; column < width; ++column, stored += 4) {
            const size_t x = mirror_x ? width - 1 - column : column;
            const size_t y = mirror_y ? height - 1 - row : row;
            std::copy_n(stored, 4, &picture.rgba[4 * (swap ? x * height + y : y * width + x)]);
        }
    }
    return picture;
}

struct Decoded {
    int width = 0, height = 0;
    std::unique_ptr<stbi_uc, void (*)(void*)> pixels{nullptr, stbi_image_free};

    explicit Decoded(std::span<const uint8_t> file) {
        const auto size = static_cast<int>(file.size());
        pixels.reset(stbi_load_from_memory(file.data(), size, &width, &height, nullptr, 4));
    }

    bool operator==(const Decoded& other) const {
        return pixels && other.pixels && width == other.width && height == other.height &&
               std::memcmp(pixels.get(), other.pixels.get(), size_t{4} * width * height) == 0;
    }
};

// When a JPEG's scan runs out, stb_image goes on with zeros and says nothing. So give it something
// else to go on with. That changes the picture only if the scan had not reached its end.
bool scan_ends_early(std::span<const uint8_t> file, const PictureHeader& header,
                     const Decoded& as_it_is) {
    const auto followed_by = [&](const std::vector<uint8_t>& more) {
        std::vector<uint8_t> longer(file.begin(), file.end());
        longer.insert(longer.begin() + static_cast<ptrdiff_t>(header.scan_end), more.begin(),
                      more.end());
        return Decoded(longer);
    };
    if (followed_by(std::vector<uint8_t>(64, 0xB6)) != as_it_is) return true;
    if (!header.has_restarts) return false;
    // Between two intervals it reads on only after a marker. After the last, it may object to one.
    const Decoded restarted = followed_by({0xFF, 0xD0});
    return restarted.pixels && restarted != as_it_is;
}

}  // namespace

Picture load_picture(const std::string& path, uint32_t max_side) {
    std::error_code error;
    const uintmax_t size_bytes = std::filesystem::file_size(to_path(path), error);
    if (error) refuse(path, error.message(), max_side);
    if (size_bytes > max_file_mib << 20) refuse(path, "the file is too large", max_side);

    std::vector<uint8_t> file(static_cast<size_t>(size_bytes));
    std::ifstream stream(to_path(path), std::ios::binary);
    stream.read(reinterpret_cast<char*>(file.data()), static_cast<std::streamsize>(size_bytes));
    if (!stream) refuse(path, "the file cannot be read; check its permissions", max_side);
    return decode_picture(file, path, max_side);
}

Picture decode_picture(std::span<const uint8_t> file, const std::string& name, uint32_t max_side) {
    if (file.empty()) refuse(name, "the file is empty", max_side);
    const PictureHeader header = read_picture_header(file);
    if (header.width > max_side || header.height > max_side) {
        refuse(name, fmt::format("it is {} by {} pixels", header.width, header.height), max_side);
    }
    if (header.problem) refuse(name, header.problem, max_side);

    const Decoded decoded(file);
    if (!decoded.pixels || decoded.width < 1 || decoded.height < 1) {
        refuse(name, "it is damaged, or a variant that cannot be decoded", max_side);
    }
    if (header.scan_end > 0 && scan_ends_early(file, header, decoded)) {
        refuse(name, "its pixels are cut off", max_side);
    }
    return stand_upright(decoded.pixels.get(), decoded.width, decoded.height, header.orientation);
}

void save_png(const std::string& path, const Picture& picture) {
    const auto append = [](void* file, void* bytes, int size) {
        static_cast<std::string*>(file)->append(static_cast<char*>(bytes), size);
    };
    std::string file;
    if (!stbi_write_png_to_func(append, &file, static_cast<int>(picture.width),
                                static_cast<int>(picture.height), 4, picture.rgba.data(), 0)) {
        throw Error(fmt::format("Cannot write '{}': out of memory.\nTry a smaller size.", path));
    }
    write_file(path, file);
}

}  // namespace fif
