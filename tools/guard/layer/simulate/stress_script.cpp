#include "layer/simulate/stress_script.hpp"

#include <cmath>
#include <thread>
#include <utility>

#include "core/text.hpp"

namespace fif::guard {
namespace {

using namespace std::chrono_literals;

// False if the condition still does not hold after that time.
bool becomes_true(std::chrono::milliseconds limit, const std::function<bool()>& condition) {
    const auto deadline = std::chrono::steady_clock::now() + limit;
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline) return false;
        std::this_thread::sleep_for(2ms);
    }
    return true;
}

}  // namespace

std::optional<Fault> StressScript::advance(StressStep::Call call, Target target) {
    const std::lock_guard lock(mutex_);
    presents_in_step_ += call == StressStep::present ? 1 : 0;
    if (presents_in_step_ < presents_in_a_step) return std::nullopt;
    end_step();
    while (steps_begun_ < std::size(stress_steps) && stress_steps[steps_begun_].call == call) {
        const StressStep& step = stress_steps[steps_begun_++];
        report_.count([&](Tally& tally) { tally += {.steps_begun = steps_begun_}; });
        bool has_changed = false;
        if (attempt([&] { has_changed = make_change(step.change, target); })) {
            report_.note(
                text("step ", steps_begun_, " of ", std::size(stress_steps), ": ", step.name));
            presents_in_step_ = 0;
            return has_changed ? step.fault : std::nullopt;
        }
        end_step();
    }
    return std::nullopt;
}

// False if the change is still to come. The driver then tells the program of it.
bool StressScript::make_change(StressStep::Change change, Target target) {
    const auto window = [&] {
        if (target.window == 0) throw DoesNotApply("the window is not an X11 or Win32 window");
        return open_window(target.window);
    };
    switch (change) {
        case StressStep::nothing: break;
        case StressStep::larger_window: return resize(window(), 1.25);
        case StressStep::smaller_window: return resize(window(), 0.6);  // Below its first size.
        case StressStep::minimise: minimise(window()); break;
        case StressStep::more_images:
            if (!target.can_have_more_images) throw DoesNotApply("the image count is at its limit");
            extra_images_ = 2;
            break;
        case StressStep::fewer_images:
            if (extra_images_.exchange(0) == 0) throw DoesNotApply("no images were added before");
            break;
    }
    return true;
}

// On Windows the size changes only once the program reads its events, so the wait is short, and
// the end of the step looks again.
bool StressScript::resize(const std::shared_ptr<SystemWindow>& window, double factor) {
    const VkExtent2D before = window->size();
    const auto scaled = [=](std::uint32_t side) { return std::uint32_t(std::ceil(side * factor)); };
    window->resize({scaled(before.width), scaled(before.height)});
    const auto has_changed = [=] {
        const VkExtent2D now = window->size();
        return now.width != before.width || now.height != before.height;
    };
    if (becomes_true(500ms, has_changed)) return true;
    has_window_changed_ = std::async(std::launch::deferred, has_changed);
    return false;
}

// A program may sleep until its window is back, so another thread has to bring that about.
void StressScript::minimise(const std::shared_ptr<SystemWindow>& window) {
    const auto is_minimised = [=] { return window->is_minimised(); };
    has_window_changed_ = std::async(std::launch::async, [=] {
        window->set_minimised(true);
        const bool was_minimised = becomes_true(2s, is_minimised);
        std::this_thread::sleep_for(300ms);
        window->set_minimised(false);
        return was_minimised;
    });
    // A thread that ends this soon has thrown.
    if (has_window_changed_.wait_for(100ms) == std::future_status::ready) has_window_changed_.get();
}

void StressScript::end_step() {
    if (has_window_changed_.valid()) {
        attempt([&] {
            if (!has_window_changed_.get()) throw DoesNotApply("the window system refused");
        });
    }
    report_.count([&](Tally& tally) { tally += {.steps_survived = steps_begun_}; });
}

// False if the open step cannot be played. The verdict then says why.
bool StressScript::attempt(const std::function<void()>& part_of_step) {
    try {
        part_of_step();
        return true;
    } catch (const std::runtime_error& error) {
        const std::string step = text(stress_steps[steps_begun_ - 1].name, " (", error.what(), ")");
        report_.count([&](Tally& tally) { tally.skipped_steps.insert(step); });
        if (!dynamic_cast<const DoesNotApply*>(&error)) {
            report_.not_watched(text("changes of the window, since ", error.what()));
        }
        return false;
    }
}

void StressScript::note_result(VkResult result) {
    const std::lock_guard lock(mutex_);
    const bool is_fault = result < 0 || result == VK_SUBOPTIMAL_KHR;
    if (std::exchange(has_open_fault_, is_fault) == is_fault) return;
    report_.count([&](Tally& tally) { tally.open_faults = is_fault ? 1 : 0; });
}

void StressScript::note_shutdown() {
    const std::lock_guard lock(mutex_);
    if (!has_open_fault_) end_step();
}

}  // namespace fif::guard
