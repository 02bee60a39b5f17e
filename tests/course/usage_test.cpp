// The command line, and what happens when the machine lacks something.
#include <doctest/doctest.h>

#include "support/desktop.hpp"
#include "support/programs.hpp"

TEST_CASE("usage: a wrong flag exits with 2 and says what is allowed") {
    const std::pair<const char*, const char*> cases[] = {
        {"--bogus", "--bogus"},
        {"stray", "stray"},
        {"--frames", "error: --frames"},
        {"--frames 0", "from 1 to"},
        {"--frames=-1", "from 1 to"},
        {"--frames 1.5", "whole number"},
        {"--frames 0x10", "whole number"},
        {"--frames 99999999999999999999999", "from 1 to"},
        {"--width 0", "from 1 to 16384"},
        {"--height 4294967297", "from 1 to 16384"},
        {"--frames-in-flight 0", "from 1 to 8"},
        {"--frames-in-flight 9", "from 1 to 8"},
        {"--objects 0", "from 1 to 20000"},
        {"--objects 20001", "from 1 to 20000"},
        {"--present-mode fast", "fifo, mailbox or immediate"},
        {"--cpu-load nan", "from 0 to 1000"},
        {"--cpu-load 1,,2", "from 0 to 1000"},
        {"--cpu-load 1,", "from 0 to 1000"},
        {"--cpu-load 1.2.3", "from 0 to 1000"},
        {"--cpu-load 5ms", "from 0 to 1000"},
        {"--gpu-load 50001", "from 0 to 50000"},
        {"--screenshot ''", "FILE"},
        {"--alignment 48", "--alignment=48: expected a power of two"},
        {"--inject vkQueueSubmit", "--inject=vkQueueSubmit: expected CALL:RESULT@WHEN"},
        {"--image-counts 3,1", "from 2 to 16"},
        {"--extent ''", "--extent"},
    };
    for (const auto& [flags, words] : cases) {
        const Outcome outcome = run(std::string("06_many_objects ") + flags);
        outcome.expect(2, {words});
        CHECK(outcome.err.substr(outcome.err.find('\n')) == "\n--help lists the flags.\n");
    }
    run("05_dynamic_offsets --objects 5").expect(2, {"06 to 09"});
    run("01_wait_idle --frames-in-flight 2").expect(2, {"02 and later"});
    run("08_instancing --objects 1000001").expect(2, {"from 1 to 1000000"});
}

TEST_CASE("usage: help and version need no driver") {
    for (const std::string& program : chapters()) {
        run("VK_ICD_FILENAMES=none " + program + " --help")
            .expect_clean({"--headless", "Exit codes"});
        run("VK_ICD_FILENAMES=none " + program + " --version")
            .expect_clean({program + " (Frames in Flight) "});
    }
}

TEST_CASE("usage: choosing a GPU") {
    const std::string chapter = "05_dynamic_offsets --headless --frames 1" + small;
    run("05_dynamic_offsets --list-gpus").expect_clean({"0: llvmpipe", "usable"});
    run(chapter + " --gpu 0").expect_clean();
    run(chapter + " --gpu LLVMpipe").expect_clean();
    run(chapter + " --gpu 7").expect(1, {"No suitable GPU", "0: llvmpipe"});
    run(on_other_machine("vulkan_1_2") + chapter)
        .expect(1, {"0: llvmpipe", "needs a driver for Vulkan 1.3"});
}

TEST_CASE("usage: no driver or display or layer") {
    const std::string chapter = "05_dynamic_offsets --frames 1" + small;
    run(chapter).expect(1, {"Cannot open a window", "--headless"});
    run("VK_ICD_FILENAMES=none " + chapter + " --headless")
        .expect(1, {"No Vulkan driver", "mesa-vulkan-drivers"});
    const Desktop desktop;
    run(desktop.on("VK_ICD_FILENAMES=none ") + chapter)
        .expect(1, {"No Vulkan driver", "mesa-vulkan-drivers"});

    const std::string without_layers = "VK_LAYER_PATH=. " + chapter + " --headless";
    run(without_layers).expect_clean({"validation off"});
    run(without_layers + " --guard").expect_clean({"guard on"});
    run(without_layers + " --validate").expect(1, {"vulkan-validationlayers"});
    run(chapter + " --headless").expect_clean({"validation on"});
    run(chapter + " --headless --validate --no-validate").expect_clean({"validation off"});
    run(chapter + " --headless --headless --no-validate --validate --frames 2")
        .expect_clean({"validation on", "Frames drawn: 2."});
}

TEST_CASE("usage: the guard's flags turn it on and win over its variables") {
    const std::string chapter = "05_dynamic_offsets --headless --frames 3" + small;
    run("FIF_GUARD_ALIGNMENT=32 " + chapter + " --alignment 64")
        .expect_clean({"alignment  64 bytes", "strict"});
    run(chapter + " --no-stacks").expect_clean({"guard on"});
    run(chapter +
        " --inject vkQueueSubmit2:device_lost@2 --inject vkCreateImage:out_of_host_memory@99")
        .expect(1, {"VK_ERROR_DEVICE_LOST", "Never injected: vkCreateImage"});
    run(chapter + " --validate-submits").expect_clean({"validation on, guard off"});
}

TEST_CASE("usage: a loader that ignores VK_ADD_LAYER_PATH finds the guard and still validation") {
    const std::string old = on_other_machine("old_loader");
    const std::string flags = " --headless --frames 3" + small;
    run(old + "mistake_shared_ubo --guard" + flags).expect(3, {"validation on", "write-in-flight"});
    run(old + "fif_guard --strict -- mistake_unaligned_stride --no-validate" + flags)
        .expect(3, {"00327"});
    run(old + "fif_guard -- printenv VK_LAYER_PATH").expect(1, {"/vulkan/explicit_layer.d"});
}

TEST_CASE("usage: sizes past what the device allows") {
    const std::string flags = " --headless --frames 1" + small;
    run(on_other_machine("small_images") + "05_dynamic_offsets" + flags + " --width 257")
        .expect(1, {"cannot draw at 257 by 90", "within 256"});
    run(on_other_machine("small_heap") + "08_instancing --objects 100000" + flags)
        .expect(1, {"no suitable memory", "fewer objects"});
    run("05_dynamic_offsets" + flags + " --width 1 --height 1").expect_clean();
}
