#pragma once

#include "fif/image.hpp"

namespace fif {

struct Picture;

/// A mipmapped sRGB image and its sampler. It never changes, so all frames share one.
class Texture {
public:
    /// Uploads the picture and waits until the queue is idle. Use it at start-up, not in a frame.
    Texture(const Device& device, const Picture& picture);

    /// The data for a combined image sampler descriptor.
    VkDescriptorImageInfo descriptor() const {
        return {sampler_, image_.view, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    }

private:
    Image image_;
    Handle<VkSampler, vkDestroySampler> sampler_;
};

}  // namespace fif
