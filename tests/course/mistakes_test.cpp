#include <doctest/doctest.h>

#include <regex>
#include <sstream>

#include "support/desktop.hpp"
#include "support/programs.hpp"
#include "support/sample.hpp"

namespace {

// The command that a mistake prints under `label`, for the executables on PATH.
std::string advice(const std::string& mistake, const std::string& label) {
    const std::string notice = run(mistake + " --version").expect_clean({"Mistake: "}).out;
    std::smatch match;
    REQUIRE(std::regex_search(notice, match, std::regex(label + ": +\\./run (.*)")));
    return "mistake_" + match.str(1);
}

// What each of a mistake's findings has to say.
std::regex reason_for(const std::string& mistake) {
    const std::map<std::string, std::string> reasons{
        {"mistake_shared_ubo", R"(guard: \[write-in-flight\].*"uniforms")"},
        {"mistake_reset_before_acquire", R"(guard: \[fence-never-submitted\])"},
        {"mistake_present_semaphore_per_frame",
         R"(guard: \[present-semaphore-reuse\]|vkQueueSubmit2-semaphore-03868)"},
        {"mistake_write_before_wait", R"(guard: \[write-in-flight\].*"uniforms")"},
        {"mistake_pool_too_small", R"(guard: \[pool-exhausted\])"},
        {"mistake_unaligned_stride", "VUID-VkWriteDescriptorSet-descriptorType-00327"},
        {"mistake_max_is_not_round_up", "VUID-VkWriteDescriptorSet-descriptorType-00327"},
        {"mistake_missing_flush", R"(guard: \[missing-flush\].*"uniforms")"},
        {"mistake_whole_size_range", "VUID-vkCmdBindDescriptorSets-pDescriptorSets-(06715|01979)"},
        {"mistake_object_offset_only", R"(guard: \[write-in-flight\].*"objects")"},
        {"mistake_shared_vertices", R"(guard: \[write-in-flight\].*"batch vertices")"},
        {"mistake_batch_overwritten", R"(guard: \[rewritten-while-recording\].*"batch )"},
        {"mistake_shared_staging", R"(guard: \[write-in-flight\].*"chunk staging")"},
        {"mistake_no_upload_barrier", "SYNC-HAZARD-READ.AFTER.WRITE"},
        {"mistake_no_barrier_before_copy", "SYNC-HAZARD-WRITE.AFTER.(READ|WRITE)"},
        {"mistake_destroyed_in_flight",
         "VUID-vkFreeMemory-memory-00677|VUID-vkDestroyBuffer-buffer-00922"},
        {"mistake_read_before_wait", R"(guard: \[read-too-early\].*before it had waited)"},
        {"mistake_freed_after_any_wait", "VUID-vkDestroyPipeline-pipeline-00765"},
        {"mistake_images_sized_once", R"(guard: \[present-semaphore-reuse\]|semaphore-03868)"},
        {"mistake_stale_swapchain", R"(guard: \[swapchain-not-replaced\])"},
        {"mistake_shadow_cleared_early", "SYNC-HAZARD-WRITE.AFTER.READ"},
        {"mistake_wrong_depth_stage", "SYNC-HAZARD-WRITE.AFTER.WRITE"},
        // A driver may crash on these, which is a finding too.
        {"mistake_targets_keep_size", "VUID-VkRenderingInfo-pNext-060(79|80)|ended-in-stress"},
        {"mistake_sets_keep_old_views",
         "VUID-vkDestroyImageView-imageView-01026|VUID-vkCmdDraw-None-(02699|08114)|ended-in-"
         "stress"},
    };
    REQUIRE_MESSAGE(reasons.contains(mistake), "say here why ", mistake, " is caught");
    return std::regex(reasons.at(mistake));
}

// There must be a finding, and every finding must give this reason.
void check_caught(const std::string& command, const std::regex& reason) {
    const Outcome outcome = run(command).expect(3);
    INFO(command, "\n", outcome.err);
    std::istringstream lines(outcome.err);
    int findings = 0;
    for (std::string line; std::getline(lines, line);) {
        if (!line.starts_with("guard: [") && !line.starts_with("validation:")) continue;
        if (line.find("messenger receives") != line.npos) continue;  // The launcher's pointer.
        if (line.starts_with("validation: FIF-guard-")) continue;  // Chapter 13's heading for one.
        ++findings;
        CHECK_MESSAGE(std::regex_search(line, reason), line);
    }
    CHECK(findings > 0);
}

// The last number of the installed validation's version, such as 239.
int validation_patch() {
    static const std::string summary = run("vulkaninfo --summary").out;
    std::smatch version;
    REQUIRE(
        std::regex_search(summary, version, std::regex(R"(KHRONOS_validation .* 1\.\d\.(\d+) )")));
    return std::stoi(version.str(1));
}

// Pictures show the first, in render_targets_test.cpp. The real drivers' tests catch the second.
bool can_be_caught_here(const std::string& mistake) {
    if (mistake == "mistake_history_by_frame_index") return false;
    return mistake != "mistake_wrong_depth_stage" || validation_patch() >= 271;
}

std::vector<std::string> all_programs() {
    std::vector<std::string> all = chapters_and_solutions();
    for (const auto& more : {variations("mistake"), standalone_programs()}) {
        all.insert(all.end(), more.begin(), more.end());
    }
    return all;
}

std::string stressed(const std::string& program, const std::string& settings) {
    return "fif_guard --stress --fence-grace 100 " + settings + " -- " + program + " --frames 70" +
           (chapter_number(program) == 13 ? "" : small);
}

}  // namespace

TEST_CASE("mistakes: each is caught for its own reason by the command that it prints") {
    // Neither the GPU's speed, nor captures and timing, may change the verdict.
    const std::vector<std::string> distractions{"", " --gpu-load 300",
                                                " --cpu-load 15 --capture c --report r --trace t"};
    const Desktop desktop;
    size_t turn = 0;
    for (const std::string& mistake : variations("mistake")) {
        if (!can_be_caught_here(mistake)) continue;
        const std::string command =
            desktop.on("FIF_GUARD_FENCE_GRACE_MS=100 ") + advice(mistake, "Catch it") + small;
        if (command.find("--stress") != command.npos) continue;  // The next test does that.
        for (const std::string& flags : sample(distractions, 3, turn++)) {
            check_caught(command + flags, reason_for(mistake));
        }
    }
}

TEST_CASE("stress: one command catches each mistake that a layer can see for its own reason") {
    const Desktop desktop;
    for (const std::string& program : all_programs()) {
        if (!program.starts_with("mistake") || !can_be_caught_here(program)) continue;
        const bool hides = program == "mistake_max_is_not_round_up";
        check_caught(desktop.on(stressed(program, hides ? "--alignment 64" : "")),
                     reason_for(program));
    }
}

TEST_CASE("stress: every chapter and solution lives through all of it") {
    Desktop desktop;
    desktop.start_window_manager();  // Without one, no window can be minimised.
    std::vector<std::string> programs = all_programs();
    std::erase_if(programs, [](const std::string& each) { return each.starts_with("mistake"); });
    for (const std::string& program : sample(programs, 2, 0)) {
        const Outcome outcome = run(desktop.on(stressed(program, ""))).expect(0, {"no findings"});
        CHECK_MESSAGE(outcome.err.find("; a larger window; a smaller window; more images; fewer "
                                       "images; a minimised window") != outcome.err.npos,
                      program, ": ", outcome.err);
        CHECK(outcome.err.find("Ended in") == outcome.err.npos);
    }
}

TEST_CASE("stress: a step is blamed only for a failure that it can have caused") {
    const Desktop desktop;
    const std::string chapter = "05_dynamic_offsets --no-validate --frames 20" + small;
    const auto stress = [&](const std::string& flags, const std::string& script) {
        return run(
            desktop.on("fif_guard --stress --no-validate " + flags + " -- sh -c '" + script + "'"));
    };
    stress("", chapter + "; exit 5").expect(5, {"no findings"});
    stress("--inject vkCreateSwapchainKHR:out_of_host_memory@4", chapter)
        .expect(3, {"failed after an out-of-date acquire", "fix: the acquire returned no image"});
    stress("--inject vkCreateSwapchainKHR:out_of_host_memory@4",
           "mistake_shared_ubo --no-validate --frames 20" + small + "; exit 1")
        .expect(3, {"fix: an earlier finding may be the cause"});
}

TEST_CASE("stress: old validation cannot see a shared depth image and the verdict says so") {
    const bool is_old = validation_patch() < 333;
    run("fif_guard --strict --require-coverage -- 05_dynamic_offsets --headless --frames 4" + small)
        .expect(is_old ? 4 : 0, {is_old ? "such as a shared depth image" : "no findings. Watched"});
}

TEST_CASE("mistakes: they pass where the book says that they hide") {
    const std::string flags = " --headless --frames 6" + small;
    run("mistake_shared_ubo --validate" + flags).expect_clean();
    run("mistake_write_before_wait --validate" + flags).expect_clean();
    run("mistake_object_offset_only --validate" + flags).expect_clean();
    run("mistake_shared_vertices --validate" + flags).expect_clean();
    run("mistake_shared_staging --validate" + flags).expect_clean();
    run("mistake_no_upload_barrier --no-validate --guard" + flags).expect_clean();
    run("mistake_missing_flush --validate --guard" + flags).expect_clean();
    run("mistake_unaligned_stride --validate" + flags).expect_clean();
    run("mistake_max_is_not_round_up --validate --strict" + flags).expect_clean();
    run("mistake_shared_ubo --guard --frames-in-flight 1" + flags).expect_clean();
}

TEST_CASE("mistakes: a write in flight is given its cause and its line") {
    const std::string flags = " --guard --headless --no-validate --frames 10" + small;
    run("mistake_shared_ubo" + flags).expect(3, {"keep one copy of the data"});
    run("mistake_object_offset_only" + flags).expect(3, {"keep one copy of the data"});
    const Outcome early = run("mistake_write_before_wait" + flags).expect(3, {"before the write"});
#ifdef __x86_64__
    std::smatch frame;
    REQUIRE(std::regex_search(early.err, frame, std::regex(R"(#\d .*run.* (/.*wait\.cpp):(\d+))")));
    std::istringstream source(read_file(frame.str(1)));
    std::string line;
    for (int number = std::stoi(frame.str(2)); number > 0; --number) std::getline(source, line);
    CHECK(line.find("uniform_buffer.write(") != std::string::npos);
#endif
}

TEST_CASE("mistakes: the launcher catches one that did not ask for the guard") {
    const std::string flags = " --headless --no-validate --frames 6" + small;
    run("fif_guard -- mistake_shared_ubo" + flags).expect(3, {"write-in-flight"});
    run("fif_guard --strict -- mistake_unaligned_stride" + flags).expect(3, {"00327"});
    run("fif_guard --strict -- 09_timeline" + flags).expect(0);
}

TEST_CASE("mistakes: the shared buffer really tears frames, and one command shows it") {
    const Folder folder;
    const std::string command = "fif_cracks --output '" + folder / "a crack.png'";
    wait_until("a torn frame", [&] {  // It is a race, so a whole hunt may be lucky.
        return run(command).expect(0).out.find("a crack.png") != std::string::npos;
    });
    CHECK(fif::load_picture(folder / "a crack.png").width > 1000);
    run("fif_cracks --output /dev/null/here.png").expect(1, {"Cannot write"});
    run("fif_cracks --gpu-load much").expect(2, {"--gpu-load"});
}
