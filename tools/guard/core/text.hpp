// Builds messages without fmt, so that the layer brings no library into the program it checks.
#pragma once

#include <locale>
#include <sstream>
#include <string>

namespace fif::guard {

template <class... Parts>
std::string text(const Parts&... parts) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    (out << ... << parts);
    return out.str();
}

inline std::string first_line(const std::string& lines) {
    return lines.substr(0, lines.find('\n'));
}

inline std::string lower_case(std::string_view word) {
    std::string lower;
    for (const char letter : word) lower += std::tolower(letter, std::locale::classic());
    return lower;
}

}  // namespace fif::guard
