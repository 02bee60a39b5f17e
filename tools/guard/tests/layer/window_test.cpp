#include "window.hpp"

#include "reader.hpp"

namespace {

// A driver may take a few frames to notice a resize.
VkResult first_complaint(Window& window, int frames) {
    VkResult result = VK_SUCCESS;
    while (result == VK_SUCCESS && frames-- > 0) result = window.frame();
    return result;
}

}  // namespace

TEST_SUITE_BEGIN("window");

TEST_CASE("images come in a fixed order, in the chosen numbers, and the window shows each frame") {
    Window window({{"ROTATE_IMAGES", "1"}, {"IMAGE_COUNTS", "3,5,2"}});
    unsigned char grey = 0;
    const std::map<std::size_t, std::vector<std::uint32_t>> orders{
        {2, {0, 1, 0, 0, 1}}, {3, {0, 2, 1, 2, 2, 0, 2}}, {5, {0, 4, 3, 2, 1, 2, 2, 3, 2}}};
    for (const std::size_t count : {3, 5, 2, 3}) {
        REQUIRE(window.images.size() == count);
        for (const std::uint32_t image : orders.at(count)) {
            ok(window.frame(++grey));
            CHECK(window.image == image);
            CHECK(window.comes_to_show(grey));
        }
        window.create_swapchain();
    }
    CHECK(window.instance.findings() == "");
}

TEST_CASE("a surface with two images does not offer mailbox") {
    const auto offers_mailbox = [](const char* counts) {
        const Window window(Settings{{"IMAGE_COUNTS", counts}});
        std::vector<VkPresentModeKHR> modes(16);
        auto count = std::uint32_t(modes.size());
        ok(vkGetPhysicalDeviceSurfacePresentModesKHR(window.instance.physical_device,
                                                     window.surface, &count, modes.data()));
        CHECK(std::count(modes.begin(), modes.begin() + count, VK_PRESENT_MODE_FIFO_KHR) == 1);
        return std::count(modes.begin(), modes.begin() + count, VK_PRESENT_MODE_MAILBOX_KHR) == 1;
    };
    CHECK(offers_mailbox("3"));
    CHECK_FALSE(offers_mailbox("4,2"));
}

TEST_CASE("present semaphores belong to images, not to frames") {
    const bool wrong = right_then_wrong();
    Window window(Settings{{"ROTATE_IMAGES", "1"}});
    for (int frame = 0; frame < 6; ++frame) {
        const VkSemaphore acquired = window.gpu.semaphore();
        const VkFence fence = window.gpu.fence();
        ok(window.acquire(acquired));
        const VkSemaphore drawn = window.drawn[wrong ? frame % 2 : window.image];
        ok(window.draw({.wait = acquired, .signal = drawn, .fence = fence}));
        ok(window.gpu.wait(fence));
    }
    CHECK(window.instance.findings() == (wrong ? "present-semaphore-reuse" : ""));
    if (wrong) window.instance.take_validation_errors();  // Newer versions report it too.
}

TEST_CASE("one present semaphore is enough for a program that waits for the queue") {
    Window window(Settings{{"ROTATE_IMAGES", "1"}});
    for (int frame = 0; frame < 4; ++frame) {
        ok(window.acquire(window.acquired));
        ok(window.draw({.wait = window.acquired, .signal = window.drawn[0]}));
        ok(vkQueueWaitIdle(window.gpu.queue));
    }
    CHECK(window.instance.findings() == "");
}

TEST_CASE("an acquire's fence proves that the image's last frame is done; the acquire does not") {
    const bool wrong = right_then_wrong();
    Window window({{"ROTATE_IMAGES", "1"}, {"IMAGE_COUNTS", "2"}});
    Gpu& gpu = window.gpu;
    Reader reader(gpu);
    for (int frame = 0; frame < 5; ++frame) {
        const VkFence available = gpu.fence();
        ok(window.acquire(VK_NULL_HANDLE, available));
        const VkDeviceSize slice = 256 * window.image;
        if (wrong) ++reader.input.bytes[slice];
        ok(gpu.wait(available));
        if (!wrong) ++reader.input.bytes[slice];
        gpu.submit(reader.work(reader.new_set({reader.input.handle, slice, 48})));
        ok(window.draw({.signal = window.drawn[window.image]}));
    }
    ok(vkDeviceWaitIdle(gpu.device));
    CHECK(window.instance.findings() == (wrong ? race : ""));
}

TEST_CASE("a right program gets through injected swapchain results, with or without rotation") {
    const std::pair<std::string, VkResult> results[] = {{"out_of_date", VK_ERROR_OUT_OF_DATE_KHR},
                                                        {"suboptimal", VK_SUBOPTIMAL_KHR}};
    for (const std::string call : {"vkAcquireNextImageKHR:", "vkQueuePresentKHR:"}) {
        for (const auto& [name, result] : results) {
            for (const std::string rotate : {"0", "1"}) {
                const std::string injection = call + name;
                CAPTURE(injection);
                CAPTURE(rotate);
                Window window({{"INJECT", injection + "@2-4"}, {"ROTATE_IMAGES", rotate}});
                for (int frame = 1; frame <= 7; ++frame) {
                    const VkResult got = window.frame();
                    CHECK(got == (frame >= 2 && frame <= 4 ? result : VK_SUCCESS));
                    if (got != VK_SUCCESS) window.create_swapchain();
                }
                CHECK(window.instance.findings() == "");
            }
        }
    }
}

TEST_CASE("a swapchain stays out of date until it is replaced") {
    const bool wrong = right_then_wrong();
    Window window(Settings{{"INJECT", "vkQueuePresentKHR:out_of_date@1"}});
    for (int i = 0; i < 3; ++i) CHECK(window.frame() == VK_ERROR_OUT_OF_DATE_KHR);
    if (!wrong) window.create_swapchain();
    while (window.frame() != VK_SUCCESS) continue;
    CHECK(window.instance.findings() == (wrong ? "swapchain-not-replaced" : ""));
    window.instance.take_validation_errors();  // 1.3.239 thinks that the present kept its image.
}

TEST_CASE("an acquire does not wait for other work, which may itself wait for the host") {
    Window window(Settings{{"ROTATE_IMAGES", "1"}});
    Gpu& gpu = window.gpu;
    const VkSemaphore gate = gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
    const VkFence has_image = gpu.fence();
    gpu.submit(VK_NULL_HANDLE, {.wait = gate, .wait_value = 1});
    ok(window.acquire(window.acquired, has_image));
    CHECK(gpu.wait(has_image, 5'000'000'000) == VK_SUCCESS);
    CHECK(vkGetFenceStatus(gpu.device, has_image) == VK_SUCCESS);
    ok(vkResetFences(gpu.device, 1, &has_image));
    CHECK(vkGetFenceStatus(gpu.device, has_image) == VK_NOT_READY);

    const VkSemaphoreSignalInfo open{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, gate, 1};
    ok(vkSignalSemaphore(gpu.device, &open));
    ok(window.draw({.wait = window.acquired, .signal = window.drawn[window.image]}, 9));
    CHECK(window.comes_to_show(9));
    CHECK(window.instance.findings() == "");
}

TEST_CASE("a frame that is drawn after a failed acquire is reported, and does not hang") {
    Window window(Settings{{"INJECT", "vkAcquireNextImageKHR:out_of_date@2"}});
    window.instance.expect_validation_errors = true;
    ok(window.frame());
    CHECK(window.acquire(window.acquired) == VK_ERROR_OUT_OF_DATE_KHR);
    window.gpu.submit(VK_NULL_HANDLE, {.wait = window.acquired,
                                       .signal = window.drawn[window.image],
                                       .fence = window.frame_done});
    CHECK(window.gpu.wait(window.frame_done, 5'000'000'000) == VK_SUCCESS);
    CHECK(window.instance.findings() == "semaphore-never-signalled");
}

TEST_CASE("a surface can be lost at any point") {
    for (const std::string call :
         {"vkGetPhysicalDeviceSurfaceCapabilitiesKHR", "vkCreateSwapchainKHR",
          "vkAcquireNextImageKHR", "vkQueuePresentKHR"}) {
        CAPTURE(call);
        CHECK_THROWS_WITH(ok(Window(Settings{{"INJECT", call + ":surface_lost@1"}}).frame()),
                          "VkResult -1000000000");
    }
}

TEST_CASE("the query that validation makes for itself is not counted") {
    Window window(Settings{{"INJECT", "vkGetPhysicalDeviceSurfaceCapabilitiesKHR:surface_lost@2"}});
    ok(window.frame());
    CHECK_THROWS_WITH(window.create_swapchain(), "VkResult -1000000000");
}

TEST_CASE("a zero extent looks like a minimised window, for the chosen queries") {
    Window window(Settings{{"EXTENT", "zero@2-3"}});
    ok(window.frame());
    for (int query = 2; query <= 3; ++query) {
        const VkSurfaceCapabilitiesKHR allowed = window.capabilities();
        CHECK(allowed.currentExtent.width == 0);
        CHECK(allowed.maxImageExtent.height == 0);
        CHECK(window.frame() == VK_ERROR_OUT_OF_DATE_KHR);
    }
    window.create_swapchain();
    ok(window.frame(9));
    CHECK(window.comes_to_show(9));
}

TEST_CASE("with an undefined extent, a resize is never suboptimal") {
    Window window(Settings{{"EXTENT", "undefined"}});
    CHECK(window.capabilities().currentExtent.width == UINT32_MAX);
    window.resize(80);
    // Newer Mesa declares the swapchain out of date, which no layer can hide.
    const VkResult result = first_complaint(window, 10);
    CHECK((result == VK_SUCCESS || result == VK_ERROR_OUT_OF_DATE_KHR));
}

TEST_CASE("rotation passes on a real resize") {
    Window window(Settings{{"ROTATE_IMAGES", "1"}});
    ok(window.frame());
    window.resize(80);
    CHECK(first_complaint(window, 100) != VK_SUCCESS);
    window.create_swapchain();
    CHECK(window.frame() == VK_SUCCESS);
}

TEST_SUITE_END();
