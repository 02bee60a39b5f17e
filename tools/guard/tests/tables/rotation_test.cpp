// The order of images, on drivers that cannot run here.
#include <doctest/doctest.h>

#include "layer/device.hpp"

using namespace fif::guard;

namespace {

/// A swapchain of three images, the last presented of which stays on the screen.
struct Driver {
    VkResult acquire(std::uint32_t* image) {
        REQUIRE_MESSAGE(acquired_count < 3, "it has no more images");
        const auto is_free = [&](std::uint32_t each) { return !is_out[each] && each != on_screen; };
        auto found = std::find_if(by_age.begin(), by_age.end(), is_free);
        if (found == by_age.end() && !is_like_moltenvk) return VK_TIMEOUT;
        if (found == by_age.end()) found = by_age.begin();  // Even if that one is still held.
        *image = *found;
        std::rotate(found, found + 1, by_age.end());
        ++is_out[*image];
        ++acquired_count;
        return VK_SUCCESS;
    }
    void present(std::uint32_t image) {
        --is_out[image];
        --acquired_count;
        on_screen = image;
    }

    bool is_like_moltenvk = false;
    std::vector<std::uint32_t> by_age{0, 1, 2};  // The one that was acquired last comes last.
    int is_out[3]{};
    int acquired_count = 0;
    std::optional<std::uint32_t> on_screen;
} driver;

VKAPI_ATTR VkResult VKAPI_CALL acquire_from_driver(VkDevice, VkSwapchainKHR, std::uint64_t,
                                                   VkSemaphore, VkFence, std::uint32_t* image) {
    return driver.acquire(image);
}

VKAPI_ATTR VkResult VKAPI_CALL succeed() {
    return VK_SUCCESS;
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL find_call(VkInstance, const char* name) {
    const bool acquires = name == std::string_view("vkAcquireNextImageKHR");
    return acquires ? untyped(acquire_from_driver) : untyped(succeed);
}

struct Rotation {
    std::vector<std::uint32_t> draw_frames(int count) {
        std::vector<std::uint32_t> order;
        for (std::uint32_t image = 0; count-- > 0; order.push_back(image)) {
            REQUIRE(rotation.acquire(UINT64_MAX, &image) == VK_SUCCESS);
            rotation.give_back(image);
            driver.present(image);
        }
        return order;
    }

    Instance instance{nullptr, find_call, {}};
    Device device{instance, nullptr, nullptr,
                  [](const char* name) { return find_call(nullptr, name); }};
    ImageRotation rotation{device, VK_NULL_HANDLE, 3, 3};
};

}  // namespace

TEST_CASE_FIXTURE(Rotation, "an image that stays on the screen is not asked for a second time") {
    driver = {};
    CHECK(draw_frames(12) == std::vector<std::uint32_t>{0, 2, 1, 2, 0, 1, 0, 2, 1, 0, 1, 2});
    CHECK(instance.report.summarise().gaps.empty());
}

TEST_CASE_FIXTURE(Rotation, "a driver that gives out a held image gets its own order back") {
    driver = {.is_like_moltenvk = true};
    CHECK(draw_frames(30).size() == 30);
    CHECK(driver.acquired_count == 0);
    CHECK(instance.report.summarise().gaps.size() == 1);
}

TEST_CASE_FIXTURE(Rotation, "a program that holds every image is told that none is ready") {
    driver = {.is_like_moltenvk = true};
    std::uint32_t image = 0;
    for (int i = 0; i < 3; ++i) CHECK(rotation.acquire(0, &image) == VK_SUCCESS);
    CHECK(rotation.acquire(0, &image) == VK_TIMEOUT);
}
