// The steps of --stress: what a real window does to a program sooner or later.
#pragma once

#include <cstdint>
#include <optional>

#include "core/faults.hpp"

namespace fif::guard {

struct StressStep {
    enum Call { acquire, present };
    /// What really changes, before that call returns.
    enum Change { nothing, larger_window, smaller_window, more_images, fewer_images, minimise };

    const char* name;
    Call call;
    Change change;
    std::optional<Fault> fault;
    const char* fix;  // For a program that fails in this step.
};

/// A step lasts for this many presents, and the first starts after as many.
inline constexpr std::uint64_t presents_in_a_step = 6;

inline constexpr StressStep stress_steps[] = {
    {"a suboptimal acquire", StressStep::acquire, StressStep::nothing, Fault::suboptimal,
     "VK_SUBOPTIMAL_KHR is a success: draw into the acquired image and present it, and then "
     "recreate the swapchain"},
    {"a suboptimal present", StressStep::present, StressStep::nothing, Fault::suboptimal,
     "VK_SUBOPTIMAL_KHR is a success: recreate the swapchain, or continue to use it"},
    {"an out-of-date acquire", StressStep::acquire, StressStep::nothing, Fault::out_of_date,
     "the acquire returned no image, and will not signal its semaphore or fence: recreate the "
     "swapchain, and acquire again"},
    {"an out-of-date present", StressStep::present, StressStep::nothing, Fault::out_of_date,
     "VK_ERROR_OUT_OF_DATE_KHR is not fatal: recreate the swapchain, and continue"},
    {"a larger window", StressStep::acquire, StressStep::larger_window, Fault::out_of_date,
     "when you recreate the swapchain, also recreate everything that has its size, such as the "
     "depth image and the framebuffers"},
    {"a smaller window", StressStep::acquire, StressStep::smaller_window, Fault::out_of_date,
     "take the render area, the viewport and the size of each copy from the new swapchain"},
    {"more images", StressStep::acquire, StressStep::more_images, Fault::out_of_date,
     "a swapchain may have more images than you asked for, or than the last one had: with each "
     "new swapchain, resize every array that has an element for each image"},
    {"fewer images", StressStep::present, StressStep::fewer_images, Fault::out_of_date,
     "call vkGetSwapchainImagesKHR for each new swapchain, and use only as many images as it has"},
    // What a minimised window does to a swapchain differs between systems, so the driver decides.
    {"a minimised window", StressStep::acquire, StressStep::minimise, std::nullopt,
     "do not create a swapchain while the surface's extent is zero: wait for window events until "
     "the extent changes"}};

}  // namespace fif::guard
