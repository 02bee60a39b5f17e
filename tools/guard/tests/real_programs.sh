#!/usr/bin/env bash
# The guard on Debian's own Vulkan programs, with generated input and no network.
# Usage: real_programs.sh FIF_GUARD, by its full path.
# `./run test --real-programs` installs them, and runs this.
# shellcheck source-path=SCRIPTDIR source=expect_program.sh
. "$(dirname "$0")/expect_program.sh"
VK_ICD_FILENAMES=$(compgen -G '/usr/share/vulkan/icd.d/lvp_icd*.json' | head -n 1)
export VK_ICD_FILENAMES

# Dear ImGui's example, which here ends after 70 frames.
examples=/usr/share/doc/libimgui-dev/examples
sed 's/while (!glfwWindowShouldClose(window))/for (int frame = 0; frame < 70; ++frame)/' \
    "$examples/example_glfw_vulkan/main.cpp" >imgui.cpp
# shellcheck disable=SC2046  # One word for each flag.
c++ -g1 -w -o imgui imgui.cpp "$examples"/backends/imgui_impl_{glfw,vulkan}.cpp \
    -I/usr/include/imgui/backends $(pkg-config --cflags --libs imgui stb glfw3 vulkan) -lX11 || exit 1
check "Dear ImGui" 59 500000 ./imgui

# Its backend keeps as many buffers as the first swapchain had images. And the example takes the
# presents' semaphores in turn, whichever image it has acquired.
stress "Dear ImGui" "write-in-flight present-semaphore-reuse" ./imgui

zink=(env LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=zink MESA_LOADER_DRIVER_OVERRIDE=zink)
check "Zink" 20 5000 "${zink[@]}" timeout 4 glxgears
# Its first barrier on a swapchain image does not wait for the acquire. With no wait, zink_kopper.c
# also destroys an old swapchain's semaphores, and the old depth image after a resize.
stress "Zink" \
    "SYNC-HAZARD-WRITE-AFTER-READ VUID-vkDestroySemaphore-semaphore-01137 VUID-vkDestroyImage-image-01000" \
    "${zink[@]}" timeout 8 glxgears

frame_bytes=$((320 * 240 * 4))

# mpv takes a software device only by its name.
device=$(vulkaninfo --summary 2>/dev/null | sed -n 's/.*deviceName *= //p')
mpv=(mpv --no-config --no-terminal --load-scripts=no --ytdl=no --audio=no --vo=gpu --gpu-api=vulkan
    --gpu-context=x11vk "--vulkan-device=$device" --untimed --framedrop=no --frames=70
    av://lavfi:testsrc2=size=320x240)
check "mpv" 70 $((70 * frame_bytes * 3 / 8)) "${mpv[@]}"
# In libplacebo 4.208, gpu_pass.c loads an attachment after a barrier that covers only writes. The
# first barrier on a swapchain image does not wait for the acquire. And swapchain.c takes the
# presents' semaphores in turn.
stress "mpv" "SYNC-HAZARD-READ-AFTER-WRITE SYNC-HAZARD-WRITE-AFTER-READ present-semaphore-reuse" "${mpv[@]}"

# GStreamer asks only for host-visible memory, in gstvkbufferpool.c, and 1.22 never flushes it.
modes=("")
upload=(gst-launch-1.0 -q videotestsrc num-buffers=70 pattern=ball !
    "video/x-raw,format=BGRA,width=320,height=240" ! vulkanupload ! "video/x-raw(memory:VulkanImage)" !)
# vulkandownload waits for each frame, and gives back the pixels.
check "GStreamer, there and back" 70 $((70 * frame_bytes)) "${upload[@]}" vulkandownload ! filesink location=guarded.raw
"${upload[@]}" vulkandownload ! filesink location=alone.raw
cmp alone.raw guarded.raw || fail "the pixels differ under the guard"

# vulkansink does not wait. In 1.22, vkupload.c gives the staging buffer back to its pool straight
# after the submit, so the next frame is a true write in flight.
if gst-launch-1.0 --version | grep -q '^GStreamer 1\.22\.'; then
    expect 3 "1 buffer, $((70 * frame_bytes)) bytes" -- "${upload[@]}" vulkansink
    grep -q "frames share these bytes" output || fail "GStreamer's race is not the known one"
    echo "GStreamer to a window: $(tail -n 1 output)"
    # gstvkswapper.c waits for the acquire at the bottom of the pipe, which holds nothing back. And
    # it has no barrier between its clear and its blit.
    stress "GStreamer" \
        "write-in-flight missing-flush SYNC-HAZARD-WRITE-AFTER-READ SYNC-HAZARD-WRITE-AFTER-WRITE" \
        "${upload[@]}" vulkansink
    expect 3 "[missing-flush]" --strict --no-validate -- "${upload[@]}" vulkandownload ! fakesink
else
    check "GStreamer to a window" 70 $((70 * frame_bytes)) "${upload[@]}" vulkansink
fi
finish
