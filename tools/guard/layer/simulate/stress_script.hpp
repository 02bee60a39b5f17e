// Plays the steps of --stress, as the program acquires and presents.
#pragma once

#include <atomic>
#include <future>

#include "core/report.hpp"
#include "core/stress.hpp"
#include "layer/simulate/system_window.hpp"

namespace fif::guard {

/// Thread-safe.
class StressScript {
public:
    /// What the steps can do to a swapchain.
    struct Target {
        Id window = 0;  // For `open_window`. Zero on any other window system.
        bool can_have_more_images = false;
    };

    explicit StressScript(Report& report) : report_(report) {}

    /// Call before each acquire and present. Gives the fault that is due.
    std::optional<Fault> advance(StressStep::Call call, Target target);
    /// Call with the result of each acquire, present and new swapchain, as the program gets it.
    void note_result(VkResult result);
    /// Call when the program destroys a device.
    void note_shutdown();

    /// Beyond those that the program asks for.
    std::uint32_t extra_images() const { return extra_images_; }

private:
    bool make_change(StressStep::Change change, Target target);
    bool resize(const std::shared_ptr<SystemWindow>& window, double factor);
    void minimise(const std::shared_ptr<SystemWindow>& window);
    void end_step();
    bool attempt(const std::function<void()>& part_of_step);

    Report& report_;
    std::mutex mutex_;
    std::size_t steps_begun_ = 0;
    std::uint64_t presents_in_step_ = 0;
    bool has_open_fault_ = false;
    std::atomic<std::uint32_t> extra_images_ = 0;
    std::future<bool> has_window_changed_;  // In the open step, if that is to change it.
};

}  // namespace fif::guard
