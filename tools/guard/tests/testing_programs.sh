#!/usr/bin/env bash
# The guard on the Vulkan programs of Debian testing, with no network.
# Usage: testing_programs.sh FIF_GUARD ROOT, by their full paths. ROOT is the folder in which
# Debian testing is installed. Its libraries, its validation and its lavapipe must be in use.
# shellcheck source-path=SCRIPTDIR source=expect_program.sh
. "$(dirname "$0")/expect_program.sh"
debian=$2

vkcube=(timeout 60 "$debian/usr/bin/vkcube" --c 70)
check "vkcube" 70 50000 "${vkcube[@]}"
stress "vkcube" "" "${vkcube[@]}"

gtk=(env "XDG_DATA_DIRS=$debian/usr/share" GSK_RENDERER=vulkan GDK_BACKEND=x11 GTK_A11Y=none
    GSETTINGS_BACKEND=memory timeout 8 "$debian/usr/bin/gtk4-demo")
# This demo soon fills a descriptor pool. GTK then makes another, which is no mistake.
check "GTK" 5 1000000 "${gtk[@]}" --run=iconscroll
# After a suboptimal acquire, gdkvulkancontext.c submits a wait for the semaphore. It then acquires
# with that semaphore again, while the wait is still pending. This window has a fixed size.
stress "GTK" VUID-vkAcquireNextImageKHR-semaphore-01779 "${gtk[@]}" --run=spinner
# If a window shrinks just before an acquire, the new swapchain has the new size. But GTK has not
# read the event yet, so gskvulkanrenderer.c draws at the old size. That sometimes crashes it.
expect 3 VUID-VkFramebufferCreateInfo-flags-04533 --stress -- "${gtk[@]}" --run=paintable_animated

sdl_tests=$debian/usr/libexec/installed-tests/SDL3
sdl_gpu=(timeout 8 "$sdl_tests/testgpu_spinning_cube" --resizable)
check "SDL's GPU API" 20 100000 "${sdl_gpu[@]}"
stress "SDL's GPU API" "" "${sdl_gpu[@]}"

# SDL_render_vulkan.c starts every frame at the same vertex buffer, though earlier frames are in
# flight. And it keeps the present's semaphore with the command buffer, not with the image.
stress "SDL's 2D renderer" \
    "write-in-flight present-semaphore-reuse VUID-vkQueueSubmit-pSignalSemaphores-00067" \
    timeout 8 "$sdl_tests/testsprite" --renderer vulkan --resizable
finish
