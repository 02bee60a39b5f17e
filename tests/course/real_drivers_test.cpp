// Every program on Debian testing's drivers, under its validation. See docs/drivers.md.
// These download the drivers, so only `./run test --real-drivers` runs them.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <regex>
#include <set>
#include <sstream>

#include "base/output_file.hpp"
#include "bench/tables.hpp"
#include "support/desktop.hpp"
#include "support/programs.hpp"
#include "support/swiftshader.hpp"

namespace {

const std::string on_driver_script =
    "FIF_BUILD_DIR='" BUILD_DIR "' '" SOURCE_DIR "/tools/scripts/on_driver.sh' ";

struct RealDriver {
    std::string title;
    std::string launcher;  ///< To go before a command.
};

std::vector<RealDriver> real_drivers() {
    std::vector<RealDriver> drivers;
    std::istringstream lines(run(on_driver_script + "--list").expect_clean().out);
    for (std::string name, title; lines >> name >> std::ws && std::getline(lines, title);) {
        drivers.push_back({title, on_driver_script + name + " "});
    }
    REQUIRE(!drivers.empty());
    return drivers;
}

bool has_no_common(const std::string& program) {
    const std::vector<std::string> all = standalone_programs();
    return std::find(all.begin(), all.end(), program) != all.end();
}

// The mistakes, or all the others.
std::vector<std::string> programs_to_try(bool mistakes) {
    std::vector<std::string> programs = mistakes ? variations("mistake") : chapters_and_solutions();
    if (!mistakes) programs.emplace_back("solution_bindless");
    for (const std::string& program : standalone_programs()) {
        if (program.starts_with("mistake") == mistakes) programs.push_back(program);
    }
    std::stable_sort(programs.begin(), programs.end(), [](const auto& a, const auto& b) {
        return chapter_number(a) < chapter_number(b);
    });
    return programs;
}

// Runs with validation, as a program does by default. One with no `common` always opens a
// window, and gets the guard from the launcher. So does any program under --stress.
Outcome run_on(const RealDriver& driver, const std::string& program, const std::string& flags) {
    static const Desktop desktop;
    std::string command = program + " --validate --frames 20" + small + " " + flags;
    const std::string guard_flags =
        std::regex_replace(flags, std::regex(R"(--(guard|headless|frames \d+))"), "");
    if (flags.starts_with("--stress")) {
        command = fmt::format("fif_guard {} -- {} --frames 70", guard_flags, program);
        if (!has_no_common(program)) command += small;
    } else if (has_no_common(program)) {
        const bool guarded = std::regex_search(flags, std::regex("--(guard|strict)"));
        command = (guarded ? "fif_guard " + guard_flags + " -- " : "") + program + " --frames 20";
    }
    Outcome outcome = run(desktop.on("FIF_GUARD_FENCE_GRACE_MS=100 ") + driver.launcher + command);
    // The shim names each call to the kernel that it does not know.
    outcome.err = std::regex_replace(outcome.err, std::regex(".*DRM_(SHIM|IOCTL).*\n"), "");
    return outcome;
}

// Who objected to the program, if anyone. A mistake may crash after that.
std::string verdict_on(const Outcome& outcome) {
    const auto says = [&](const char* pattern) {
        return std::regex_search("\n" + outcome.out + "\n" + outcome.err, std::regex(pattern));
    };
    if (says(R"(\nguard: \[)")) return "guard";
    if (says("Validation Error|\nvalidation: (VUID|SYNC)")) return "validation";
    if (outcome.code == 1 && says("\nerror: vk")) return "driver";
    outcome.expect(0);
    return "passes";
}

std::string as_cell(const std::string& verdict) {
    return verdict == "passes" ? verdict : "**" + verdict + "**";
}

// One cell for all the drivers: the first one's verdict, and any that differ from it.
std::string on_all(const std::vector<RealDriver>& drivers, const std::string& mistake,
                   const std::string& flags) {
    std::string first, cell;
    for (const RealDriver& driver : drivers) {
        const std::string verdict = as_cell(verdict_on(run_on(driver, mistake, flags)));
        if (first.empty()) cell = first = verdict;
        if (verdict != first) cell += fmt::format("; {}: {}", driver.title, verdict);
    }
    return cell;
}

// What the pattern's first group matches, anywhere in the text.
std::set<std::string> matches_of(const char* pattern, const std::string& text) {
    const std::regex regex(pattern);
    return {std::sregex_token_iterator(text.begin(), text.end(), regex, 1), {}};
}

std::string notice_of(const std::string& mistake) {
    return run(mistake + " --help").expect_clean({"Mistake: "}).out;
}

}  // namespace

// Validated, and not executed. It takes this many frames for the island's edits to reuse ranges.
TEST_CASE("real drivers: uploads change owner between two of RADV's families" * doctest::skip()) {
    run_on({"RADV", on_driver_script + "radv "}, "solution_transfer_queue",
           "--strict --validate-submits --headless --frames 120 --frames-in-flight 3")
        .expect_clean({"family 0 draws, family 1 copies", "no findings. Watched"});
}

TEST_CASE("real drivers: the solution on VMA is among the programs" * doctest::skip()) {
    CHECK(has_no_common("solution_vma"));
}

TEST_CASE("real drivers: every chapter and solution is clean" * doctest::skip()) {
    const std::vector<std::string> programs = programs_to_try(false);
    for (const RealDriver& driver : real_drivers()) {
        fmt::print(stderr, "{} chapters and solutions on {}\n", programs.size(), driver.title);
        for (const std::string& program : programs) {
            // Off screen within the driver's own limits, and in a window within the strictest.
            const Outcome off_screen = run_on(driver, program, "--guard --headless").expect_clean();
            CHECK_MESSAGE(verdict_on(off_screen) == "passes", off_screen.command, off_screen.out);
            run_on(driver, program, "--stress")
                .expect(0, {"no findings", "more images; fewer images"});
        }
    }
}

TEST_CASE("real drivers: each message of the best-practices checks is explained" *
          doctest::skip()) {
    RealDriver driver = real_drivers().front();
    driver.launcher +=
        "env VK_LAYER_REPORT_FLAGS=error,warn,perf "
        "VK_LAYER_DEBUG_ACTION=VK_DBG_LAYER_ACTION_LOG_MSG ";
    for (const char* vendor : {"", "_AMD", "_ARM", "_IMG", "_NVIDIA"}) {
        driver.launcher += fmt::format("VK_LAYER_VALIDATE_BEST_PRACTICES{}=1 ", vendor);
    }
    // The page names each by the end of its ID.
    const auto explained = matches_of(R"(`([\w-]{8,})`)", read_file(SOURCE_DIR "/CONTRIBUTING.md"));
    for (const std::string& program : programs_to_try(false)) {
        const std::string log = run_on(driver, program, "").expect(0).out;
        const auto ids = matches_of(R"(\[ (BestPractices-[\w-]+) \])", log);
        CHECK_MESSAGE(!ids.empty(), "the checks did not run on ", program);
        for (const std::string& id : ids) {
            const auto names_it = [&](const std::string& name) { return id.ends_with(name); };
            CHECK_MESSAGE(std::ranges::any_of(explained, names_it), program, ": ", id);
        }
    }
}

TEST_CASE("real drivers: each mistake is caught by its own command and by --stress" *
          doctest::skip()) {
    const std::vector<RealDriver> drivers = real_drivers();
    for (const std::string& mistake : programs_to_try(true)) {
        if (mistake == "mistake_history_by_frame_index") continue;  // Only a picture shows it.
        fmt::print(stderr, "Catching {}\n", mistake);
        const std::string notice = notice_of(mistake);
        std::smatch advice;  // No GPU is in reach, so none needs to be kept out of harm's way.
        const std::regex command(R"(Catch it: +\./run \w+( --gpu llvmpipe)? (.*))");
        REQUIRE(std::regex_search(notice, advice, command));
        const bool hides = mistake == "mistake_max_is_not_round_up";
        for (const RealDriver& driver : drivers) {
            run_on(driver, mistake, hides ? "--stress --alignment 64" : "--stress").expect(3);
            const Outcome caught = run_on(driver, mistake, advice.str(2));
            CHECK_MESSAGE(caught.code == 3, caught.command, "\n", caught.err);
        }
    }
}

TEST_CASE("real drivers: the table of who lets each mistake pass" * doctest::skip()) {
    std::vector<RealDriver> drivers = real_drivers();
    if (const std::string launcher = on_swiftshader(); !launcher.empty()) {
        drivers.push_back(
            {"SwiftShader", on_driver_script + "lavapipe env -u VK_DRIVER_FILES " + launcher});
    } else {
        fmt::print(stderr, "Left out: SwiftShader, which comes with Chromium and Chrome.\n");
    }
    std::vector<std::vector<std::string>> table{{"Mistake"}};
    for (const RealDriver& driver : drivers) table[0].push_back(driver.title);
    table[0].emplace_back("With `--strict`");

    for (const std::string& mistake : programs_to_try(true)) {
        fmt::print(stderr, "Comparing drivers on {}\n", mistake);
        const bool in_window = notice_of(mistake).find("It needs a window") != std::string::npos;
        const std::string place = in_window ? "" : "--headless";
        std::vector<std::string>& row = table.emplace_back();
        row.push_back(fmt::format("{:02} `{}`", chapter_number(mistake), mistake.substr(8)));
        for (const RealDriver& driver : drivers) {
            row.push_back(as_cell(verdict_on(run_on(driver, mistake, place))));
        }
        row.push_back(on_all(drivers, mistake, place + " --strict"));
    }

    std::string versions = run(on_driver_script + "--versions").expect_clean().out;
    versions.pop_back();
    const std::string text =
        bench::markdown_table(table) + "\n" + versions + ". The drivers ran, and no GPU did.\n";
    fif::write_file(BUILD_DIR "/drivers-mistakes.md", text);
    const bool is_news = text != read_file(SOURCE_DIR "/docs/data/drivers-mistakes.md");
    fmt::print("\n{}\nThis table is in " BUILD_DIR "/drivers-mistakes.md. It {} the book's.\n",
               text, is_news ? "differs from" : "is the same as");
}
