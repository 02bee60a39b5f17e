#include "app/canvas.hpp"

#include <shaders/sky.frag.h>
#include <shaders/sky.vert.h>

#include "fif/barrier.hpp"

namespace fif {
namespace {

constexpr Use color_write{
    VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
    VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT,
    VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
constexpr Use depth_test{
    VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT,
    VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL};

void prepare_attachments(VkCommandBuffer commands, VkImage color, VkImage depth) {
    // The submit waits for the acquired image at this stage, so the change of layout waits too.
    image_barrier(commands, color, {color_write.stages}, color_write);
    // All frames share one depth image. That is safe only because this barrier holds our depth
    // tests back until the previous frame's depth writes are done.
    image_barrier(commands, depth,
                  {depth_test.stages, VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT}, depth_test,
                  VK_IMAGE_ASPECT_DEPTH_BIT);
}

void start_drawing(VkCommandBuffer commands, const SwapchainImage& image, const Swapchain& owner) {
    const VkRenderingAttachmentInfo color{
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = image.view,
        .imageLayout = color_write.layout,
        .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,  // The sky covers every pixel.
        .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
    };
    const VkRenderingAttachmentInfo depth{
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = owner.depth().view,
        .imageLayout = depth_test.layout,
        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .storeOp = owner.depth_store_op,
        .clearValue = {.depthStencil = {.depth = 1}},
    };
    const VkRenderingInfo rendering{
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea = {.extent = image.extent},
        .layerCount = 1,
        .colorAttachmentCount = 1,
        .pColorAttachments = &color,
        .pDepthAttachment = &depth,
    };
    vkCmdBeginRendering(commands, &rendering);
    const VkViewport viewport{.width = static_cast<float>(image.extent.width),
                              .height = static_cast<float>(image.extent.height),
                              .maxDepth = 1};
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &rendering.renderArea);
}

}  // namespace

Canvas::Canvas(const Device& device, const Options& options, const Swapchain& swapchain,
               Profiler& profiler, const Controls& controls)
    : device_(device),
      options_(options),
      swapchain_(swapchain),
      profiler_(profiler),
      controls_(controls) {
    const VkPipelineLayoutCreateInfo no_inputs{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO};
    FIF_CHECK(vkCreatePipelineLayout(device, &no_inputs, nullptr, sky_layout_.put(device)));
    sky_ = create_pipeline(device, {.layout = sky_layout_,
                                    .vertex_shader = sky_vert,
                                    .fragment_shader = sky_frag,
                                    .formats = swapchain.formats(),
                                    .backdrop = true,
                                    .gpu_load = options.gpu_load});
}

void Canvas::start_timer(VkCommandBuffer commands) {
    if (std::exchange(has_started_timer_, true)) return;
    slot_ = claim_slot(commands);
    if (slot_ && timer_.available()) timer_.record_start(commands, *slot_);
}

void Canvas::begin(VkCommandBuffer commands, const SwapchainImage& image) {
    prepare_attachments(commands, image.image, swapchain_.depth().image);
    start_timer(commands);
    start_drawing(commands, image, swapchain_);
    in_scene_ = true;
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, sky_);
    vkCmdDraw(commands, 3, 1, 0, 0);
}

void Canvas::stop_drawing(VkCommandBuffer commands, const SwapchainImage& image) {
    if (!std::exchange(in_scene_, false)) return;
    if (!controls_.paused) overlay_.update(profiler_, options_.frames_in_flight);
    if (controls_.overlay) overlay_.draw(commands, image.extent, swapchain_.formats().color);
    vkCmdEndRendering(commands);
}

void Canvas::end_scene(VkCommandBuffer commands, const SwapchainImage& image) {
    stop_drawing(commands, image);
    // The pass that follows loads what the scene has stored.
    image_barrier(commands, image.image, color_write, color_write);
}

void Canvas::end(VkCommandBuffer commands, const SwapchainImage& image) {
    stop_drawing(commands, image);
    Use last_use = color_write;
    if (options_.saves_pictures()) {
        image_barrier(commands, image.image, color_write, transfer_read);
        copy_pixels(commands, image);
        last_use = transfer_read;
    }
    // No access follows on this queue, but the submit's signal must, and it names this stage.
    // ALL_COMMANDS here would hold all of the next frame's work behind this frame's last pixel.
    image_barrier(commands, image.image, last_use,
                  {color_write.stages, VK_ACCESS_2_NONE, swapchain_.present_layout()});
    if (slot_ && timer_.available()) timer_.record_end(commands, *slot_);
    has_started_timer_ = false;
}

}  // namespace fif
