#pragma once

#include <span>

#include "fif/device.hpp"

namespace fif {

/// A compiled shader, as the headers in <shaders/...> hold it.
using Spirv = std::span<const uint32_t>;

/// The formats of the images that a pipeline draws into. Leave out the one that it does not have.
struct Formats {
    VkFormat color = VK_FORMAT_UNDEFINED;
    VkFormat depth = VK_FORMAT_UNDEFINED;
};

/// What becomes of the colour behind a fragment: replaced, covered by the fragment's alpha, or
/// added to by that much, as by a spark.
enum class Blend { none, alpha, add };

/// What a pipeline reads from vertex buffers. `{}` is nothing at all.
struct VertexLayout {
    std::span<const VkVertexInputBindingDescription> bindings{};
    std::span<const VkVertexInputAttributeDescription> attributes{};
};

/// The layout of `Vertex`.
extern const VkVertexInputBindingDescription vertex_bindings[1];
extern const VkVertexInputAttributeDescription vertex_attributes[4];

/// Moves each fragment's depth away from the viewer, as a shadow map needs.
struct DepthBias {
    float constant = 0;  ///< In the smallest steps that the depth format can tell apart.
    float slope = 0;     ///< Times the triangle's change of depth from one pixel to the next.
};

/// How a pipeline draws. The defaults are for solid things.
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
    bool keep_linear = false;  ///< `write_color` encodes no sRGB. For an image that a shader reads.
};

/// A graphics pipeline, with dynamic viewport and scissor. Throws an Error that names what is
/// wrong with the recipe.
Pipeline create_pipeline(const Device& device, const PipelineRecipe& recipe);

Pipeline create_compute_pipeline(const Device& device, VkPipelineLayout layout, Spirv shader);

}  // namespace fif
