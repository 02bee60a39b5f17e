// Chapter 15: last frame's image.
//
// The scene is drawn off screen, and a second pass blends it with the previous frame's result, so
// the stars leave trails. That takes two history images, for any number of frames in flight: each
// frame reads one and writes the other. A resize replaces them through a deletion queue.

#include <array>
#include <deque>
#include <fif/app.hpp>
#include <fif/landscape.hpp>

#include <shaders/blend_history.frag.h>
#include <shaders/full_screen.vert.h>
#include <shaders/landscape_sunlit.frag.h>
#include <shaders/landscape_sunlit.vert.h>
#include <shaders/shadow_map.vert.h>
#include <shaders/show_history.frag.h>
#include <shaders/stars.frag.h>
#include <shaders/stars.vert.h>

// It must match the block in sunlit_uniforms.glsl.
struct Uniforms {
    fif::LandscapeUniforms landscape;
    fif::Sun sun;
};

constexpr VkDescriptorType uniform_type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
constexpr VkDescriptorType texture_type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;

constexpr VkFormat shadow_format = VK_FORMAT_D16_UNORM;  // Every GPU can draw to it and sample it.
constexpr VkExtent2D shadow_extent{1024, 1024};
// Every GPU has this 16-bit format. In an 8-bit format, rounding would keep a dark trail for ever.
constexpr VkFormat target_format = VK_FORMAT_R16G16B16A16_SFLOAT;
constexpr VkDescriptorType target_type = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;

// One side of an image barrier: the stages that use the image, their accesses, and its layout.
struct Use {
    VkPipelineStageFlags2 stages;
    VkAccessFlags2 access;
    VkImageLayout layout;
};

constexpr Use depth_test{
    VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT,
    VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL};
constexpr Use color_write{VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
                          VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT,
                          VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
constexpr Use shader_read{VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, VK_ACCESS_2_SHADER_READ_BIT,
                          VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
// An earlier frame may still be sampling the image. We wait for that, and discard the contents.
constexpr Use sampled_earlier{shader_read.stages, VK_ACCESS_2_NONE, VK_IMAGE_LAYOUT_UNDEFINED};

// Makes one use of an image wait for another, with a layout transition between the two.
void barrier(VkCommandBuffer commands, VkImage image, const Use& before, const Use& after,
             VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT) {
    const VkImageMemoryBarrier2 image_barrier{
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = before.stages,
        .srcAccessMask = before.access,
        .dstStageMask = after.stages,
        .dstAccessMask = after.access,
        .oldLayout = before.layout,
        .newLayout = after.layout,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image,
        .subresourceRange = {.aspectMask = aspect, .levelCount = 1, .layerCount = 1},
    };
    const VkDependencyInfo info{
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
        .imageMemoryBarrierCount = 1,
        .pImageMemoryBarriers = &image_barrier,
    };
    vkCmdPipelineBarrier2(commands, &info);
}

// Starts to draw into these attachments, of which one may be null.
void begin_pass(VkCommandBuffer commands, VkExtent2D extent, const VkRenderingAttachmentInfo* color,
                const VkRenderingAttachmentInfo* depth) {
    const VkRenderingInfo info{
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea = {.extent = extent},
        .layerCount = 1,
        .colorAttachmentCount = color ? 1U : 0U,
        .pColorAttachments = color,
        .pDepthAttachment = depth,
    };
    vkCmdBeginRendering(commands, &info);
    const VkViewport viewport{
        .width = static_cast<float>(extent.width),
        .height = static_cast<float>(extent.height),
        .maxDepth = 1,
    };
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &info.renderArea);
}

// Record the draws between these two functions. begin_target discards the image's old contents,
// and end_target makes the new contents ready to be sampled.
void begin_target(VkCommandBuffer commands, const fif::Image& target, VkExtent2D extent,
                  VkAttachmentLoadOp load_op, const VkRenderingAttachmentInfo* depth = nullptr) {
    barrier(commands, target.image, sampled_earlier, color_write);
    const VkRenderingAttachmentInfo color{
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = target.view,
        .imageLayout = color_write.layout,
        .loadOp = load_op,
        .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
        .clearValue = {.color = {.float32 = {0, 0, 0, 0}}},
    };
    begin_pass(commands, extent, &color, depth);
}

void end_target(VkCommandBuffer commands, const fif::Image& target) {
    vkCmdEndRendering(commands);
    barrier(commands, target.image, color_write, shader_read);
}

// The images that have the window's size, and the sets that point at them. A resize replaces all.
struct Targets {
    VkExtent2D extent{};
    fif::Image scene;
    std::array<fif::Image, 2> history;
    fif::DescriptorPool descriptor_pool;
    std::array<VkDescriptorSet, 2> sets{};  // sets[i] points at `scene` and history[i].
    bool has_history = false;               // Whether a frame has drawn into these images yet.
};

// An entry of the deletion queue.
struct Retired {
    Targets targets;
    uint64_t last_frame = 0;  // The number of the last frame that may use them.
};

// The resources that only one frame may use, from its recording until the GPU has completed it.
struct Frame {
    fif::CommandPool command_pool;
    VkCommandBuffer commands = VK_NULL_HANDLE;
    fif::Semaphore image_acquired;
    fif::Fence finished;
    VkDeviceSize offset = 0;  // Where its slice of the uniform buffer starts.
    uint64_t number = 0;      // The frame number of its last submit, counted from 1.
};

class Chapter {
    fif::App& app;
    const fif::Device& device = app.device();
    fif::Swapchain& swapchain = app.swapchain();
    fif::Landscape scene{app};

    std::vector<Frame> frames{app.options().frames_in_flight};
    fif::MappedBuffer uniform_buffer;
    VkDeviceSize stride_bytes = 0;
    fif::Image shadow_map;  // One for all frames.
    fif::Sampler shadow_sampler;
    fif::DescriptorSetLayout set_layout;
    fif::DescriptorPool descriptor_pool;
    VkDescriptorSet descriptor_set = VK_NULL_HANDLE;
    fif::PipelineLayout pipeline_layout;
    fif::Pipeline pipeline;
    fif::Pipeline shadow_pipeline;
    fif::Pipeline stars_pipeline;
    fif::DescriptorSetLayout targets_set_layout;
    fif::PipelineLayout targets_pipeline_layout;
    fif::Pipeline blend_pipeline;
    fif::Pipeline show_pipeline;
    Targets targets;
    std::deque<Retired> deletion_queue;
    uint64_t frames_submitted = 0;

    void create_frame(Frame& frame) {
        const VkCommandPoolCreateInfo pool_info{
            .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
            .queueFamilyIndex = device.queue_family(),
        };
        FIF_CHECK(vkCreateCommandPool(device, &pool_info, nullptr, frame.command_pool.put(device)));
        const VkCommandBufferAllocateInfo commands_info{
            .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
            .commandPool = frame.command_pool,
            .commandBufferCount = 1,
        };
        FIF_CHECK(vkAllocateCommandBuffers(device, &commands_info, &frame.commands));
        const VkSemaphoreCreateInfo binary{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
        FIF_CHECK(vkCreateSemaphore(device, &binary, nullptr, frame.image_acquired.put(device)));

        // Create the fence signalled, because the first wait has no earlier submit to signal it.
        const VkFenceCreateInfo fence_info{
            .sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO,
            .flags = VK_FENCE_CREATE_SIGNALED_BIT,
        };
        FIF_CHECK(vkCreateFence(device, &fence_info, nullptr, frame.finished.put(device)));
    }

    // The memory is host-visible and coherent, and stays mapped. So a write is just one memcpy.
    void create_uniform_storage() {
        const VkBufferUsageFlags usage = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT;
        // A slice's offset must be a multiple of the device's alignment, which is at most 256.
        const VkDeviceSize alignment = device.limits().minUniformBufferOffsetAlignment;
        stride_bytes = fif::round_up(sizeof(Uniforms), alignment);
        uniform_buffer = fif::MappedBuffer(device, "uniforms", frames.size() * stride_bytes, usage);
        for (size_t i = 0; i < frames.size(); ++i) frames[i].offset = i * stride_bytes;
    }

    // An image that one pass draws into, and a later pass samples.
    fif::Image create_target(VkExtent2D extent, VkFormat format, VkImageUsageFlags attachment_usage,
                             VkImageAspectFlags aspect) {
        const VkImageCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
            .imageType = VK_IMAGE_TYPE_2D,
            .format = format,
            .extent = {extent.width, extent.height, 1},
            .mipLevels = 1,
            .arrayLayers = 1,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .tiling = VK_IMAGE_TILING_OPTIMAL,
            .usage = attachment_usage | VK_IMAGE_USAGE_SAMPLED_BIT,
            .sharingMode = VK_SHARING_MODE_EXCLUSIVE,
            .initialLayout = VK_IMAGE_LAYOUT_UNDEFINED,
        };
        fif::Image target;
        FIF_CHECK(vkCreateImage(device, &info, nullptr, target.image.put(device)));
        VkMemoryRequirements requirements;
        vkGetImageMemoryRequirements(device, target.image, &requirements);
        target.memory = device.allocate(requirements, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
        FIF_CHECK(vkBindImageMemory(device, target.image, target.memory, 0));
        const VkImageViewCreateInfo view_info{
            .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
            .image = target.image,
            .viewType = VK_IMAGE_VIEW_TYPE_2D,
            .format = format,
            .subresourceRange = {.aspectMask = aspect, .levelCount = 1, .layerCount = 1},
        };
        FIF_CHECK(vkCreateImageView(device, &view_info, nullptr, target.view.put(device)));
        return target;
    }

    void create_shadow_map() {
        shadow_map =
            create_target(shadow_extent, shadow_format, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
                          VK_IMAGE_ASPECT_DEPTH_BIT);
        // This sampler compares the shader's depth with the map's depth, and returns the result.
        const VkSamplerCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
            .magFilter = VK_FILTER_LINEAR,
            .minFilter = VK_FILTER_LINEAR,
            .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
            .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
            .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
            .compareEnable = VK_TRUE,
            .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
        };
        FIF_CHECK(vkCreateSampler(device, &info, nullptr, shadow_sampler.put(device)));
    }

    // A descriptor set layout gives each binding's descriptor type, and the shaders that use it.
    fif::DescriptorSetLayout create_set_layout(std::vector<VkDescriptorSetLayoutBinding> bindings) {
        const VkDescriptorSetLayoutCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
            .bindingCount = static_cast<uint32_t>(bindings.size()),
            .pBindings = bindings.data(),
        };
        fif::DescriptorSetLayout layout;
        FIF_CHECK(vkCreateDescriptorSetLayout(device, &info, nullptr, layout.put(device)));
        return layout;
    }

    void create_pipeline() {
        set_layout = create_set_layout(
            {{0, uniform_type, 1, VK_SHADER_STAGE_VERTEX_BIT},
             {1, texture_type, 1, VK_SHADER_STAGE_FRAGMENT_BIT},
             {2, texture_type, 1, VK_SHADER_STAGE_FRAGMENT_BIT, shadow_sampler.address()}});
        const VkDescriptorSetLayout set_layouts[] = {set_layout};
        const VkPipelineLayoutCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
            .setLayoutCount = std::size(set_layouts),
            .pSetLayouts = set_layouts,
        };
        FIF_CHECK(vkCreatePipelineLayout(device, &info, nullptr, pipeline_layout.put(device)));
        fif::PipelineRecipe off_screen{
            .layout = pipeline_layout,
            .vertex_shader = landscape_sunlit_vert,
            .fragment_shader = landscape_sunlit_frag,
            .formats = {.color = target_format, .depth = swapchain.formats().depth},
            .keep_linear = true,
        };
        pipeline = fif::create_pipeline(device, off_screen);
        off_screen.vertex_shader = stars_vert;
        off_screen.fragment_shader = stars_frag;
        off_screen.backdrop = true;
        stars_pipeline = fif::create_pipeline(device, off_screen);
        const fif::PipelineRecipe depth_only{
            .layout = pipeline_layout,
            .vertex_shader = shadow_map_vert,
            .formats = {.depth = shadow_format},
            .style = {.depth_bias = {.constant = 2, .slope = 2}},
        };
        shadow_pipeline = fif::create_pipeline(device, depth_only);
    }

    // The two passes that read the targets. Each covers the screen with one triangle.
    void create_history_pipelines() {
        targets_set_layout = create_set_layout({{0, target_type, 1, VK_SHADER_STAGE_FRAGMENT_BIT},
                                                {1, target_type, 1, VK_SHADER_STAGE_FRAGMENT_BIT}});
        const VkPipelineLayoutCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
            .setLayoutCount = 1,
            .pSetLayouts = targets_set_layout.address(),
        };
        FIF_CHECK(
            vkCreatePipelineLayout(device, &info, nullptr, targets_pipeline_layout.put(device)));
        fif::PipelineRecipe recipe{
            .layout = targets_pipeline_layout,
            .vertex_shader = full_screen_vert,
            .fragment_shader = blend_history_frag,
            .formats = {.color = target_format},
            .backdrop = true,
        };
        blend_pipeline = fif::create_pipeline(device, recipe);
        recipe.fragment_shader = show_history_frag;
        recipe.formats = swapchain.formats();
        show_pipeline = fif::create_pipeline(device, recipe);
    }

    // A pool has two limits: the number of sets, and the total number of descriptors of each type.
    void create_descriptor_pool() {
        const uint32_t sets = 1;
        const VkDescriptorPoolSize sizes[] = {{uniform_type, sets}, {texture_type, 2 * sets}};
        const VkDescriptorPoolCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
            .maxSets = sets,
            .poolSizeCount = std::size(sizes),
            .pPoolSizes = sizes,
        };
        FIF_CHECK(vkCreateDescriptorPool(device, &info, nullptr, descriptor_pool.put(device)));
    }

    // We never free the descriptor set ourselves. Destroying the pool frees all of its sets.
    VkDescriptorSet allocate_set(const fif::DescriptorSetLayout& layout) {
        const VkDescriptorSetAllocateInfo info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
            .descriptorPool = descriptor_pool,
            .descriptorSetCount = 1,
            .pSetLayouts = layout.address(),
        };
        VkDescriptorSet set = VK_NULL_HANDLE;
        FIF_CHECK(vkAllocateDescriptorSets(device, &info, &set));
        return set;
    }

    // A descriptor points to the data, and holds no copy of it. So the set needs no update when the
    // contents of the buffer change.
    VkDescriptorSet create_descriptor_set(const VkDescriptorBufferInfo& uniforms) {
        VkDescriptorSet set = allocate_set(set_layout);
        const VkDescriptorImageInfo texture = app.texture().descriptor();
        // imageLayout is the layout that the image will be in when a draw samples it.
        const VkDescriptorImageInfo shadows{.imageView = shadow_map.view,
                                            .imageLayout = shader_read.layout};
        const VkWriteDescriptorSet writes[] = {
            {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
             .dstSet = set,
             .dstBinding = 0,
             .descriptorCount = 1,
             .descriptorType = uniform_type,
             .pBufferInfo = &uniforms},
            {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
             .dstSet = set,
             .dstBinding = 1,
             .descriptorCount = 1,
             .descriptorType = texture_type,
             .pImageInfo = &texture},
            {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
             .dstSet = set,
             .dstBinding = 2,
             .descriptorCount = 1,
             .descriptorType = texture_type,
             .pImageInfo = &shadows},
        };
        vkUpdateDescriptorSets(device, std::size(writes), writes, 0, nullptr);
        return set;
    }

    // Frames in flight may still use the old sets, so we allocate new sets from a new pool.
    void create_target_sets() {
        const VkDescriptorPoolSize size{target_type, 4};
        const VkDescriptorPoolCreateInfo pool_info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
            .maxSets = 2,
            .poolSizeCount = 1,
            .pPoolSizes = &size,
        };
        FIF_CHECK(vkCreateDescriptorPool(device, &pool_info, nullptr,
                                         targets.descriptor_pool.put(device)));
        const VkDescriptorSetLayout layouts[] = {targets_set_layout, targets_set_layout};
        const VkDescriptorSetAllocateInfo sets_info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
            .descriptorPool = targets.descriptor_pool,
            .descriptorSetCount = 2,
            .pSetLayouts = layouts,
        };
        FIF_CHECK(vkAllocateDescriptorSets(device, &sets_info, targets.sets.data()));
        for (size_t i = 0; i < 2; ++i) {
            write_descriptor(targets.sets[i], 0, targets.scene);
            write_descriptor(targets.sets[i], 1, targets.history[i]);
        }
    }

    void write_descriptor(VkDescriptorSet set, uint32_t binding, const fif::Image& target) {
        const VkDescriptorImageInfo image{.imageView = target.view,
                                          .imageLayout = shader_read.layout};
        const VkWriteDescriptorSet write{
            .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
            .dstSet = set,
            .dstBinding = binding,
            .descriptorCount = 1,
            .descriptorType = target_type,
            .pImageInfo = &image,
        };
        vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
    }

    // `targets.extent` is zero at start-up, so the first call creates the first targets.
    void resize_targets(VkExtent2D extent) {
        if (extent.width == targets.extent.width && extent.height == targets.extent.height) return;
        deletion_queue.push_back({std::move(targets), frames_submitted + 1});
        targets = {.extent = extent};
        for (fif::Image* image : {&targets.scene, &targets.history[0], &targets.history[1]}) {
            *image = create_target(extent, target_format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                                   VK_IMAGE_ASPECT_COLOR_BIT);
        }
        create_target_sets();
    }

    // Call this once the frame with that number is known to be complete.
    void destroy_retired(uint64_t complete_frame) {
        while (!deletion_queue.empty() && deletion_queue.front().last_frame <= complete_frame) {
            deletion_queue.pop_front();
        }
    }

    // When this returns, this Frame's last submit is complete, so its resources can be used again.
    void wait_for(const Frame& frame) {
        const auto timer = app.measure_wait();
        FIF_CHECK(vkWaitForFences(device, 1, frame.finished.address(), VK_TRUE, UINT64_MAX));
    }

    void draw_shadow_map(VkCommandBuffer commands) {
        barrier(commands, shadow_map.image, sampled_earlier, depth_test, VK_IMAGE_ASPECT_DEPTH_BIT);
        const VkRenderingAttachmentInfo depth{
            .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = shadow_map.view,
            .imageLayout = depth_test.layout,
            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .storeOp = VK_ATTACHMENT_STORE_OP_STORE,  // The next pass samples it.
            .clearValue = {.depthStencil = {.depth = 1}},
        };
        begin_pass(commands, shadow_extent, nullptr, &depth);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, shadow_pipeline);
        scene.draw(commands);
        vkCmdEndRendering(commands);
        barrier(commands, shadow_map.image, depth_test, shader_read, VK_IMAGE_ASPECT_DEPTH_BIT);
    }

    void draw_scene(VkCommandBuffer commands) {
        // All frames share the depth image, so this pass waits for the last one that wrote it.
        const Use tested_earlier{depth_test.stages, depth_test.access, VK_IMAGE_LAYOUT_UNDEFINED};
        barrier(commands, swapchain.depth().image, tested_earlier, depth_test,
                VK_IMAGE_ASPECT_DEPTH_BIT);
        const VkRenderingAttachmentInfo depth{
            .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = swapchain.depth().view,
            .imageLayout = depth_test.layout,
            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,  // No later pass reads it.
            .clearValue = {.depthStencil = {.depth = 1}},
        };
        // The stars are drawn with one triangle over the whole image, so the colour needs no clear.
        begin_target(commands, targets.scene, targets.extent, VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                     &depth);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, stars_pipeline);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
        scene.draw(commands);
        end_target(commands, targets.scene);
    }

    void draw_full_screen(VkCommandBuffer commands, VkPipeline chosen, VkDescriptorSet set) {
        const VkPipelineBindPoint graphics = VK_PIPELINE_BIND_POINT_GRAPHICS;
        vkCmdBindPipeline(commands, graphics, chosen);
        vkCmdBindDescriptorSets(commands, graphics, targets_pipeline_layout, 0, 1, &set, 0,
                                nullptr);
        vkCmdDraw(commands, 3, 1, 0, 0);
    }

    // Reads the scene and the other history image, and writes history[current].
    void blend_with_history(VkCommandBuffer commands, size_t current) {
        const size_t previous = 1 - current;
        if (!targets.has_history) {  // A new image's contents are undefined, so clear it.
            begin_target(commands, targets.history[previous], targets.extent,
                         VK_ATTACHMENT_LOAD_OP_CLEAR);
            end_target(commands, targets.history[previous]);
            targets.has_history = true;
        }
        // history[previous] needs no barrier here. When it was written, `end_target` recorded the
        // barrier that makes it ready to be sampled.
        begin_target(commands, targets.history[current], targets.extent,
                     VK_ATTACHMENT_LOAD_OP_DONT_CARE);
        draw_full_screen(commands, blend_pipeline, targets.sets[previous]);
        end_target(commands, targets.history[current]);
    }

    void record(const Frame& frame, const fif::SwapchainImage& image) {
        const VkCommandBufferBeginInfo begin{
            .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
            .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT,
        };
        FIF_CHECK(vkResetCommandPool(device, frame.command_pool, 0));
        FIF_CHECK(vkBeginCommandBuffer(frame.commands, &begin));
        app.start_gpu_timer(frame.commands);

        // Both passes use this set, so it is bound once.
        const VkPipelineBindPoint graphics = VK_PIPELINE_BIND_POINT_GRAPHICS;
        const uint32_t offset = fif::dynamic_offset(frame.offset);
        vkCmdBindDescriptorSets(frame.commands, graphics, pipeline_layout, 0, 1, &descriptor_set, 1,
                                &offset);
        draw_shadow_map(frame.commands);
        draw_scene(frame.commands);

        // The two images alternate with each frame, whatever the number of frames in flight.
        const size_t current = frames_submitted % 2;
        blend_with_history(frame.commands, current);

        app.begin_rendering(frame.commands, image);
        draw_full_screen(frame.commands, show_pipeline, targets.sets[current]);

        app.end_rendering(frame.commands, image);
        FIF_CHECK(vkEndCommandBuffer(frame.commands));
    }

    void submit(const Frame& frame, const fif::SwapchainImage& image) {
        // Only the stage that writes colour needs the swapchain image, so only that stage waits for
        // the semaphore. Earlier stages, such as the vertex shader, may start sooner.
        const VkSemaphoreSubmitInfo wait{
            .sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
            .semaphore = frame.image_acquired,
            .stageMask = VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
        };
        const VkCommandBufferSubmitInfo commands{
            .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO,
            .commandBuffer = frame.commands,
        };
        const VkSemaphoreSubmitInfo signals[] = {
            {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
             .semaphore = image.render_finished,
             .stageMask = VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT},
        };
        const VkSubmitInfo2 info{
            .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
            .waitSemaphoreInfoCount = 1,
            .pWaitSemaphoreInfos = &wait,
            .commandBufferInfoCount = 1,
            .pCommandBufferInfos = &commands,
            .signalSemaphoreInfoCount = std::size(signals),
            .pSignalSemaphoreInfos = signals,
        };
        // Reset the fence only now, when the submit is certain. If we reset it and then skipped the
        // submit, nothing would signal it, and the next wait for it would never return.
        FIF_CHECK(vkResetFences(device, 1, frame.finished.address()));
        FIF_CHECK(vkQueueSubmit2(device.queue(), 1, &info, frame.finished));
    }

public:
    explicit Chapter(fif::App& application) : app(application) {
        for (Frame& frame : frames) create_frame(frame);
        create_uniform_storage();
        create_shadow_map();
        create_pipeline();
        create_history_pipelines();
        create_descriptor_pool();
        // The range is the size of one slice. Each bind adds a dynamic offset to choose the slice.
        descriptor_set = create_descriptor_set({uniform_buffer, 0, sizeof(Uniforms)});

        const fif::Slices slices{frames.size(), sizeof(Uniforms), stride_bytes};
        app.describe({.buffers = 1, .sets = 1, .slices = {slices}});
    }

    // The members must not be destroyed while the GPU still uses them. So wait for the GPU first,
    // also when an exception has ended the loop.
    ~Chapter() { device.drain(); }

    void run() {
        size_t frame_index = 0;
        while (app.next_frame()) {
            Frame& frame = frames[frame_index];
            wait_for(frame);
            destroy_retired(frame.number);

            const auto image = swapchain.acquire(frame.image_acquired);
            if (!image) continue;  // No image. The next acquire recreates the swapchain, so retry.

            resize_targets(image->extent);
            const Uniforms uniforms{scene.update(image->extent), fif::sun_at(app.moment())};
            record(frame, *image);

            uniform_buffer.write(frame.offset, uniforms);

            submit(frame, *image);
            frame.number = ++frames_submitted;
            swapchain.present(*image);
            frame_index = (frame_index + 1) % frames.size();
        }
    }
};

int main(int argc, char** argv) {
    const fif::Abilities abilities{.max_frames_in_flight = 8};
    return fif::run(argc, argv, abilities, [](fif::App& app) { Chapter(app).run(); });
}
