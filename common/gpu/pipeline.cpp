#include "fif/pipeline.hpp"

#include "fif/error.hpp"
#include "fif/image.hpp"
#include "fif/mesh.hpp"
#include "gpu/pipeline_checks.hpp"

namespace fif {
namespace {

using ShaderModule = Handle<VkShaderModule, vkDestroyShaderModule>;

ShaderModule create_module(const Device& device, Spirv code) {
    const VkShaderModuleCreateInfo info{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                        .codeSize = code.size_bytes(),
                                        .pCode = code.data()};
    ShaderModule shader;
    FIF_CHECK(vkCreateShaderModule(device, &info, nullptr, shader.put(device)));
    return shader;
}

VkPipelineShaderStageCreateInfo stage_of(VkShaderStageFlagBits stage, VkShaderModule shader,
                                         const VkSpecializationInfo* constants = nullptr) {
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
            .stage = stage,
            .module = shader,
            .pName = "main",
            .pSpecializationInfo = constants};
}

}  // namespace

const VkVertexInputBindingDescription vertex_bindings[] = {{0, sizeof(Vertex)}};
const VkVertexInputAttributeDescription vertex_attributes[] = {
    {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
    {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)},
    {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)},
    {3, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, color)},
};

Pipeline create_pipeline(const Device& device, const PipelineRecipe& recipe) {
    check_recipe(device, recipe);
    const DrawStyle& style = recipe.style;
    const bool has_fragment_shader = !recipe.fragment_shader.empty();
    const uint32_t color_count = recipe.formats.color == VK_FORMAT_UNDEFINED ? 0 : 1;

    // Constant 0 tells the shader to encode sRGB itself, where the image's format will not.
    const bool encode_srgb = !is_srgb(recipe.formats.color) && !recipe.keep_linear;
    const uint32_t constants[] = {encode_srgb, recipe.gpu_load};
    const VkSpecializationMapEntry entries[] = {{0, 0, 4}, {1, 4, 4}};
    const VkSpecializationInfo specialization{2, entries, sizeof(constants), constants};

    const ShaderModule vertex_shader = create_module(device, recipe.vertex_shader);
    const ShaderModule fragment_shader =
        has_fragment_shader ? create_module(device, recipe.fragment_shader) : ShaderModule();
    const VkPipelineShaderStageCreateInfo stages[] = {
        stage_of(VK_SHADER_STAGE_VERTEX_BIT, vertex_shader),
        stage_of(VK_SHADER_STAGE_FRAGMENT_BIT, fragment_shader, &specialization),
    };

    const auto [bindings, attributes] = recipe.backdrop ? VertexLayout() : style.vertices;
    const VkPipelineVertexInputStateCreateInfo vertex_input{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .vertexBindingDescriptionCount = static_cast<uint32_t>(bindings.size()),
        .pVertexBindingDescriptions = bindings.data(),
        .vertexAttributeDescriptionCount = static_cast<uint32_t>(attributes.size()),
        .pVertexAttributeDescriptions = attributes.data(),
    };
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = style.topology,
    };
    const VkPipelineViewportStateCreateInfo viewport{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
        .viewportCount = 1,
        .scissorCount = 1,
    };
    const VkPipelineRasterizationStateCreateInfo rasterization{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .cullMode = style.cull_mode,
        .frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE,
        .depthBiasEnable = style.depth_bias.constant != 0 || style.depth_bias.slope != 0,
        .depthBiasConstantFactor = style.depth_bias.constant,
        .depthBiasSlopeFactor = style.depth_bias.slope,
        .lineWidth = 1,
    };
    const VkPipelineMultisampleStateCreateInfo multisample{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT,
    };
    const VkPipelineDepthStencilStateCreateInfo depth{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = style.depth_test && !recipe.backdrop,
        .depthWriteEnable = style.depth_write,
        .depthCompareOp = VK_COMPARE_OP_LESS,
    };
    const VkColorComponentFlags rgba = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT |
                                       VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT;
    const VkPipelineColorBlendAttachmentState attachment{
        .blendEnable = style.blend != Blend::none,
        .srcColorBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA,
        .dstColorBlendFactor =
            style.blend == Blend::add ? VK_BLEND_FACTOR_ONE : VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
        .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE,        // The picture itself stays opaque.
        .colorWriteMask = has_fragment_shader ? rgba : 0,  // With none, the colour is undefined.
    };
    const VkPipelineColorBlendStateCreateInfo blend{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = color_count,
        .pAttachments = &attachment,
    };
    const VkDynamicState dynamic_states[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    const VkPipelineDynamicStateCreateInfo dynamic{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
        .dynamicStateCount = 2,
        .pDynamicStates = dynamic_states,
    };
    const VkPipelineRenderingCreateInfo rendering{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .colorAttachmentCount = color_count,
        .pColorAttachmentFormats = &recipe.formats.color,
        .depthAttachmentFormat = recipe.formats.depth,
    };
    const VkGraphicsPipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &rendering,
        .stageCount = has_fragment_shader ? 2U : 1U,
        .pStages = stages,
        .pVertexInputState = &vertex_input,
        .pInputAssemblyState = &assembly,
        .pViewportState = &viewport,
        .pRasterizationState = &rasterization,
        .pMultisampleState = &multisample,
        .pDepthStencilState = &depth,
        .pColorBlendState = &blend,
        .pDynamicState = &dynamic,
        .layout = recipe.layout,
    };
    Pipeline pipeline;
    FIF_CHECK(
        vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, pipeline.put(device)));
    return pipeline;
}

Pipeline create_compute_pipeline(const Device& device, VkPipelineLayout layout, Spirv shader) {
    check_compute_recipe(layout, shader);
    const ShaderModule compute_shader = create_module(device, shader);
    const VkComputePipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = stage_of(VK_SHADER_STAGE_COMPUTE_BIT, compute_shader),
        .layout = layout,
    };
    Pipeline pipeline;
    FIF_CHECK(
        vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, pipeline.put(device)));
    return pipeline;
}

}  // namespace fif
