#include "pictures/picture_header.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <string_view>
#include <utility>

namespace fif {
namespace {

constexpr PictureHeader unknown{.problem = "not in a supported format: PNG, JPEG, BMP or TGA"};
constexpr const char* cut_off = "the file is cut off";
constexpr const char* bad_index = "it is damaged: a pixel lies outside its palette";

// Reads numbers of `count` bytes. Past the end of the file, every byte is 0.
struct Reader {
    std::string_view file;

    uint64_t byte(uint64_t at) const { return at < file.size() ? uint8_t(file[at]) : 0; }
    uint64_t big(uint64_t at, int count) const {
        return count == 0 ? 0 : big(at, count - 1) << 8 | byte(at + count - 1);
    }
    uint64_t little(uint64_t at, int count) const {
        return count == 0 ? 0 : little(at + 1, count - 1) << 8 | byte(at);
    }
    std::string_view text(uint64_t at, uint64_t count) const {
        return reaches(at) ? file.substr(at, count) : "";
    }
    bool reaches(uint64_t end) const { return end <= file.size(); }
};

// EXIF data is a small TIFF file, in either byte order, with entries of tag, type, count and value.
uint64_t read_orientation(const Reader& in) {
    const auto number = [&](uint64_t at, int count) {
        return in.text(0, 2) == "MM" ? in.big(at, count) : in.little(at, count);
    };
    const uint64_t list = number(4, 4);
    for (uint64_t at = list + 2; at < list + 2 + 12 * number(list, 2); at += 12) {
        if (number(at, 2) == 0x112) return number(at + 8, number(at + 2, 2) == 4 ? 4 : 2);
    }
    return 1;
}

// Chunks of length, type, data and checksum, up to one of type "IEND".
PictureHeader read_png(const Reader& in) {
    if (in.text(12, 4) == "CgBI") return {.problem = "it is Apple's CgBI variant of PNG"};
    PictureHeader header{in.big(16, 4), in.big(20, 4)};
    for (uint64_t at = 8; in.reaches(at + 12); at += 12 + in.big(at, 4)) {
        const std::string_view type = in.text(at + 4, 4);
        if (type == "eXIf") header.orientation = read_orientation({in.text(at + 8, in.big(at, 4))});
        if (type == "IEND") return header;
    }
    return {.problem = cut_off};
}

// In a scan, 0xFF is followed by 0 or by a restart marker's code, perhaps after more 0xFFs.
uint64_t end_of_scan(const Reader& in, uint64_t end) {
    for (uint64_t at = end; in.reaches(at + 1); ++at) {
        const uint64_t byte = in.byte(at);
        if (byte == 0xFF) continue;
        if (at > end && byte != 0 && (byte < 0xD0 || byte > 0xD7)) break;
        end = at + 1;
    }
    return end;
}

// Markers of 0xFF and a code, up to code 0xD9. Most have a length, which skips any thumbnail.
PictureHeader read_jpeg(const Reader& in) {
    PictureHeader header;
    uint64_t channels = 0, scanned_channels = 0;
    bool has_exif = false, has_restarts = false, has_tables = false, from_adobe = false;
    for (uint64_t at = 2; in.big(at, 2) != 0xFFD9; ++at) {
        if (!in.reaches(at + 2)) return {.problem = cut_off};
        const uint64_t code = in.byte(at + 1);
        const bool has_length = code >= 0xC0 && code < 0xFF && (code < 0xD0 || code > 0xD8);
        if (in.byte(at) != 0xFF || !has_length) continue;
        const Reader body{in.text(at + 4, in.big(at + 2, 2) - 2)};
        at += 1 + in.big(at + 2, 2);

        if (code == 0xC3 || code == 0xF7) return {.problem = "it is a lossless JPEG"};
        if (code == 0xDE) return {.problem = "it is a hierarchical JPEG"};
        if (code >= 0xC9 && code <= 0xCF) return {.problem = "it is an arithmetic-coded JPEG"};
        if (code <= 0xC2 && body.byte(0) == 12) return {.problem = "it is a 12-bit JPEG"};
        if (code <= 0xC2) {
            header = {body.big(3, 2), body.big(1, 2), nullptr, header.orientation};
            channels = body.byte(5);
        }
        if (code == 0xE1 && body.file.starts_with("Exif") && !std::exchange(has_exif, true)) {
            header.orientation = read_orientation({body.text(6, UINT16_MAX)});
        }
        if (code == 0xDA) header.scan_end = end_of_scan(in, at + 1);
        has_restarts |= code == 0xDD;
        has_tables |= code == 0xC4;
        from_adobe |= code == 0xEE;
        // A scan counts if it starts its channels afresh, and if data follows rather than a marker.
        const uint64_t count = body.byte(0);
        if (code == 0xDA && (body.big(1 + 2 * count, 3) & 0xFF00F0) == 0 &&
            in.big(at + 1, 2) <= 0xFF00) {
            scanned_channels += count;
        }
    }
    if (scanned_channels < channels) return {.problem = "it is a JPEG with no scan for its pixels"};
    if (!has_tables) return {.problem = "it is a JPEG with no Huffman tables, as in Motion JPEG"};
    if (channels == 4 && !from_adobe) return {.problem = "it is a CMYK JPEG not of Adobe's kind"};
    header.has_restarts = has_restarts;
    return header;
}

// Red, green and blue must each be one run of 1 to 8 bits. Alpha may be missing.
bool has_odd_masks(const Reader& in, int count) {
    for (int channel = 0; channel < count; ++channel) {
        const uint64_t mask = in.little(54 + 4 * channel, 4);
        const uint64_t run = mask == 0 ? 0 : mask >> std::countr_zero(mask);
        if ((run == 0 && channel < 3) || run > 255 || !std::has_single_bit(run + 1)) return true;
    }
    return false;
}

// A header whose length tells its version, then bit masks or a palette, then rows padded to four
// bytes. A negative height is top-down.
PictureHeader read_bmp(const Reader& in) {
    const uint64_t start = in.little(10, 4);
    const uint64_t version = in.little(14, 4);
    const bool os2 = version == 12;
    const uint64_t width = in.little(18, os2 ? 2 : 4);
    const uint64_t height =
        std::llabs(static_cast<int32_t>(os2 ? in.little(20, 2) : in.little(22, 4)));
    const uint64_t bits = in.little(os2 ? 24 : 28, 2);
    const uint64_t compression = os2 ? 0 : in.little(30, 4);
    const bool masked = compression == 3 || compression == 6;
    const uint64_t header_end = 14 + version + (masked && version == 40 ? 12 : 0);
    const uint64_t row_bytes = (width * bits + 31) / 32 * 4;
    // stb_image misses the last four colours of an OS/2 palette.
    const uint64_t colors =
        os2 ? (std::max<uint64_t>(start, 38) - 38) / 3 : (start - header_end) / 4;
    const auto refuse = [&](const char* problem) { return PictureHeader{width, height, problem}; };

    if (version == 16 || version == 64) return refuse("it is an OS/2 BMP");
    if (compression == 1 || compression == 2) return refuse("it is a run-length (RLE) BMP");
    if (compression == 4 || compression == 5) return refuse("it is a JPEG or PNG inside a BMP");
    if (compression == 6 || version == 52 || (version == 56 && masked)) {
        return refuse("it is a BMP with bit masks in a rare kind of header");
    }
    if (masked && has_odd_masks(in, version > 40 ? 4 : 3)) return refuse("it has rare bit masks");
    if (bits == 2 || bits == 64) return refuse("it is a BMP of 2 or 64 bits a pixel");
    if (!in.reaches(26) || !in.reaches(start + row_bytes * height)) return refuse(cut_off);
    if (bits > 8 ? start != header_end : colors > 256) {
        return refuse("it is a BMP with a gap or an unused palette before its pixels");
    }
    const bool short_palette = bits <= 8 && colors < uint64_t{1} << bits;
    for (uint64_t pixel = 0; short_palette && pixel < width * height; ++pixel) {
        const uint64_t bit = 8 * (start + pixel / width * row_bytes) + pixel % width * bits;
        const uint64_t index = (in.byte(bit / 8) << bit % 8 & 255) >> (8 - bits);
        if (index >= colors) return refuse(os2 ? "it is an OS/2 BMP with a palette" : bad_index);
    }
    return {width, height};
}

// TGA has no signature, only plausible values. Types from 9 on pack their pixels into runs.
PictureHeader read_tga(const Reader& in) {
    const uint64_t type = in.byte(2) & ~uint64_t{8};
    const uint64_t bits = in.byte(16);
    if (in.byte(1) > 1 || type < 1 || type > 3 || bits < 8 || bits > 32) return unknown;
    const bool has_palette = in.byte(1) == 1;
    if (has_palette && type != 1) return {.problem = "it is a TGA with an unused palette"};
    if (has_palette && in.little(3, 2) != 0) return {.problem = "its TGA palette has an offset"};
    if (in.byte(17) >= 64) return {.problem = "it is an interleaved TGA"};

    const uint64_t colors = has_palette ? in.little(5, 2) : 0;
    const auto size = static_cast<int>(bits + 7) / 8;  // Of a pixel, in bytes.
    uint64_t at = 18 + in.byte(0) + colors * ((in.byte(7) + 7) / 8);
    for (uint64_t pixels = in.little(12, 2) * in.little(14, 2); pixels > 0;) {
        const uint64_t packet = in.byte(2) > 8 ? in.byte(at++) : 0;
        const uint64_t run = std::min(packet % 128 + 1, pixels);
        for (uint64_t left = packet < 128 ? run : 1; left > 0; --left, at += size) {
            if (has_palette && in.little(at, size) >= colors) return {.problem = bad_index};
        }
        if (!in.reaches(at)) return {.problem = cut_off};
        pixels -= run;
    }
    const bool right_to_left = (in.byte(17) & 16) != 0;
    return {in.little(12, 2), in.little(14, 2), nullptr, right_to_left ? 2U : 1U};
}

}  // namespace

PictureHeader read_picture_header(std::span<const uint8_t> file) {
    const Reader in{{reinterpret_cast<const char*>(file.data()), file.size()}};
    if (in.text(0, 4) == "\x89PNG") return read_png(in);
    if (in.big(0, 2) == 0xFFD8) return read_jpeg(in);
    if (in.text(0, 2) == "BM") return read_bmp(in);
    return read_tga(in);
}

}  // namespace fif
