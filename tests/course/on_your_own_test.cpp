// Chapter 13, which has no `common`. So the guard comes from the launcher, and pictures from X.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cstdlib>
#include <sstream>

#include "base/output_file.hpp"
#include "shims/sanitizers.hpp"
#include "support/desktop.hpp"
#include "support/programs.hpp"

namespace {

const std::string own_folder = SOURCE_DIR "/chapters/13_on_your_own";

// The strict device, under validation with its synchronization checks. Those across submits see
// a barrier that does not meet its semaphore.
std::string launched(const std::string& flags, const std::string& program = "13_on_your_own") {
    return "fif_guard --strict " + flags + " -- " + program;
}

// The chapter, running until it is closed.
class OwnWindow {
public:
    OwnWindow(const Desktop& desktop, const std::string& command)
        : desktop_(desktop), process_(desktop.on(log.recording()) + command) {
        wait_for("vkQueuePresentKHR", 1);
        id = desktop.xdotool("search --sync --onlyvisible --name 'On your own'");
        id.pop_back();
    }

    void wait_for(const std::string& call, int more = 3) {
        const int goal = log.count(call) + more;
        wait_until(call, [&] { return log.count(call) >= goal || !process_.running(); });
        REQUIRE_MESSAGE(process_.running(), process_.wait().err);
    }

    fif::Picture look() {
        const Folder folder;
        wait_for("vkQueuePresentKHR");
        run(desktop_.on("import -silent -window " + id + " PNG24:" + folder / "a.png")).expect(0);
        return fif::load_picture(folder / "a.png");
    }

    Outcome close() {
        run(desktop_.on("wmctrl -ic " + id)).expect(0);
        return process_.wait();
    }

    void press(const std::string& key) {
        desktop_.xdotool("windowactivate --sync " + id + " key --delay 0 " + key);
    }

    Outcome escape() {
        press("Escape");
        return process_.wait();
    }

    const CallLog log;
    std::string id;

private:
    const Desktop& desktop_;
    Process process_;
};

// The cubes stand in the middle of a dark blue ground, which reaches the far corner.
void check_cubes_fill(const fif::Picture& picture, uint32_t width, uint32_t height) {
    REQUIRE(picture.width == width);
    REQUIRE(picture.height == height);
    const uint8_t* corner = &picture.rgba[picture.rgba.size() - 4];
    CHECK(std::abs(corner[0] - 25) <= 1);  // The clear colour, as sRGB.
    CHECK(std::abs(corner[2] - 48) <= 1);
    double covered = 0, sum_x = 0;
    for (size_t pixel = 0; pixel < size_t{width} * height; ++pixel) {
        if (std::equal(corner, corner + 3, &picture.rgba[4 * pixel])) continue;
        covered += 1;
        sum_x += static_cast<double>(pixel % width);
    }
    CHECK(covered > 0.25 * height * height);  // One cube alone covers less than 0.25.
    CHECK(std::abs(sum_x / covered / width - 0.5) < 0.1);
}

}  // namespace

TEST_CASE("on your own: the cubes spin and follow real resizes") {
    Desktop desktop;
    desktop.start_window_manager();
    for (const std::string extent : {"", " --extent undefined"}) {
        CAPTURE(extent);
        OwnWindow window(desktop, launched("--rotate-images --image-counts 2,5,3" + extent));
        std::string storm = "windowmove " + window.id + " 0 0 ";
        for (int step = 0; step < 12; ++step) {
            storm += fmt::format("windowsize {} {} {} sleep 0.02 ", window.id, 1 + step * 37 % 300,
                                 1 + step * 53 % 200);
        }
        desktop.xdotool(storm + "windowsize --sync " + window.id + " 320 160");
        const fif::Picture first = window.look();
        check_cubes_fill(first, 320, 160);
        CHECK(differing_pixels(first, window.look()) > 100);
        window.escape().expect_clean();
        CHECK(window.log.count("vkCreateGraphicsPipelines") == 1);
    }
}

TEST_CASE("on your own: it sleeps while minimised and can be restored or closed") {
    Desktop desktop;
    desktop.start_window_manager();
    OwnWindow window(desktop, launched(""));
    desktop.xdotool("windowminimize " + window.id);
    window.wait_for("sleep", 1);
    const int frames = window.log.count("vkQueueSubmit2");
    window.wait_for("sleep", 2);
    CHECK(window.log.count("vkQueueSubmit2") == frames);
    desktop.xdotool("windowactivate " + window.id);
    window.wait_for("vkQueueSubmit2");
    desktop.xdotool("windowminimize " + window.id);
    window.wait_for("sleep", 1);
    window.close().expect_clean();
}

TEST_CASE("on your own: each swapchain result gets one new swapchain and loses no frame") {
    const Desktop desktop;
    for (const std::string event : {
             "vkAcquireNextImageKHR:out_of_date@3",
             "vkAcquireNextImageKHR:suboptimal@3",
             "vkQueuePresentKHR:out_of_date@3",
             "vkQueuePresentKHR:suboptimal@3",
             "vkQueuePresentKHR:out_of_date@3 --extent zero@2-3",
         }) {
        CAPTURE(event);
        const CallLog log;
        const std::string flags = "--rotate-images --image-counts 2,5 --inject ";
        run(desktop.on(log.recording()) + launched(flags + event) + " --frames 9")
            .expect_all_checked();
        CHECK(log.count("vkCreateSwapchainKHR") == 2);
        CHECK(log.count("vkCreateSemaphore") == 2 + 2 + 5);  // The frames', then the images'.
        CHECK(log.count("vkQueuePresentKHR") == 9);
    }
}

TEST_CASE("on your own: a running frame waits once and makes nothing") {
    const Desktop desktop;
    const CallLog log;
    run(desktop.on(log.recording()) + "13_on_your_own --frames 6").expect_clean();
    const CallLog::Counts three_frames{{"vkCmdBindDescriptorSets", 15},
                                       {"vkCmdDraw", 15},
                                       {"vkQueuePresentKHR", 3},
                                       {"vkQueueSubmit2", 3},
                                       {"vkWaitForFences", 3}};
    CHECK(log.running_frames(2) == three_frames);
}

TEST_CASE("on your own: a new surface format gets a new pipeline and depth needs no 32 bits") {
    const Desktop desktop;
    run(desktop.on(on_other_machine("format_changes,no_d32")) +
        launched("--inject vkQueuePresentKHR:suboptimal@2-3") + " --frames 5")
        .expect_clean();
}

TEST_CASE("on your own: a call that fails is named with its result and its line") {
    std::vector<std::string> faults{
        "vkCreateDevice:out_of_host_memory@1",
        "vkQueueSubmit:out_of_host_memory@1",
        "vkAllocateMemory:out_of_device_memory@2",
        "vkCreateGraphicsPipelines:out_of_host_memory@1",
        "vkCreateImageView:out_of_host_memory@3",
        "vkAcquireNextImageKHR:surface_lost@3",
        "vkEndCommandBuffer:out_of_host_memory@4",
        "vkQueuePresentKHR:device_lost@3",
        "vkCreateSwapchainKHR:surface_lost@2,vkQueuePresentKHR:out_of_date@2",
    };
    if (std::getenv("FIF_FULL_TESTS")) {
        const std::string source = read_file(own_folder + "/main.cpp");
        std::istringstream calls(run("fif_guard --list-calls").out);
        for (std::string line; std::getline(calls, line);) {
            const std::string call = line.substr(0, line.find(':'));
            const bool used = source.find(call + "(") != std::string::npos;
            const bool can_fail = line.find("out_of_host_memory") != std::string::npos;
            // Validation 1.3.239 makes these calls too, and crashes or hangs if its own fail.
            if (call.starts_with("vkEnumerate")) continue;
            // The first messenger is the launcher's own.
            const char* when = call == "vkCreateDebugUtilsMessengerEXT" ? "@2" : "@1";
            if (used && can_fail) faults.push_back(call + ":out_of_host_memory" + when);
        }
    }
    const Desktop desktop;
    for (const std::string& fault : faults) {
        // After an error it leaves its objects to the end of the process.
        run(desktop.on("LSAN_OPTIONS=detect_leaks=0 " + launched("--inject " + fault)) +
            " --frames 5")
            .expect(1, {"error: " + fault.substr(0, fault.find(':')) + " failed with VK_ERROR_",
                        " (main.cpp:"});
    }
}

TEST_CASE("on your own: wrong usage no display and no fit GPU are told apart") {
    run("13_on_your_own --help").expect_clean({"--frames N"});
    for (const std::string words : {"--frames", "--frames 0", "--frames -1", "--frames 2x",
                                    "--frames ''", "--frames 99999999999999999999", "--headless"}) {
        run("13_on_your_own " + words).expect(2, {"--frames N"});
    }
    run("13_on_your_own").expect(1, {"no display"});
    const Desktop desktop;
    run(desktop.on(on_other_machine("vulkan_1_2")) + "13_on_your_own").expect(1, {"Vulkan 1.3"});
    run(desktop.on("VK_ICD_FILENAMES=none.json 13_on_your_own")).expect(1, {"No Vulkan driver"});
}

TEST_CASE("on your own: the command that a mistake prints shows it and passes the chapter") {
    const std::map<std::string, std::string> findings{
        {"mistake_freed_after_any_wait", "VUID-vkDestroyPipeline-pipeline-00765"},
        {"mistake_images_sized_once", "guard: [present-semaphore-reuse]"},
        {"mistake_stale_swapchain", "guard: [swapchain-not-replaced]"},
    };
    const Desktop desktop;
    const std::string script =
        desktop.on("FIF_NO_BUILD=1 FIF_BUILD_DIR='" BUILD_DIR "' '" SOURCE_DIR "/run' ");
    for (const std::string& program : standalone_programs()) {
        if (!program.starts_with("mistake")) continue;
        REQUIRE_MESSAGE(findings.contains(program), "say here why ", program, " is caught");
        const std::string notice = run(program + " --help").expect_clean({"Catch it:"}).out;
        const size_t start = notice.find(" --", notice.find("Catch it:"));
        const std::string flags = notice.substr(start, notice.find('\n', start) - start);
        run(script + program + flags).expect(3, {findings.at(program)});
    }
    run(script + "13 --stress --frames 70").expect_all_checked();
    // It hides for as long as the number of images stays the same.
    run(desktop.on(launched("--rotate-images --inject vkAcquireNextImageKHR:out_of_date@3",
                            "mistake_images_sized_once --frames 9")))
        .expect_clean();
    // And this one for as long as no acquire fails.
    run(desktop.on("mistake_freed_after_any_wait --frames 9")).expect_clean();
}

TEST_CASE("on your own: it runs without validation and says so unless that was asked for") {
    const Desktop desktop;
    const std::string command = "VK_LAYER_PATH=/none 13_on_your_own --frames 2";
    const Outcome outcome = run(desktop.on(command)).expect(0);
    CHECK(outcome.err ==
          "note: VK_LAYER_KHRONOS_validation is not installed, so nothing is validated.\n");
    run(desktop.on(command + " --no-validate")).expect_clean();
}

TEST_CASE("on your own: the key R reloads a shader with no wait") {
    const Folder folder;
    Desktop desktop;
    desktop.start_window_manager();
    OwnWindow window(desktop, "env -C " + folder / "" + " " + launched("", "solution_reload"));
    const auto reload = [&] {
        const int pipelines = window.log.count("vkCreateGraphicsPipelines");
        window.press("r");
        wait_until("a pipeline",
                   [&] { return window.log.count("vkCreateGraphicsPipelines") > pipelines; });
        window.wait_for("vkQueuePresentKHR");
        const fif::Picture picture = window.look();
        int magenta = 0;
        for (size_t i = 0; i < picture.rgba.size(); i += 4) {
            magenta += picture.rgba[i] == 255 && picture.rgba[i + 1] == 0 ? 1 : 0;
        }
        return magenta;
    };
    const int waits = window.log.count("vkDeviceWaitIdle");
    fif::write_file(folder / "cube.frag.spv", "no SPIR-V");
    CHECK(reload() == 0);
    fif::write_file(folder / "cube.frag",
                    "#version 450\nlayout(location = 0) in vec2 uv;\nlayout(location = 1) in vec3 "
                    "tint;\nlayout(location = 0) out vec4 color;\nvoid main() { color = vec4(1, 0, "
                    "tint.b * uv.x, 1); }\n");
    run("glslangValidator --target-env vulkan1.2 " + folder / "cube.frag -o " +
        folder / "cube.frag.spv")
        .expect(0);
    CHECK(reload() > 1000);
    CHECK(window.log.count("vkDeviceWaitIdle") == waits);
    window.escape().expect_clean({"Kept the old shader", "Reloaded cube.frag.spv"});
}

TEST_CASE("on your own: a reload is safe in a frame whose acquire is out of date") {
    const Desktop desktop;
    // R is pressed in every other iteration, so in the first of these acquires or in the second.
    run(desktop.on(on_other_machine("taps_r")) +
        launched("--inject vkAcquireNextImageKHR:out_of_date@4,vkAcquireNextImageKHR:out_of_date@9",
                 "solution_reload --frames 12"))
        .expect_clean({"Kept the old shader"});
}

TEST_CASE("on your own: a copy of the folder builds and names its mistakes") {
    const Folder folder;
    const std::string copy = "'" + folder / "my engine'";
    run("cp -r '" + own_folder + "' " + copy).expect_clean();
    // A wrong usage flag, which only validation sees, and a race, which only the guard sees.
    run("sed -i -e s/USAGE_UNIFORM_BUFFER/USAGE_VERTEX_BUFFER/ -e 's/= i . frame_bytes/= 0/' " +
        copy + "/main.cpp")
        .expect_clean();
    run("cmake -G Ninja -DCMAKE_CXX_COMPILER='" COMPILER "' -S " + copy + " -B " + folder / "build")
        .expect(0);
    run("cmake --build " + folder / "build").expect(0);
    run("rm -r " + copy).expect_clean();  // The program needs no file.
    const Desktop desktop;
    const std::string program = folder / "build/my_engine --frames 8";
    run(desktop.on(program)).expect(3, {"descriptorType-00330", "uniforms"});
    run(desktop.on(program + " --no-validate")).expect_clean();
    if (SANITIZED) return;  // A sanitized layer cannot be loaded into the copy, which is not.
    const Outcome guarded = run(desktop.on("fif_guard -- " + program + " --no-validate"));
    guarded.expect(3, {"the host wrote to buffer \"uniforms\""});
#ifdef __x86_64__
    guarded.expect(3, {"my engine/main.cpp:"});
#endif
}
