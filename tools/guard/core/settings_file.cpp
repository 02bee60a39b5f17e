#include <filesystem>
#include <fstream>

#include "core/settings.hpp"
#include "core/text.hpp"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#endif

namespace fif::guard {
namespace {

namespace fs = std::filesystem;

constexpr const char* file_name = "vk_layer_settings.txt";

std::string trimmed(const std::string& words) {
    constexpr const char* blanks = " \t\v\f";
    const std::size_t first = words.find_first_not_of(blanks);
    return first == words.npos ? ""
                               : words.substr(first, words.find_last_not_of(blanks) + 1 - first);
}

// Where Vulkan Configurator puts the file for every program.
std::vector<fs::path> configurator_files([[maybe_unused]] const Environment& environment) {
#ifdef _WIN32
    std::vector<fs::path> files;
    for (const HKEY hive : {HKEY_LOCAL_MACHINE, HKEY_CURRENT_USER}) {
        HKEY key = nullptr;
        if (RegOpenKeyExW(hive, L"Software\\Khronos\\Vulkan\\Settings", 0, KEY_READ, &key)) {
            continue;
        }
        wchar_t name[2048];
        for (DWORD index = 0, length = 0;; ++index) {
            length = static_cast<DWORD>(std::size(name));
            if (RegEnumValueW(key, index, name, &length, nullptr, nullptr, nullptr, nullptr)) break;
            files.emplace_back(name);
        }
        RegCloseKey(key);
    }
    return files;
#else
    const std::string data = environment("XDG_DATA_HOME");
    const fs::path folder = data.empty() ? environment("HOME") + "/.local/share" : data;
    return {folder / "vulkan/settings.d" / file_name};
#endif
}

}  // namespace

StoredSettings parse_settings_file(std::string contents, std::string_view prefix) {
    // The guard's lines are ASCII, so this much copes with UTF-16 and with byte-order marks.
    std::erase(contents, '\0');
    contents.erase(0, contents.find_first_not_of("\xEF\xBB\xBF\xFE\xFF"));
    std::replace(contents.begin(), contents.end(), '\r', '\n');

    StoredSettings settings;
    std::istringstream lines(contents);
    for (std::string line; std::getline(lines, line);) {
        line = trimmed(line.substr(0, line.find('#')));
        if (!lower_case(line).starts_with(prefix)) continue;
        const std::size_t equals = line.find('=');
        if (equals == line.npos) throw BadSetting(text(file_name, ": \"", line, "\" has no ="));
        settings[lower_case(trimmed(line.substr(prefix.size(), equals - prefix.size())))] =
            trimmed(line.substr(equals + 1));
    }
    return settings;
}

StoredSettings read_settings_file(const Environment& environment, std::string_view prefix) {
    std::vector<fs::path> places = configurator_files(environment);
    const fs::path chosen = environment("VK_LAYER_SETTINGS_PATH");
    places.insert(places.end(), {chosen, chosen / file_name, file_name});
    for (const fs::path& place : places) {
        if (std::error_code error; !fs::is_regular_file(place, error)) continue;
        return parse_settings_file(text(std::ifstream(place, std::ios::binary).rdbuf()), prefix);
    }
    return {};
}

}  // namespace fif::guard
