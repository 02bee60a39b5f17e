#pragma once

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

/// To go before a command. Empty if no browser here has SwiftShader.
inline std::string on_swiftshader() {
    std::vector<std::filesystem::path> folders{"/usr/lib/chromium", "/usr/lib64/chromium-browser",
                                               "/opt/google/chrome"};
    if (const char* browser = std::getenv("CHROMIUM")) {
        folders.push_back(std::filesystem::path(browser).parent_path());
    }
    for (const auto& folder : folders) {
        const auto manifest = folder / "vk_swiftshader_icd.json";
        if (exists(manifest)) return "VK_ICD_FILENAMES='" + manifest.string() + "' ";
    }
    return "";
}

/// The same for a test that needs it. Without it the test is marked as skipped, or in CI fails.
inline std::string on_swiftshader_or_skip() {
    std::string launcher = on_swiftshader();
    if (launcher.empty()) {
        const char* ci = std::getenv("CI");
        REQUIRE_MESSAGE((!ci || ci == std::string("false")), "SwiftShader was not found");
        MESSAGE("SKIPPED: SwiftShader was not found. It comes with Chromium and Chrome.");
    }
    return launcher;
}
