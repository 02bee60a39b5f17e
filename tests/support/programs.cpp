#include "support/programs.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <sstream>

namespace {

namespace fs = std::filesystem;

struct Origin {
    int chapter = 0;
    bool standalone = false;
    bool optional = false;  // Its patch has a NAME.cmake, which may decide not to build it.
};

std::map<std::string, Origin> find_programs() {
    std::map<std::string, Origin> programs;
    for (const auto& chapter : fs::directory_iterator(SOURCE_DIR "/chapters")) {
        if (!chapter.is_directory()) continue;
        const std::string name = chapter.path().filename();
        // From 20 on, the numbers are for the reader's own copies, which may draw anything.
        if (std::stoi(name) >= 20) continue;
        const bool standalone = fs::exists(chapter.path() / "CMakeLists.txt");
        programs[name] = {std::stoi(name), standalone};
        for (const auto& file : fs::recursive_directory_iterator(chapter)) {
            if (file.path().extension() != ".patch") continue;
            std::string kind = file.path().parent_path().filename();
            kind.back() = '_';
            const bool optional = fs::exists(fs::path(file).replace_extension(".cmake"));
            programs[kind + file.path().stem().string()] = {std::stoi(name), standalone, optional};
        }
    }
    return programs;
}

std::vector<std::string> programs_where(const std::function<bool(const std::string&)>& wanted,
                                        bool standalone = false) {
    std::vector<std::string> names;
    for (const auto& [name, origin] : find_programs()) {
        if (origin.standalone != standalone || !wanted(name)) continue;
        if (origin.optional && !fs::exists(BUILD_DIR "/bin/" + name)) {
            const std::string note = "Left out: " + name + ", which this build does not have.";
            MESSAGE(note);
            continue;
        }
        names.push_back(name);
    }
    if (names.empty()) throw std::runtime_error("found no programs to test");
    return names;
}

std::string preload(const std::string& shim) {
    const char* options = std::getenv("ASAN_OPTIONS");
    return "ASAN_OPTIONS='verify_asan_link_order=0:" + std::string(options ? options : "") +
           "' LD_LIBRARY_PATH='" BUILD_DIR "/tests' LD_PRELOAD=lib" + shim + ".so ";
}

}  // namespace

std::vector<std::string> chapters() {
    return programs_where([](const std::string& name) { return std::isdigit(name[0]); });
}

std::vector<std::string> variations(const std::string& kind) {
    return programs_where([&](const std::string& name) { return name.starts_with(kind); });
}

std::vector<std::string> chapters_and_solutions() {
    return programs_where([](const std::string& name) {
        return !name.starts_with("mistake") && name != "solution_bindless";
    });
}

std::vector<std::string> standalone_programs() {
    return programs_where([](const std::string&) { return true; }, true);
}

int chapter_number(const std::string& program) {
    return find_programs().at(program).chapter;
}

std::string in_flight(const std::string& program, int count) {
    return chapter_number(program) == 1 ? "" : " --frames-in-flight " + std::to_string(count);
}

std::string model_of(const std::string& program) {
    if (program == "solution_transfer_queue") return "11_uploads";
    if (program == "solution_timestamps") return "12_readback";
    const int number = chapter_number(program);
    if (number >= 10 || program == "solution_frame_allocator" ||
        program == "solution_own_uniform" || program == "solution_imgui") {
        return program;
    }
    return number <= 5 ? "01_wait_idle" : "06_many_objects";
}

std::vector<fif::Picture> capture(const std::string& command) {
    const Folder folder;
    run(command + " --capture " + folder.path()).expect_clean();
    return load_frames(folder.path());
}

fif::Picture screenshot(const std::string& command) {
    const Folder folder;
    run(command + " --screenshot " + folder / "last.png").expect_clean();
    return fif::load_picture(folder / "last.png");
}

std::string on_other_machine(const std::string& differences) {
    return preload("other_machine") + "OTHER_MACHINE=" + differences + " ";
}

std::string fast_forward_to(int frame) {
    return preload("fast_forward") + "DRAW_FROM=" + std::to_string(frame) + " ";
}

std::string CallLog::recording() const {
    return preload("call_log") + "CALL_LOG=" + folder_ / "calls ";
}

std::vector<std::string> CallLog::calls() const {
    std::istringstream text(read_file(folder_ / "calls"));
    return {std::istream_iterator<std::string>(text), {}};
}

int CallLog::count(const std::string& call) const {
    const std::vector<std::string> all = calls();
    return static_cast<int>(std::count(all.begin(), all.end(), call));
}

CallLog::Counts CallLog::running_frames(int first) const {
    // Only chapters call vkQueueSubmit2; common keeps to vkQueueSubmit.
    const int frames = count("vkQueueSubmit2");
    Counts counts;
    int submits = 0;
    for (const std::string& call : calls()) {
        submits += call == "vkQueueSubmit2";
        if (submits > first && submits < frames) ++counts[call];
    }
    return counts;
}
