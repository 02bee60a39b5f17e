#pragma once

#include "fif/device.hpp"

namespace fif {

/// A 2D image in device-local memory, with a view of the whole image.
struct Image {
    Memory memory;
    Handle<VkImage, vkDestroyImage> image;
    ImageView view;
};

Image create_image(const Device& device, VkExtent2D extent, VkFormat format,
                   VkImageUsageFlags usage, uint32_t mip_levels = 1);

ImageView create_view(const Device& device, VkImage image, VkFormat format,
                      VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT);

/// Whether the GPU encodes sRGB when it writes to this colour format.
constexpr bool is_srgb(VkFormat format) {
    return format == VK_FORMAT_B8G8R8A8_SRGB || format == VK_FORMAT_R8G8B8A8_SRGB ||
           format == VK_FORMAT_A8B8G8R8_SRGB_PACK32;
}

}  // namespace fif
