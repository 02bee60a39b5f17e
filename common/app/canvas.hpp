#pragma once

#include <map>

#include "app/overlay.hpp"
#include "fif/camera.hpp"
#include "fif/options.hpp"
#include "fif/picture.hpp"
#include "fif/swapchain.hpp"
#include "timing/gpu_timer.hpp"

namespace fif {

/// The commands around a chapter's draws. canvas.cpp has the barriers, attachments, sky and
/// overlay, and readback.cpp brings back timestamps and pixels.
///
/// It reads those back without ever waiting or polling, which would change what the chapter waits
/// for. Each command buffer gets a *slot* for its results. A command buffer may only be recorded
/// again once it is complete, so when it comes back, its slot is ready to read.
class Canvas {
public:
    Canvas(const Device& device, const Options& options, const Swapchain& swapchain,
           Profiler& profiler, const Controls& controls);

    void start_timer(VkCommandBuffer commands);
    void begin(VkCommandBuffer commands, const SwapchainImage& image);
    void end_scene(VkCommandBuffer commands, const SwapchainImage& image);
    void end(VkCommandBuffer commands, const SwapchainImage& image);

    /// Collects the frames that were still in flight. The device must be idle.
    void collect_all();
    void save_pictures();

private:
    static constexpr uint32_t slot_count = 32;

    struct Slot {
        VkCommandBuffer commands = VK_NULL_HANDLE;
        std::optional<uint64_t> frame;  // The one whose results have not been collected yet.
        MappedBuffer pixels;
        VkExtent2D extent{};
    };

    void stop_drawing(VkCommandBuffer commands, const SwapchainImage& image);
    std::optional<uint32_t> claim_slot(VkCommandBuffer commands);
    void copy_pixels(VkCommandBuffer commands, const SwapchainImage& image);
    void collect(uint32_t slot, bool is_last);

    const Device& device_;
    const Options& options_;
    const Swapchain& swapchain_;
    Profiler& profiler_;
    const Controls& controls_;
    Overlay overlay_;
    bool has_started_timer_ = false;  // In the frame being recorded.
    bool in_scene_ = false;
    PipelineLayout sky_layout_;
    Pipeline sky_;
    GpuTimer timer_{device_, slot_count};
    std::array<Slot, slot_count> slots_;
    std::optional<uint32_t> slot_;            // That of the frame being recorded.
    std::map<std::string, Picture> unsaved_;  // By path.
};

}  // namespace fif
