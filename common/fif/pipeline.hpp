#pragma once

#include <span>

#include "fif/device.hpp"

namespace fif {

/// A compiled shader, as the headers in <shaders/...> hold it.
using Spirv = std::span<const uint32_t>;

/// The formats of a pipeline's attachments. Leave out the format of an absent attachment.
struct Formats {
    VkFormat color = VK_FORMAT_UNDEFINED;
    VkFormat depth = VK_FORMAT_UNDEFINED;
};

/// How a fragment is combined with the colour behind it. `none` replaces that colour, `alpha` mixes
/// the two by the fragment's alpha, and `add` adds the fragment's colour times its alpha.
enum class Blend { none, alpha, add };

/// What a pipeline reads from vertex buffers. With `{}`, it reads no vertex buffer.
struct VertexLayout {
    std::span<const VkVertexInputBindingDescription> bindings{};
    std::span<const VkVertexInputAttributeDescription> attributes{};
};

/// The layout of `Vertex`.
extern const VkVertexInputBindingDescription vertex_bindings[1];
extern const VkVertexInputAttributeDescription vertex_attributes[4];

/// Moves each fragment's depth away from the viewer, as a shadow map needs.
struct DepthBias {
    float constant = 0;  ///< In units of the smallest difference that the depth format can hold.
    float slope = 0;     ///< Multiplied by the triangle's change of depth between pixels.
};

/// How a pipeline draws. The defaults are for opaque objects.
struct DrawStyle {
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    VkCullModeFlags cull_mode = VK_CULL_MODE_BACK_BIT;
    Blend blend = Blend::none;
    bool depth_test = true;
    bool depth_write = true;  ///< Vulkan writes depth only where it also tests it.
    VertexLayout vertices{vertex_bindings, vertex_attributes};
    DepthBias depth_bias{};
};

struct PipelineRecipe {
    VkPipelineLayout layout = VK_NULL_HANDLE;
    Spirv vertex_shader;
    Spirv fragment_shader;  ///< Without one, the pipeline writes only depth.
    Formats formats;
    bool backdrop = false;  ///< Takes no vertices and ignores depth.
    uint32_t gpu_load = 0;  ///< The fragment shader's specialization constant 1.
    DrawStyle style{};
    /// Stops `write_color` from encoding sRGB. Set it if another shader reads the image.
    bool keep_linear = false;
};

/// A graphics pipeline, with dynamic viewport and scissor. Throws an Error that names what is
/// wrong with the recipe.
Pipeline create_pipeline(const Device& device, const PipelineRecipe& recipe);

Pipeline create_compute_pipeline(const Device& device, VkPipelineLayout layout, Spirv shader);

}  // namespace fif
