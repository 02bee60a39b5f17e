// The half of Canvas that keeps each frame's results until the GPU has written them.
#include <fmt/format.h>

#include <algorithm>

#include "app/canvas.hpp"
#include "fif/barrier.hpp"

namespace fif {

std::optional<uint32_t> Canvas::claim_slot(VkCommandBuffer commands) {
    for (uint32_t slot = 0; slot < slot_count; ++slot) {
        if (slots_[slot].commands != commands && slots_[slot].commands != VK_NULL_HANDLE) continue;
        collect(slot, false);
        slots_[slot].commands = commands;
        slots_[slot].frame = swapchain_.frames_presented();
        return slot;
    }
    return std::nullopt;
}

void Canvas::copy_pixels(VkCommandBuffer commands, const SwapchainImage& image) {
    // Without a slot a frame only goes untimed, but a picture must not go missing in silence.
    if (!slot_) throw Error("To save pictures, reuse your command buffers: the limit is 32.");
    Slot& slot = slots_[*slot_];
    const VkDeviceSize size_bytes = VkDeviceSize{4} * image.extent.width * image.extent.height;
    if (slot.pixels.size_bytes() != size_bytes) {
        slot.pixels = create_readback_buffer(device_, "captured frame", size_bytes);
    }
    slot.extent = image.extent;
    const VkBufferImageCopy copy{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                 .imageExtent = {image.extent.width, image.extent.height, 1}};
    vkCmdCopyImageToBuffer(commands, image.image, transfer_read.layout, slot.pixels, 1, &copy);
    memory_barrier(commands, transfer_write, host_read);
}

void Canvas::collect(uint32_t slot, bool is_last) {
    const std::optional<uint64_t> frame = std::exchange(slots_[slot].frame, std::nullopt);
    if (!frame || *frame >= swapchain_.frames_presented()) return;  // Recorded, but never shown.
    if (timer_.available()) {
        profiler_.add_gpu_work(*frame, timer_.read(slot), device_.has_calibrated_clock());
    }

    const auto keep_as = [&](const std::string& path) {
        const auto [width, height] = slots_[slot].extent;
        const auto* pixels = reinterpret_cast<const uint8_t*>(slots_[slot].pixels.bytes().data());
        unsaved_[path] = {width, height, {pixels, pixels + slots_[slot].pixels.size_bytes()}};
    };
    if (!options_.capture.empty()) {
        keep_as(fmt::format("{}/frame_{:04}.png", options_.capture, *frame));
    }
    if (!options_.screenshot.empty() && is_last) keep_as(options_.screenshot);
    // Encoding a PNG takes longer than a frame. Done after each one, it would let the GPU catch up,
    // and hide the very races that a capture is meant to show. So frames are saved in batches.
    if (unsaved_.size() * slots_[slot].pixels.size_bytes() >= 256 << 20) save_pictures();
}

void Canvas::collect_all() {
    const uint64_t end = swapchain_.frames_presented();
    for (uint64_t frame = end - std::min<uint64_t>(end, slot_count); frame < end; ++frame) {
        for (uint32_t slot = 0; slot < slot_count; ++slot) {
            if (slots_[slot].frame == frame) collect(slot, frame + 1 == end);
        }
    }
}

void Canvas::save_pictures() {
    const VkFormat format = swapchain_.formats().color;
    const bool blue_first = format == VK_FORMAT_B8G8R8A8_SRGB || format == VK_FORMAT_B8G8R8A8_UNORM;
    for (auto& [path, picture] : std::exchange(unsaved_, {})) {
        for (size_t pixel = 0; blue_first && pixel < picture.rgba.size(); pixel += 4) {
            std::swap(picture.rgba[pixel], picture.rgba[pixel + 2]);
        }
        save_png(path, picture);
    }
}

}  // namespace fif
