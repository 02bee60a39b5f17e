// Pipelines for images of a reader's own, and recipes that cannot work. experiments_test.cpp judges
// what this prints.
#include <fmt/format.h>
#include <shaders/flat.frag.h>
#include <shaders/flat.vert.h>

#include <fif/app.hpp>
#include <fif/barrier.hpp>
#include <fif/mesh.hpp>

namespace {

constexpr VkExtent2D extent{4, 4};

// Draws into a new image of the recipe's one format, and returns the first texel.
template <typename Texel>
Texel draw(const fif::Device& device, const fif::PipelineRecipe& recipe) {
    const bool is_depth = recipe.formats.color == VK_FORMAT_UNDEFINED;
    const VkImageAspectFlags aspect =
        is_depth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
    const VkImageUsageFlags usage = is_depth ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
                                             : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    const fif::Image image =
        fif::create_image(device, extent, is_depth ? recipe.formats.depth : recipe.formats.color,
                          usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
    const fif::Pipeline pipeline = fif::create_pipeline(device, recipe);
    // It covers the image. Its depth is 0.25 at the first texel, and rises by 1/16 with each
    // column.
    const std::vector<fif::Vertex> triangle{{{-1, -1, 7.0F / 32}, {}, {1, 0}, {0.25, 0, 0}},
                                            {{-1, 3, 7.0F / 32}, {}, {1, 0}, {0.25, 0, 0}},
                                            {{3, -1, 23.0F / 32}, {}, {1, 0}, {0.25, 0, 0}}};
    const fif::Mesh mesh(device, triangle);
    fif::MappedBuffer result(device, "texel", sizeof(Texel), VK_BUFFER_USAGE_TRANSFER_DST_BIT);

    device.run_and_wait([&](VkCommandBuffer commands) {
        const fif::Use drawing{VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT,
                               VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT,
                               VK_IMAGE_LAYOUT_GENERAL};
        fif::image_barrier(commands, image.image, {}, drawing, aspect);
        const VkRenderingAttachmentInfo attachment{
            .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = image.view,
            .imageLayout = drawing.layout,
            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .clearValue = {.depthStencil = {1, 0}}};
        const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                        .renderArea = {{}, extent},
                                        .layerCount = 1,
                                        .colorAttachmentCount = is_depth ? 0U : 1U,
                                        .pColorAttachments = &attachment,
                                        .pDepthAttachment = is_depth ? &attachment : nullptr};
        vkCmdBeginRendering(commands, &rendering);
        const VkViewport viewport{0, 0, extent.width, extent.height, 0, 1};
        vkCmdSetViewport(commands, 0, 1, &viewport);
        vkCmdSetScissor(commands, 0, 1, &rendering.renderArea);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
        mesh.bind(commands);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);

        fif::image_barrier(commands, image.image, drawing, fif::transfer_read, aspect);
        const VkBufferImageCopy copy{.imageSubresource = {aspect, 0, 0, 1},
                                     .imageExtent = {1, 1, 1}};
        vkCmdCopyImageToBuffer(commands, image.image, fif::transfer_read.layout, result, 1, &copy);
        fif::memory_barrier(commands, fif::transfer_write, fif::host_read);
    });
    Texel texel{};
    std::memcpy(&texel, result.bytes().data(), sizeof(texel));
    return texel;
}

void draw_into_own_images(const fif::Device& device, VkPipelineLayout layout) {
    for (const fif::DepthBias bias : {fif::DepthBias{}, {.constant = 4096}, {.slope = 3}}) {
        const auto depth = draw<uint16_t>(device, {.layout = layout,
                                                   .vertex_shader = flat_vert,
                                                   .formats = {.depth = VK_FORMAT_D16_UNORM},
                                                   .style = {.depth_bias = bias}});
        fmt::print("bias {} {}: depth {:.2f}\n", bias.constant, bias.slope, depth / 65535.0);
    }
    for (const bool keep_linear : {false, true}) {
        const auto red = draw<float>(device, {.layout = layout,
                                              .vertex_shader = flat_vert,
                                              .fragment_shader = flat_frag,
                                              .formats = {.color = VK_FORMAT_R32_SFLOAT},
                                              .keep_linear = keep_linear});
        fmt::print("keep_linear {}: red {:.2f}\n", keep_linear, red);
    }
}

void print_refusal(const std::function<void()>& create) {
    try {
        create();
        fmt::print("accepted\n");
    } catch (const fif::Error& error) {
        fmt::print("{}\n", error.what());
    }
}

void try_bad_recipes(const fif::Device& device, VkPipelineLayout layout) {
    const fif::Formats color{.color = VK_FORMAT_R8G8B8A8_UNORM};
    const uint32_t not_spirv[] = {1, 2, 3};
    const VkVertexInputAttributeDescription depth_attribute[] = {{0, 0, VK_FORMAT_D16_UNORM}};
    const auto styled = [&](const fif::DrawStyle& style) {
        return fif::PipelineRecipe{layout, flat_vert, flat_frag, color, false, 0, style};
    };
    const fif::PipelineRecipe recipes[] = {
        {VK_NULL_HANDLE, flat_vert, flat_frag, color},
        {layout, {}, flat_frag, color},
        {layout, not_spirv, flat_frag, color},
        {layout, flat_frag, flat_vert, color},
        {layout, flat_vert, flat_vert, color},
        {layout, flat_vert, flat_frag, {}},
        {layout, flat_vert, {}, color},
        {layout, flat_vert, {}, {VK_FORMAT_D16_UNORM, VK_FORMAT_D16_UNORM}},
        {layout, flat_vert, {}, {.depth = color.color}},
        styled({.vertices = {{}, fif::vertex_attributes}}),
        styled({.vertices = {fif::vertex_bindings, depth_attribute}}),
        styled({.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST}),
    };
    for (const auto& recipe : recipes) print_refusal([&] { fif::create_pipeline(device, recipe); });
    print_refusal([&] { fif::create_compute_pipeline(device, layout, flat_vert); });
}

}  // namespace

int main(int argc, char** argv) {
    return fif::run(argc, argv, {}, [](fif::App& app) {
        const fif::Device& device = app.device();
        const VkPipelineLayoutCreateInfo info{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO};
        fif::PipelineLayout layout;
        FIF_CHECK(vkCreatePipelineLayout(device, &info, nullptr, layout.put(device)));
        draw_into_own_images(device, layout);
        try_bad_recipes(device, layout);
    });
}
