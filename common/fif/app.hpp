#pragma once

#include <array>
#include <atomic>
#include <memory>

#include "fif/alignment.hpp"
#include "fif/buffer.hpp"
#include "fif/camera.hpp"
#include "fif/options.hpp"
#include "fif/phase.hpp"
#include "fif/swapchain.hpp"
#include "fif/texture.hpp"
#include "fif/uniform_layout.hpp"

struct GLFWwindow;

namespace fif {

/// The state of the world at which a frame is drawn.
struct Moment {
    double seconds = 0;
    Orbit orbit;
};

/// The mouse, in one frame. Off screen it is nowhere, and never clicks.
struct Cursor {
    std::optional<VkOffset2D> pixel;  ///< From the top left. Nothing while it is outside.
    /// Whether the button was let go without having dragged. `pixel` is then where that happened.
    /// A frame gets one click, and any others wait for the next frames.
    bool left_click = false, right_click = false;
};

/// Everything that is not the lesson. It never waits for the GPU in a running frame.
class App {
public:
    /// `findings` counts what validation and the guard report. run() makes the App for you.
    /// Making it waits for the GPU, to upload the texture, and so does destroying it.
    App(const Options& options, const Abilities& abilities, std::atomic<int>& findings);
    ~App();

    const Options& options() const;
    VkInstance instance() const;
    const Device& device() const;
    /// Null off screen. Its callbacks and its user pointer are yours to set.
    GLFWwindow* window() const;
    Controls& controls();
    Swapchain& swapchain();
    /// The image of --texture, or the built-in one.
    const Texture& texture() const;

    /// A pipeline that draws into the swapchain's images.
    Pipeline create_pipeline(VkPipelineLayout layout, Spirv vertex_shader, Spirv fragment_shader,
                             const DrawStyle& style = {}) const;

    /// Prints how the chapter lays out its data, and keeps that for the report.
    void describe(const UniformLayout& layout);

    /// Handles the window's events. Returns false when it is time to stop.
    bool next_frame();

    /// A frame's update: spends the --cpu-load, and says what moment to draw. The scenes call it.
    Moment simulate();

    /// The same moment, at no cost. It stays as it is until the next call of next_frame().
    Moment moment() const;

    /// Give it the image's extent: the pixel is then inside that image, on a HiDPI display too.
    Cursor cursor(VkExtent2D extent) const;

    /// Books the rest of the scope as waiting, for the summary, --report and --trace.
    PhaseTimer measure_wait();

    /// The GPU's time counts from begin_rendering(). To count earlier passes too, call this first.
    void start_gpu_timer(VkCommandBuffer commands);

    /// Put your draws between these two. They see to image layouts, depth, sky and overlay.
    void begin_rendering(VkCommandBuffer commands, const SwapchainImage& image);
    void end_rendering(VkCommandBuffer commands, const SwapchainImage& image);

    /// For passes of your own, such as a UI's: call this, record them, and then end_rendering().
    /// They find the image in COLOR_ATTACHMENT_OPTIMAL, and must leave it so.
    void end_scene(VkCommandBuffer commands, const SwapchainImage& image);

    /// Waits for the GPU, prints the summary and writes the files that the flags asked for.
    void finish();

private:
    struct Parts;  // Hidden, so that a chapter compiles quickly.
    std::unique_ptr<Parts> parts_;
};

/// The try-and-catch of main(): reads the flags, makes an App, passes it to `body` once, prints
/// any error, calls finish(), which waits for the GPU, and returns the exit code.
int run(int argc, const char* const* argv, const Abilities& abilities,
        const std::function<void(App&)>& body);

}  // namespace fif
