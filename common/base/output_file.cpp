#include "base/output_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <random>

#include "base/platform.hpp"
#include "fif/error.hpp"

namespace fif {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const fs::path& path, const std::error_code& error) {
    throw Error(
        fmt::format("Cannot write '{}': {}.\nName a file in a folder that exists, has free space "
                    "and is writable.",
                    path.string(), error.message()));
}

std::error_code write_directly(const fs::path& path, const char* mode, std::string_view bytes) {
    std::FILE* file = std::fopen(path.string().c_str(), mode);
    if (!file) return {errno, std::generic_category()};
    const bool written = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
    if (std::fclose(file) == 0 && written) return {};
    return {errno, std::generic_category()};
}

// Writes a draft beside the file that `path` leads to. With `keep`, the draft then takes its place.
void write_draft(const fs::path& path, std::string_view bytes, bool keep) {
    std::error_code error;
    std::error_code ignored;
    const fs::file_status status = fs::status(path, ignored);
    if (fs::is_directory(status)) fail(path, std::make_error_code(std::errc::is_a_directory));
    if (fs::is_other(status)) {  // A device or a pipe, such as /dev/stdout, must not be replaced.
        if (keep) error = write_directly(path, "ab", bytes);
    } else {
        const fs::path target = fs::exists(status) ? fs::canonical(path) : path;
        const fs::path draft =
            target.parent_path() / fmt::format(".{:x}.part", std::random_device()());
        if (fs::exists(status)) error = write_directly(target, "ab", "");  // Is it read-only?
        if (!error) error = write_directly(draft, "wb", bytes);
        if (!error && keep) fs::rename(draft, target, error);
        fs::remove(draft, ignored);
    }
    if (error) fail(path, error);
}

}  // namespace

void write_file(const std::string& path, std::string_view bytes) {
    write_draft(to_path(path), bytes, true);
}

void require_writable(const std::string& path) {
    write_draft(to_path(path), "", false);
}

}  // namespace fif
