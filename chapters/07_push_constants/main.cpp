// Chapter 07: push constants.
//
// A cube's matrix is small enough to be recorded into the command buffer, as push constants. Each
// frame already has its own command buffer, so the objects need no buffer and no descriptor set.

#include <fif/app.hpp>
#include <fif/lattice.hpp>

#include <shaders/lattice.frag.h>
#include <shaders/lattice_push.vert.h>

using Uniforms = fif::CameraUniforms;
using Object = fif::ObjectUniforms;

constexpr VkDescriptorType uniform_type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
constexpr VkDescriptorType texture_type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;

// The resources that only one frame may use, from its recording until the GPU has completed it.
struct Frame {
    fif::CommandPool command_pool;
    VkCommandBuffer commands = VK_NULL_HANDLE;
    fif::Semaphore image_acquired;
    fif::Fence finished;
    VkDeviceSize offset = 0;  // Where its slice of the uniform buffer starts.
};

class Chapter {
    fif::App& app;
    const fif::Device& device = app.device();
    fif::Swapchain& swapchain = app.swapchain();
    fif::Lattice scene{app};

    std::vector<Frame> frames{app.options().frames_in_flight};
    fif::MappedBuffer uniform_buffer;
    VkDeviceSize stride_bytes = 0;
    fif::DescriptorSetLayout set_layout;
    fif::DescriptorPool descriptor_pool;
    VkDescriptorSet descriptor_set = VK_NULL_HANDLE;
    fif::PipelineLayout pipeline_layout;
    fif::Pipeline pipeline;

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
        set_layout = create_set_layout({{0, uniform_type, 1, VK_SHADER_STAGE_VERTEX_BIT},
                                        {1, texture_type, 1, VK_SHADER_STAGE_FRAGMENT_BIT}});
        const VkDescriptorSetLayout set_layouts[] = {set_layout};
        static_assert(sizeof(Object) <= 128,
                      "Vulkan 1.3 promises only 128 bytes of push constants");
        const VkPushConstantRange push_range{VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof(Object)};
        const VkPipelineLayoutCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
            .setLayoutCount = std::size(set_layouts),
            .pSetLayouts = set_layouts,
            .pushConstantRangeCount = 1,
            .pPushConstantRanges = &push_range,
        };
        FIF_CHECK(vkCreatePipelineLayout(device, &info, nullptr, pipeline_layout.put(device)));
        pipeline = app.create_pipeline(pipeline_layout, lattice_push_vert, lattice_frag);
    }

    // A pool has two limits: the number of sets, and the total number of descriptors of each type.
    void create_descriptor_pool() {
        const uint32_t sets = 1;
        const VkDescriptorPoolSize sizes[] = {{uniform_type, sets}, {texture_type, sets}};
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
        };
        vkUpdateDescriptorSets(device, std::size(writes), writes, 0, nullptr);
        return set;
    }

    // When this returns, this Frame's last submit is complete, so its resources can be used again.
    void wait_for(const Frame& frame) {
        const auto timer = app.measure_wait();
        FIF_CHECK(vkWaitForFences(device, 1, frame.finished.address(), VK_TRUE, UINT64_MAX));
    }

    void record(const Frame& frame, const fif::SwapchainImage& image) {
        const VkCommandBufferBeginInfo begin{
            .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
            .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT,
        };
        FIF_CHECK(vkResetCommandPool(device, frame.command_pool, 0));
        FIF_CHECK(vkBeginCommandBuffer(frame.commands, &begin));
        app.begin_rendering(frame.commands, image);

        const VkPipelineBindPoint graphics = VK_PIPELINE_BIND_POINT_GRAPHICS;
        vkCmdBindPipeline(frame.commands, graphics, pipeline);
        const uint32_t offset = fif::dynamic_offset(frame.offset);
        vkCmdBindDescriptorSets(frame.commands, graphics, pipeline_layout, 0, 1, &descriptor_set, 1,
                                &offset);
        scene.bind_cube(frame.commands);
        for (uint32_t object = 0; object < scene.object_count(); ++object) {
            // This call copies the bytes into the command buffer, so a local variable is enough.
            const Object matrix = scene.object(object);
            vkCmdPushConstants(frame.commands, pipeline_layout, VK_SHADER_STAGE_VERTEX_BIT, 0,
                               sizeof(matrix), &matrix);
            vkCmdDraw(frame.commands, fif::Lattice::cube_vertex_count, 1, 0, 0);
        }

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
        create_pipeline();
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

            const auto image = swapchain.acquire(frame.image_acquired);
            if (!image) continue;  // No image. The next acquire recreates the swapchain, so retry.

            const Uniforms uniforms = scene.update(image->extent);
            record(frame, *image);

            uniform_buffer.write(frame.offset, uniforms);

            submit(frame, *image);
            swapchain.present(*image);
            frame_index = (frame_index + 1) % frames.size();
        }
    }
};

int main(int argc, char** argv) {
    const fif::Abilities abilities{.max_frames_in_flight = 8, .max_objects = 20'000};
    return fif::run(argc, argv, abilities, [](fif::App& app) { Chapter(app).run(); });
}
