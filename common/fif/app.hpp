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

/// The time and the camera position with which a frame is drawn.
struct Moment {
    double seconds = 0;
    Orbit orbit;
};

/// The state of the mouse in one frame. Off screen there is no pixel and no click.
struct Cursor {
    std::optional<VkOffset2D> pixel;  ///< From the top left. Empty outside the window.
    /// Whether the button was released without a drag. `pixel` is then the position of the click. A
    /// frame gets at most one click. Any further clicks go to the following frames.
    bool left_click = false, right_click = false;
};

/// What every chapter needs besides its own topic: the window, the device, the swapchain and the
/// measurements. It never waits for the GPU in the middle of a frame.
class App {
public:
    /// `findings` counts the errors that validation and the guard report. run() creates the App for
    /// you. The constructor waits for the GPU to upload the texture. The destructor waits too.
    App(const Options& options, const Abilities& abilities, std::atomic<int>& findings);
    ~App();

    const Options& options() const;
    VkInstance instance() const;
    const Device& device() const;
    /// Null off screen. You may set the window's callbacks and its user pointer.
    GLFWwindow* window() const;
    Controls& controls();
    Swapchain& swapchain();
    /// The texture that --texture names, or else the built-in texture.
    const Texture& texture() const;

    /// A pipeline that draws into the swapchain's images.
    Pipeline create_pipeline(VkPipelineLayout layout, Spirv vertex_shader, Spirv fragment_shader,
                             const DrawStyle& style = {}) const;

    /// Prints how the chapter lays out its data, and keeps that for the report.
    void describe(const UniformLayout& layout);

    /// Handles the window's events. Returns false when it is time to stop.
    bool next_frame();

    /// Starts a frame's update: keeps the CPU busy for the --cpu-load, and returns the moment to
    /// draw. The scenes call it for you.
    Moment simulate();

    /// The same moment as simulate(), without the CPU load. It changes only in next_frame().
    Moment moment() const;

    /// Pass the swapchain image's extent. The pixel is then inside that image, also with HiDPI.
    Cursor cursor(VkExtent2D extent) const;

    /// Counts the rest of the scope as waiting time, in the summary, --report and --trace.
    PhaseTimer measure_wait();

    /// GPU time is measured from begin_rendering(). To include earlier passes, call this first.
    void start_gpu_timer(VkCommandBuffer commands);

    /// Record your draws between these two calls. They record the layout transitions, attach the
    /// depth image, and draw the sky and the overlay.
    void begin_rendering(VkCommandBuffer commands, const SwapchainImage& image);
    void end_rendering(VkCommandBuffer commands, const SwapchainImage& image);

    /// To add passes of your own, such as a UI: call this, record the passes, and then call
    /// end_rendering(). The image's layout is COLOR_ATTACHMENT_OPTIMAL when your passes start, and
    /// it must be the same when they end.
    void end_scene(VkCommandBuffer commands, const SwapchainImage& image);

    /// Waits for the GPU, prints the summary and writes the files that the flags asked for.
    void finish();

private:
    struct Parts;  // Hidden, so that a chapter compiles quickly.
    std::unique_ptr<Parts> parts_;
};

/// Call this from main(). It parses the flags, creates an App, calls `body` once, prints any error,
/// calls finish(), which waits for the GPU, and returns the exit code.
int run(int argc, const char* const* argv, const Abilities& abilities,
        const std::function<void(App&)>& body);

}  // namespace fif
