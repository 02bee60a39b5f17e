#include <doctest/doctest.h>

#include <filesystem>

#include "support/programs.hpp"

namespace {

const std::string script = "FIF_NO_BUILD=1 FIF_BUILD_DIR='" BUILD_DIR "' '" SOURCE_DIR "/run' ";

}  // namespace

TEST_CASE("run: finds a program by number or name") {
    run(script + "--version").expect_clean({"05_dynamic_offsets"});
    for (const char* name : {"3", "03", "per_frame_sets", "03_per_frame_sets"}) {
        run(script + name + " --version").expect_clean({"03_per_frame_sets"});
    }
    run(script + "shared_ubo --version").expect_clean({"mistake_shared_ubo"});
    run(script + "solution_non_coherent --version").expect_clean({"solution_non_coherent"});
    run(script + "99").expect(2, {"'99'", "01_wait_idle"});
    run(script + "05 --bogus").expect(2, {"--bogus"});
}

TEST_CASE("run: with no display it draws off screen and says where the picture is") {
    const std::string picture = BUILD_DIR "/01_wait_idle.png";
    std::filesystem::remove(picture);
    run(script + "01" + small).expect(0, {"no display", picture});
    CHECK(fif::load_picture(picture).width == 160);
}

TEST_CASE("run: diff shows a step with its shaders") {
    run(script + "diff 05").expect_clean({"+constexpr VkDescriptorType uniform_type"});
    run(script + "diff 07").expect_clean({"shaders/lattice.vert", "+layout(push_constant)"});
    run(script + "diff 10").expect_clean({"05_dynamic_offsets/main.cpp", "vkCmdDrawIndexed"});
    run(script + "diff 11").expect_clean({"10_changing_vertices/main.cpp"});
    run(script + "diff 01 03")
        .expect_clean({"01_wait_idle/main.cpp", "03_per_frame_sets/main.cpp"});
    run(script + "diff 01").expect(2, {"diff 02"});
    run(script + "diff 77").expect(2, {"'77'"});
}

TEST_CASE("run: a mistake that needs a window does not pass without one") {
    run(script + "reset_before_acquire --guard").expect(1, {"only in a window"});
    run(script + "present_semaphore_per_frame --guard").expect(1, {"only in a window"});
    run(script + "reset_before_acquire --headless --frames 1" + small)
        .expect(0, {"needs a window"});
}

TEST_CASE("run: the real drivers are not installed over other files") {
    const std::string command = script + "test --real-drivers";
    run("FIF_DRIVERS_ROOT='" BUILD_DIR "/tests' " + command).expect(1, {"holds other files"});
    run("FIF_DRIVERS_ROOT=here " + command).expect(1, {"absolute path"});
}

TEST_CASE("run: chapter 13 gets Xvfb for a display and the launcher for the guard's flags") {
    run(script + "13 --frames 2").expect(0, {"under Xvfb"});
    run(script + "13 --frames 2 --guard --inject vkQueuePresentKHR:surface_lost@2")
        .expect(1, {"vkQueuePresentKHR failed", "guard: no findings"});
    run(script + "stale_swapchain --help").expect_clean({"Mistake: ", "--frames N"});
    run(script + "13 --headless").expect(2, {"--frames N"});
}

TEST_CASE("run: a reader's copy need not have the chapter's opening comment") {
    const Folder folder;
    const std::string diff = "'" + folder / "run' diff 20 03";
    run("sh -c \"cd '" SOURCE_DIR "' && cp -r run tools chapters shaders '" + folder.path() +
        "' && cd '" +
        folder /
            "chapters' && mkdir 20_mine && "
            "(echo // Mine. && sed -e 1,3d -e 's/^ *//' 03_*/main.cpp) >20_mine/main.cpp\"")
        .expect_clean();
    run(diff).expect_clean({"have the same code"});
    run("sed -i 's,// A pool has,// It has,' '" + folder / "chapters/20_mine/main.cpp'")
        .expect_clean();
    const std::string out = run(diff).expect_clean({"-// It has", "20_mine/main.cpp"}).out;
    CHECK(out.find("Mine.") == std::string::npos);
}

TEST_CASE("build: a patch that no longer applies is an error") {
    const Folder folder;
    run("cmake -DPATCH_TOOL=patch '-DSOURCE=" SOURCE_DIR
        "/chapters/03_per_frame_sets/main.cpp' "
        "'-DPATCH=" SOURCE_DIR
        "/chapters/02_frames_in_flight/mistakes/shared_ubo.patch' -DOUTPUT=" +
        folder / "out.cpp -P '" SOURCE_DIR "/cmake/ApplyPatch.cmake'")
        .expect(1, {"shared_ubo.patch", "FAILED"});
    CHECK(!std::filesystem::exists(folder / "out.cpp"));
}

TEST_CASE("build: a patch program that breaks down is not taken for a stale patch") {
    run("sh -c \"printf '#!/bin/sh\\nexit 3' >broken && chmod +x broken && "
        "cmake -DPATCH_TOOL=./broken -DOUTPUT=out.cpp -P '" SOURCE_DIR "/cmake/ApplyPatch.cmake'\"")
        .expect(1, {"./broken failed (3)", "Git's"});
}

TEST_CASE("build: Git's patch wins over one that comes first on PATH") {
    const Folder folder;
    run("sh -c \"cd '" + folder.path() +
        "' && mkdir -p perl Git/cmd Git/usr/bin && cp /bin/true perl/patch && "
        "cp /bin/true Git/usr/bin/patch && cp /bin/true Git/cmd/git\"")
        .expect_clean();
    run("PATH='" + folder / "perl':'" +
        folder / "Git/cmd':\"$PATH\" cmake -G Ninja -LA -S '" SOURCE_DIR "' -B .")
        .expect(0, {"Git/usr/bin/patch"});
}

TEST_CASE("build: a missing dependency is named at configure time") {
    run("cmake -G Ninja -S '" SOURCE_DIR
        "' -B . -DCMAKE_DISABLE_FIND_PACKAGE_glm=ON -DCMAKE_DISABLE_FIND_PACKAGE_glfw3=ON")
        .expect(1, {"libglm-dev", "libglfw3-dev"});
}
