#include "gpu/pipeline_checks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "fif/error.hpp"

namespace fif {
namespace {

// With SPIR-V's numbers for them.
enum class ExecutionModel : uint32_t { vertex = 0, fragment = 4, compute = 5 };

[[noreturn]] void refuse(const std::string& cause) {
    throw Error("Cannot create a pipeline: " + cause + ".");
}

void check_layout(VkPipelineLayout layout) {
    if (layout == VK_NULL_HANDLE) refuse("its pipeline layout is null. Create that first");
}

void check_shader(Spirv code, ExecutionModel model, const char* stage) {
    constexpr uint32_t magic_number = 0x07230203;
    constexpr size_t header_words = 5;
    constexpr uint32_t op_entry_point = 15;
    if (code.empty()) refuse(fmt::format("it has no {} shader", stage));
    if (code[0] != magic_number) refuse(fmt::format("its {} shader is not SPIR-V", stage));

    // An instruction's first word holds its length in words, and its opcode.
    for (size_t at = header_words; at + 1 < code.size(); at += std::max(code[at] >> 16, 1U)) {
        const bool is_entry_point = (code[at] & 0xFFFF) == op_entry_point;
        if (is_entry_point && code[at + 1] == static_cast<uint32_t>(model)) return;
    }
    refuse(fmt::format("its {} shader was compiled for another stage", stage));
}

VkFormatProperties properties_of(const Device& device, VkFormat format) {
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(device.gpu(), format, &properties);
    return properties;
}

[[noreturn]] void refuse_format(VkFormat format, const char* use) {
    refuse(fmt::format("this GPU cannot use VkFormat {} {}", static_cast<int>(format), use));
}

void check_attachment(const Device& device, VkFormat format, VkFormatFeatureFlags feature,
                      const char* use) {
    if (format == VK_FORMAT_UNDEFINED) return;
    const VkFormatProperties properties = properties_of(device, format);
    const auto features = properties.optimalTilingFeatures | properties.linearTilingFeatures;
    if ((features & feature) == 0) refuse_format(format, use);
}

void check_formats(const Device& device, const PipelineRecipe& recipe) {
    const auto [color, depth] = recipe.formats;
    if (depth == VK_FORMAT_UNDEFINED) {
        if (color == VK_FORMAT_UNDEFINED) refuse("it has no colour format and no depth format");
        if (recipe.fragment_shader.empty()) {
            refuse("with no fragment shader it can write only depth, but it has no depth format");
        }
    }
    check_attachment(device, color, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT,
                     "as a colour attachment");
    check_attachment(device, depth, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT,
                     "as a depth attachment");
    if (recipe.style.blend != Blend::none) {
        check_attachment(device, color, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT,
                         "for blending");
    }
}

void check_vertices(const Device& device, const VertexLayout& vertices) {
    for (const VkVertexInputAttributeDescription& attribute : vertices.attributes) {
        const auto is_its_binding = [&](const auto& each) {
            return each.binding == attribute.binding;
        };
        if (std::ranges::none_of(vertices.bindings, is_its_binding)) {
            refuse(fmt::format(
                "the attribute at location {} reads binding {}, which the vertex layout lacks",
                attribute.location, attribute.binding));
        }
        const auto features = properties_of(device, attribute.format).bufferFeatures;
        if ((features & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT) == 0) {
            refuse_format(attribute.format, "in a vertex buffer");
        }
    }
}

}  // namespace

void check_recipe(const Device& device, const PipelineRecipe& recipe) {
    check_layout(recipe.layout);
    check_shader(recipe.vertex_shader, ExecutionModel::vertex, "vertex");
    if (!recipe.fragment_shader.empty()) {
        check_shader(recipe.fragment_shader, ExecutionModel::fragment, "fragment");
    }
    check_formats(device, recipe);
    if (!recipe.backdrop) check_vertices(device, recipe.style.vertices);
    if (recipe.style.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) {
        refuse("a patch list needs tessellation shaders, which a recipe cannot have");
    }
}

void check_compute_recipe(VkPipelineLayout layout, Spirv shader) {
    check_layout(layout);
    check_shader(shader, ExecutionModel::compute, "compute");
}

}  // namespace fif
