// Each variant of a format is either decoded right or refused by name. The files are put together
// here, byte by byte, or from a JPEG that ImageMagick wrote.
#include <doctest/doctest.h>

#include <random>

#include "base/output_file.hpp"
#include "fif/error.hpp"
#include "support/process.hpp"

namespace {

using namespace std::string_literals;

std::string little(uint64_t value, int count) {
    std::string bytes;
    for (int index = 0; index < count; ++index) bytes += static_cast<char>(value >> 8 * index);
    return bytes;
}

std::string big(uint64_t value, int count) {
    const std::string bytes = little(value, count);
    return {bytes.rbegin(), bytes.rend()};
}

fif::Picture decode(const std::string& file) {
    return fif::decode_picture({reinterpret_cast<const uint8_t*>(file.data()), file.size()}, "x");
}

// The refusal's first line, or the picture with a letter for each pixel: black (k), blue, green,
// cyan, red, magenta, yellow or white.
std::string outcome(const std::string& file) {
    try {
        const fif::Picture picture = decode(file);
        std::string letters;
        for (size_t at = 0; at < picture.rgba.size(); at += 4) {
            const auto* pixel = &picture.rgba[at];
            if (at > 0 && at / 4 % picture.width == 0) letters += '/';
            const bool pure = (pixel[0] | pixel[1] | pixel[2]) % 255 == 0;
            letters +=
                pure ? "kbgcrmyw"[pixel[0] / 255 * 4 + pixel[1] / 255 * 2 + pixel[2] / 255] : '?';
        }
        return letters;
    } catch (const fif::Error& error) {
        const std::string message = error.what();
        return message.substr(0, message.find('\n'));
    }
}

void check_refused(const std::string& file, const std::string& variant) {
    const std::string said = outcome(file);
    CHECK_MESSAGE(said.starts_with("Cannot use"), variant, ": ", said);
    CHECK_MESSAGE(said.find(variant) != std::string::npos, variant, ": ", said);
}

// Two pixels by two. `tables` follow the first 40 bytes of the header, and `rows` are bottom-up.
std::string bmp(uint32_t version, uint32_t bits, uint32_t compression, const std::string& tables,
                const std::string& rows, int height = 2) {
    const int side = version == 12 ? 2 : 4;
    std::string header = little(version, 4) + little(2, side) + little(height, side) +
                         little(1, 2) + little(bits, 2);
    if (version >= 40) header += little(compression, 4) + std::string(20, 0);
    header += tables;
    header.resize(std::max<size_t>(header.size(), version));
    return "BM" + little(0, 8) + little(14 + header.size(), 4) + header + rows;
}

std::string masks(std::initializer_list<uint32_t> list) {
    std::string bytes;
    for (const uint32_t mask : list) bytes += little(mask, 4);
    return bytes;
}

// Two pixels by two. A palette has three bytes a colour.
std::string tga(int type, int bits, int flags, const std::string& pixels,
                const std::string& palette = "", int first_color = 0) {
    return little(0, 1) + little(!palette.empty(), 1) + little(type, 1) + little(first_color, 2) +
           little(palette.size() / 3, 2) + little(palette.empty() ? 0 : 24, 1) + little(0, 4) +
           little(2, 2) + little(2, 2) + little(bits, 1) + little(flags, 1) + palette + pixels;
}

const std::string red = "\0\0\xFF"s, green = "\0\xFF\0"s, blue = "\xFF\0\0"s,
                  white = "\xFF\xFF\xFF";

std::string jpeg(const std::string& options = "") {
    return run("convert -size 24x16 xc: -sparse-color barycentric '0,0 red 23,0 lime 0,15 blue' "
               "-quality 100 -sampling-factor 1x1 " +
               options + " jpg:-")
        .expect(0)
        .out;
}

// With an entry before the orientation's, and the list not straight after the header.
std::string exif(int orientation, bool big_endian) {
    const auto number = big_endian ? big : little;
    const auto entry = [&](int tag, int value) {
        return number(tag, 2) + number(3, 2) + number(1, 4) + number(value, 2) + number(0, 2);
    };
    return (big_endian ? "MM" : "II") + number(42, 2) + number(12, 4) + number(0, 4) +
           number(2, 2) + entry(0x100, 3) + entry(0x112, orientation) + number(0, 4);
}

std::string with_app1(std::string file, const std::string& body) {
    return file.insert(2, "\xFF\xE1" + big(body.size() + 2, 2) + body);
}

}  // namespace

TEST_CASE("picture variants: every EXIF orientation stands as ImageMagick has it") {
    const Folder folder;
    for (const char* options : {"", "-interlace JPEG"}) {
        const std::string plain = jpeg(options);
        for (int orientation = 0; orientation <= 9; ++orientation) {
            for (const bool big_endian : {false, true}) {
                INFO(orientation, big_endian ? " MM"s : " II"s);
                const std::string photo =
                    with_app1(plain, "Exif\0\0"s + exif(orientation, big_endian));
                // Only for us: after such a segment, ImageMagick 7 does not look for the EXIF.
                const std::string file = with_app1(photo, "XMP comes first");
                fif::write_file(folder / "photo.jpg", photo);
                const std::string upright =
                    run("convert " + folder / "photo.jpg -auto-orient -strip png:-").out;
                CHECK(differing_pixels(decode(file), decode(upright), 4) == 0);
                CHECK(decode(file).width == (orientation >= 5 && orientation <= 8 ? 16 : 24));
            }
        }
    }
}

TEST_CASE("picture variants: EXIF data that is cut short changes nothing") {
    const std::string plain = jpeg();
    for (size_t size = 0; size < 34; ++size) {
        CHECK(decode(with_app1(plain, "Exif\0\0"s + exif(6, false).substr(0, size))).rgba ==
              decode(plain).rgba);
    }
}

TEST_CASE("picture variants: JPEG") {
    const std::string plain = jpeg();
    const size_t frame = plain.find("\xFF\xC0");
    const size_t scan = plain.find("\xFF\xDA");
    const auto changed = [](std::string file, size_t at, char byte) {
        return file.replace(at, 1, 1, byte);
    };
    check_refused(plain.substr(0, scan) + "\xFF\xD9", "no scan");
    check_refused(plain.substr(0, scan + 14) + "\xFF\xD9", "no scan");  // A header, and no data.
    check_refused(std::string(plain).replace(scan + 2, 9, "\0\x08\x01\x01\0"s),
                  "no scan");  // For one channel of three.
    check_refused(changed(plain, frame + 1, '\xC3'), "lossless");
    check_refused(changed(plain, frame + 1, '\xC9'), "arithmetic");
    check_refused(changed(plain, frame + 1, '\xDE'), "hierarchical");
    check_refused(changed(plain, frame + 4, 12), "12-bit");
    check_refused(plain.substr(0, plain.find("\xFF\xC4")) + plain.substr(scan), "Huffman");

    std::string progressive = jpeg("-interlace JPEG");
    const size_t first = progressive.find("\xFF\xDA");
    check_refused(progressive.erase(first, progressive.find("\xFF\xC4", first) - first), "no scan");

    const std::string cmyk = jpeg("-colorspace CMYK");
    CHECK(differing_pixels(decode(cmyk), decode(plain), 6) == 0);
    check_refused(changed(cmyk, cmyk.find("\xFF\xEE") + 1, '\xFE'), "CMYK");
}

TEST_CASE("picture variants: a JPEG that is cut in its last scan and given an end marker") {
    std::vector<std::string> files{jpeg(), jpeg("-interlace JPEG"), jpeg("-colorspace Gray")};
    // ImageMagick 6 writes no restart markers. With one after each 8 by 8 pixels, a JPEG is the
    // scans of such small pictures in a row.
    const std::string tile = jpeg("-resize 8x8!");
    const size_t scan = tile.find("\xFF\xDA");
    const std::string data = tile.substr(scan + 14, tile.size() - scan - 16);
    files.push_back(tile.substr(0, scan).replace(tile.find("\xFF\xC0") + 7, 2, big(24, 2)) +
                    "\xFF\xDD\0\4\0\1"s + tile.substr(scan, 14) + data + "\xFF\xD0" + data +
                    "\xFF\xD1" + data + "\xFF\xD9");
    for (const std::string& whole : files) {
        const size_t end = whole.size() - 2;
        const fif::Picture picture = decode(whole);
        for (const std::string& spare : {"\xFF\xFF"s, "\0\0"s, "\xFF\xFE\0\3!"s}) {
            CHECK(decode(std::string(whole).insert(end, spare)).rgba == picture.rgba);
        }
        for (size_t size = whole.rfind("\xFF\xDA") + 14; size < end; ++size) {
            const std::string cut = whole.substr(0, size) + "\xFF\xD9";
            INFO("cut to ", size, " bytes of ", end);
            CHECK((outcome(cut).starts_with("Cannot use") || decode(cut).rgba == picture.rgba));
        }
    }
    check_refused(files[0].substr(0, files[0].size() - 100) + "\xFF\xD9", "cut off");
}

TEST_CASE("picture variants: PNG") {
    const std::string png = run("convert xc:red xc:blue +append -strip png24:-").expect(0).out;
    const auto with_chunk = [&](size_t at, const char* type, const std::string& data) {
        return std::string(png).insert(at, big(data.size(), 4) + type + data + big(0, 4));
    };
    CHECK(outcome(png) == "rb");
    CHECK(outcome(with_chunk(33, "eXIf", exif(8, true))) == "b/r");
    check_refused(with_chunk(8, "CgBI", big(0, 4)), "CgBI");
}

TEST_CASE("picture variants: BMP") {
    const std::string rows = blue + white + "\0\0"s + red + green + "\0\0"s;
    for (const uint32_t version : {12, 40, 56, 108, 124}) {
        CHECK(outcome(bmp(version, 24, 0, "", rows)) == "rg/bw");
    }
    CHECK(outcome(bmp(40, 24, 0, "", rows, -2)) == "bw/rg");
    check_refused(bmp(16, 24, 0, "", rows), "OS/2");
    check_refused(bmp(64, 24, 0, "", rows), "OS/2");
    check_refused(bmp(40, 24, 0, "a gap", rows), "gap");
    check_refused(bmp(40, 24, 4, "", rows), "JPEG or PNG inside");
    check_refused(bmp(40, 2, 0, masks({0}), rows), "2 or 64 bits");

    const std::string palette = masks({0xFF0000, 0xFF00, 0xFF, 0xFFFFFF});
    const std::string indices = "\2\3\0\0\0\1\0\0"s;
    CHECK(outcome(bmp(40, 8, 0, palette, indices)) == "rg/bw");
    CHECK(outcome(bmp(40, 4, 0, palette, "\x23\xFF\0\0\x01\0\0\0"s)) == "rg/bw");
    CHECK(outcome(bmp(40, 1, 0, palette.substr(0, 8), "\xC0\0\0\0\x40\0\0\0"s)) == "rg/gg");
    check_refused(bmp(40, 8, 0, palette.substr(0, 12), indices), "outside its palette");
    check_refused(bmp(40, 8, 1, palette, indices), "run-length");
    check_refused(bmp(40, 4, 2, palette, indices), "run-length");
    const std::string os2_palette = red + green + blue + white;
    CHECK(outcome(bmp(12, 8, 0, os2_palette + std::string(12, 0), indices)) == "rg/bw");
    check_refused(bmp(12, 8, 0, os2_palette + std::string(11, 0), indices), "OS/2");
    check_refused(bmp(12, 1, 0, red + green, indices), "OS/2");

    const auto masked = [](uint32_t version, int bits, uint32_t r, uint32_t g, uint32_t b,
                           int compression = 3) {
        const int size = bits / 8;
        return bmp(version, bits, compression, masks({r, g, b}),
                   little(b, size) + little(r | g | b, size) + little(r, size) + little(g, size));
    };
    for (const uint32_t version : {40, 108, 124}) {
        CHECK(outcome(masked(version, 16, 0xF800, 0x7E0, 0x1F)) == "rg/bw");
        CHECK(outcome(masked(version, 16, 0xF00, 0xF0, 0xF)) == "rg/bw");
        CHECK(outcome(masked(version, 16, 0x30, 0xE, 0x1)) == "rg/bw");
        CHECK(outcome(masked(version, 32, 0xFF00, 0xFF0000, 0xFF000000)) == "rg/bw");
        check_refused(masked(version, 32, 0x3FF00000, 0xFFC00, 0x3FF), "rare bit masks");
        check_refused(masked(version, 16, 0xA800, 0x7E0, 0x1F), "rare bit masks");
        check_refused(masked(version, 16, 0xFF00, 0xFF, 0), "rare bit masks");
    }
    check_refused(masked(52, 16, 0xF800, 0x7E0, 0x1F), "bit masks");
    check_refused(masked(56, 16, 0xF800, 0x7E0, 0x1F), "bit masks");
    check_refused(masked(40, 16, 0xF800, 0x7E0, 0x1F, 6), "bit masks");
}

TEST_CASE("picture variants: TGA") {
    const std::string colors = red + green + blue + white;
    const std::string runs = "\x80" + red + "\x02" + green + blue + white;
    const std::pair<int, const char*> corners[] = {
        {0x00, "bw/rg"}, {0x10, "wb/gr"}, {0x20, "rg/bw"}, {0x30, "gr/wb"}};
    for (const auto& [flags, expected] : corners) {
        CHECK(outcome(tga(2, 24, flags, colors)) == expected);
        CHECK(outcome(tga(10, 24, flags, runs)) == expected);
        CHECK(outcome(tga(2, 16, flags, "\0\x7C\xE0\x03\x1F\0\xFF\x7F"s)) == expected);
        CHECK(outcome(tga(1, 8, flags, "\0\1\2\3"s, colors)) == expected);
        CHECK(outcome(tga(9, 16, flags, "\3\0\0\1\0\2\0\3\0"s, colors)) == expected);
    }
    CHECK(outcome(tga(3, 16, 0x28, "\0\xFF\xFF\xFF\xFF\0\0\0"s)) == "kw/wk");
    check_refused(tga(1, 8, 0, "\1\2\3\4", colors, 1), "offset");
    check_refused(tga(1, 8, 0, "\1\2\3\4", colors), "outside its palette");
    check_refused(tga(9, 8, 0, "\x83\4", colors), "outside its palette");
    check_refused(tga(2, 24, 0, colors, colors), "unused palette");
    check_refused(tga(2, 24, 0x40, colors), "interleaved");
}

TEST_CASE("picture variants: a file with a few wrong bytes is decoded or refused") {
    std::mt19937 random(11);
    int refused = 0;
    for (const std::string& whole : {bmp(40, 8, 0, masks({1, 2, 3, 4}), std::string(8, 1)),
                                     bmp(108, 16, 3, masks({0xF00, 0xF0, 0xF}), std::string(8, 1)),
                                     tga(9, 8, 0, "\x83\1", red + green)}) {
        for (int round = 0; round < 2000; ++round) {
            std::string file = whole;
            for (int wrong = 0; wrong < 3; ++wrong) {
                const size_t at = random() % file.size();
                file[at] = static_cast<char>(random());
            }
            refused += outcome(file).starts_with("Cannot use");
        }
    }
    CHECK(refused > 1000);
    CHECK(refused < 6000);
}
