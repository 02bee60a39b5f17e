#include "fif/app.hpp"

#include <fmt/format.h>
#include <textures/block.png.h>

#include <algorithm>

#include "app/canvas.hpp"
#include "base/output_file.hpp"
#include "base/platform.hpp"
#include "display/window.hpp"
#include "gpu/instance.hpp"
#include "timing/report.hpp"

namespace fif {

// Made from the top down, and destroyed from the bottom up.
struct App::Parts {
    const Options options;
    const Abilities abilities;
    std::atomic<int>& findings;

    Controls controls{.overlay = options.overlay};
    std::unique_ptr<Window> window =
        options.headless
            ? nullptr
            : std::make_unique<Window>(options.program.c_str(), options.size, controls);
    Instance instance{options, window ? window->instance_extensions() : std::vector<const char*>(),
                      findings};
    Surface surface = window ? window->create_surface(instance) : Surface();
    Device device{instance, surface, options.gpu, abilities};
    uint32_t max_side = std::min(max_picture_side, device.limits().maxImageDimension2D);
    Texture texture{device, options.texture.empty() ? decode_picture(block_png, "block.png")
                                                    : load_picture(options.texture, max_side)};
    Profiler profiler{!options.trace.empty()};
    std::unique_ptr<Swapchain> swapchain =
        window ? create_window_swapchain(device, profiler, options, *window, surface)
               : create_offscreen_swapchain(device, profiler, options);
    Canvas canvas{device, options, *swapchain, profiler, controls};

    UniformLayout layout{};
    double seconds = 0;
    int64_t title_due_ns = 0;
};

App::App(const Options& options, const Abilities& abilities, std::atomic<int>& findings)
    : parts_(new Parts{options, abilities, findings}) {
    const VkPhysicalDeviceProperties& gpu = device().properties();
    const char* guard = options.guard ? "on" : "off";
    fmt::print("{}\n  device     {}\n  checks     validation {}, guard {}\n", options.program,
               gpu.deviceName, parts_->instance.validates() ? "on" : "off",
               options.strict ? "strict" : guard);
    fmt::print("  in flight  {}\n  alignment  {} bytes\n", options.frames_in_flight,
               gpu.limits.minUniformBufferOffsetAlignment);
}

App::~App() {
    device().drain();
}

const Options& App::options() const {
    return parts_->options;
}

VkInstance App::instance() const {
    return parts_->instance;
}

GLFWwindow* App::window() const {
    return parts_->window ? parts_->window->handle() : nullptr;
}

Controls& App::controls() {
    return parts_->controls;
}

const Device& App::device() const {
    return parts_->device;
}

Swapchain& App::swapchain() {
    return *parts_->swapchain;
}

const Texture& App::texture() const {
    return parts_->texture;
}

Pipeline App::create_pipeline(VkPipelineLayout layout, Spirv vertex_shader, Spirv fragment_shader,
                              const DrawStyle& style) const {
    PipelineRecipe recipe{layout, vertex_shader, fragment_shader, parts_->swapchain->formats()};
    recipe.style = style;
    return fif::create_pipeline(device(), recipe);
}

void App::describe(const UniformLayout& layout) {
    parts_->layout = layout;
    fmt::print("{}", layout.to_text());
    if (parts_->window && device().properties().deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU) {
        fmt::print(
            "note: in a window, a software driver may wait for each frame to complete.\n"
            "      To see frames overlap, use --headless.\n");
    }
    if (!parts_->window && options().frames == 0) fmt::print("Drawing off screen until Ctrl-C.\n");
    std::fflush(stdout);
}

bool App::next_frame() {
    Parts& app = *parts_;
    const int64_t now = now_ns();
    const uint64_t frames = app.swapchain->frames_presented();
    if (frames > app.profiler.frame_count()) {
        const double elapsed_s = static_cast<double>(app.profiler.finish_frame(now)) / 1e9;
        const double step_s = app.options.frames > 0 ? 1.0 / 60 : std::min(elapsed_s, 0.25);
        if (!app.controls.paused) app.seconds += step_s;
        // Only now: a turn of the loop that drew nothing must not lose a click.
        if (app.window) app.window->pop_click();
    }
    app.profiler.start_frame(now);

    if (app.window && !app.window->handle_events()) return false;
    if (app.window && frames > 0 && now >= app.title_due_ns) {
        app.title_due_ns = now + 500'000'000;
        const Figures& figures = app.profiler.figures();
        app.window->set_title(format_title(options().program, figures, app.controls.paused).data());
    }
    return !interrupted() && (app.options.frames == 0 || frames < app.options.frames);
}

Moment App::simulate() {
    parts_->profiler.enter(Phase::update);
    if (const std::vector<double>& loads_ms = options().cpu_load_ms; !loads_ms.empty()) {
        const double load_ms = loads_ms[swapchain().frames_presented() % loads_ms.size()];
        const int64_t until_ns = now_ns() + static_cast<int64_t>(load_ms * 1e6);
        while (now_ns() < until_ns) {
        }
    }
    parts_->profiler.enter(Phase::record);
    return moment();
}

Moment App::moment() const {
    return {parts_->seconds, parts_->controls.orbit};
}

Cursor App::cursor(VkExtent2D extent) const {
    if (!parts_->window) return {};
    const Window& window = *parts_->window;
    return {window.cursor_in(extent), window.left_click(), window.right_click()};
}

PhaseTimer App::measure_wait() {
    return {parts_->profiler, Phase::wait};
}

void App::start_gpu_timer(VkCommandBuffer commands) {
    parts_->canvas.start_timer(commands);
}

void App::begin_rendering(VkCommandBuffer commands, const SwapchainImage& image) {
    parts_->canvas.begin(commands, image);
}

void App::end_scene(VkCommandBuffer commands, const SwapchainImage& image) {
    parts_->canvas.end_scene(commands, image);
}

void App::end_rendering(VkCommandBuffer commands, const SwapchainImage& image) {
    parts_->canvas.end(commands, image);
    parts_->profiler.enter(Phase::submit);
}

void App::finish() {
    Parts& app = *parts_;
    // One failure must not cost the other results, so try every step and throw the first error.
    std::exception_ptr first_error;
    const auto attempt = [&](const auto& step) {
        try {
            step();
        } catch (const std::exception&) {
            if (!first_error) first_error = std::current_exception();
        }
    };
    attempt([&] {
        FIF_CHECK(vkDeviceWaitIdle(app.device));
        app.canvas.collect_all();
    });
    const Run run{app.options, app.device.properties(), app.layout, app.profiler,
                  app.instance.validates()};
    if (app.profiler.frame_count() > 0) fmt::print("{}", format_summary(run));
    if (!options().report.empty()) {
        attempt([&] { write_file(options().report, format_report(run)); });
    }
    if (!options().trace.empty()) attempt([&] { write_file(options().trace, format_trace(run)); });
    attempt([&] { app.canvas.save_pictures(); });
    if (first_error) std::rethrow_exception(first_error);
    if (!options().screenshot.empty() && swapchain().frames_presented() == 0) {
        throw Error("No frame was drawn, so there is no screenshot.");
    }
}

}  // namespace fif
