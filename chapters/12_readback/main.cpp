// Chapter 12: readback.
//
// Each frame copies the depth value under the cursor into its own slice of a readback buffer. The
// CPU may read that value only after waiting for the frame's fence. To turn the value into a
// position, it needs the matrices of the same frame, so each Frame stores them.

#include <fif/app.hpp>
#include <fif/island.hpp>
#include <fif/swarms.hpp>

#include <shaders/landscape.vert.h>
#include <shaders/landscape_lamp.frag.h>

using Uniforms = fif::LandscapeUniforms;
using Index = fif::Batch::Index;

constexpr VkDescriptorType uniform_type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
constexpr VkDescriptorType texture_type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;

// The capacity of one frame's slices. All the batches of that frame must fit in it together.
constexpr uint32_t max_vertices = 4096;
constexpr uint32_t max_indices = 16384;

// How many vertices and indices a frame has written into its slices so far.
struct Taken {
    uint32_t vertices = 0;
    uint32_t indices = 0;
};

// Each chunk has a fixed range of one buffer. The range is large enough for any chunk's vertices.
constexpr VkDeviceSize chunk_bytes = fif::Island::max_chunk_bytes;

// The most bytes that one frame uploads. The largest chunk must fit: otherwise it would never be
// uploaded, and neither would the chunks that are queued after it.
constexpr VkDeviceSize staging_bytes = 512 * 1024;
static_assert(staging_bytes >= chunk_bytes);

// The resources that only one frame may use, from its recording until the GPU has completed it.
struct Frame {
    fif::CommandPool command_pool;
    VkCommandBuffer commands = VK_NULL_HANDLE;
    fif::Semaphore image_acquired;
    fif::Fence finished;
    VkDeviceSize offset = 0;  // Where its slice of the uniform buffer starts.
    VkDeviceSize vertex_offset = 0;
    VkDeviceSize index_offset = 0;
    VkDeviceSize staging_offset = 0;
    VkDeviceSize readback_offset = 0;
    fif::Aim aim;  // The cursor position and the matrices that its last submit was drawn with.
};

class Chapter {
    fif::App& app;
    const fif::Device& device = app.device();
    fif::Swapchain& swapchain = app.swapchain();
    fif::Island scene{app, fif::Island::Tool::cursor};
    fif::Swarms swarms;

    std::vector<Frame> frames{app.options().frames_in_flight};
    fif::MappedBuffer uniform_buffer;
    VkDeviceSize stride_bytes = 0;
    fif::MappedBuffer vertex_buffer;
    fif::MappedBuffer index_buffer;
    fif::MappedBuffer staging_buffer;
    fif::MappedBuffer readback_buffer;
    fif::Buffer chunk_buffer;
    std::array<uint32_t, fif::Island::chunk_count> vertex_counts{};
    fif::DescriptorSetLayout set_layout;
    fif::DescriptorPool descriptor_pool;
    VkDescriptorSet descriptor_set = VK_NULL_HANDLE;
    fif::PipelineLayout pipeline_layout;
    fif::Pipeline pipeline;
    fif::Pipeline spark_pipeline;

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

    // The GPU reads each batch only once, so it can read it directly from mapped memory.
    void create_batch_storage() {
        const VkDeviceSize vertex_bytes = max_vertices * sizeof(fif::Vertex);
        const VkDeviceSize index_bytes = max_indices * sizeof(Index);
        vertex_buffer = fif::MappedBuffer(device, "batch vertices", frames.size() * vertex_bytes,
                                          VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
        index_buffer = fif::MappedBuffer(device, "batch indices", frames.size() * index_bytes,
                                         VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
        for (size_t i = 0; i < frames.size(); ++i) {
            frames[i].vertex_offset = i * vertex_bytes;
            frames[i].index_offset = i * index_bytes;
        }
    }

    // Only the GPU writes the chunk buffer, so barriers can order its accesses, and all frames can
    // share it. The CPU writes the staging buffer, so each frame has its own slice of that buffer.
    void create_chunk_storage() {
        const auto usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
        chunk_buffer = fif::Buffer(device, "chunks", fif::Island::chunk_count * chunk_bytes, usage,
                                   VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
        staging_buffer = fif::MappedBuffer(device, "chunk staging", frames.size() * staging_bytes,
                                           VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
        for (size_t i = 0; i < frames.size(); ++i) frames[i].staging_offset = i * staging_bytes;
    }

    // The memory is coherent, so a read needs no vkInvalidateMappedMemoryRanges. We also prefer
    // cached memory, because the CPU reads uncached memory slowly.
    void create_readback_storage() {
        const VkDeviceSize slice_bytes = sizeof(uint32_t);
        readback_buffer = fif::MappedBuffer(
            device, "depth readback", frames.size() * slice_bytes, VK_BUFFER_USAGE_TRANSFER_DST_BIT,
            fif::MappedBuffer::coherent, VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
        for (size_t i = 0; i < frames.size(); ++i) frames[i].readback_offset = i * slice_bytes;
        // Without STORE, the GPU may discard the depth values at the end of rendering.
        swapchain.depth_store_op = VK_ATTACHMENT_STORE_OP_STORE;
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
        const VkPipelineLayoutCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
            .setLayoutCount = std::size(set_layouts),
            .pSetLayouts = set_layouts,
        };
        FIF_CHECK(vkCreatePipelineLayout(device, &info, nullptr, pipeline_layout.put(device)));
        pipeline = app.create_pipeline(pipeline_layout, landscape_vert, landscape_lamp_frag);
        spark_pipeline = app.create_pipeline(pipeline_layout, landscape_vert, landscape_lamp_frag,
                                             {.blend = fif::Blend::add, .depth_write = false});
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

    // Records a pipeline barrier. Later commands wait for earlier commands, at the given stages.
    // The earlier commands include those of all earlier submits to this queue.
    static void barrier(VkCommandBuffer commands, VkMemoryBarrier2 memory) {
        memory.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2;
        const VkDependencyInfo info{.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                    .memoryBarrierCount = 1,
                                    .pMemoryBarriers = &memory};
        vkCmdPipelineBarrier2(commands, &info);
    }

    void upload_chunks(const Frame& frame) {
        auto mesh = scene.oldest_change();
        if (!mesh) return;

        // Earlier frames must finish reading the old vertices before a copy overwrites them.
        barrier(frame.commands, {.srcStageMask = VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT,
                                 .srcAccessMask = VK_ACCESS_2_NONE,
                                 .dstStageMask = VK_PIPELINE_STAGE_2_COPY_BIT,
                                 .dstAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT});
        for (VkDeviceSize used_bytes = 0; mesh; mesh = scene.oldest_change()) {
            const VkBufferCopy copy{.srcOffset = frame.staging_offset + used_bytes,
                                    .dstOffset = mesh->chunk * chunk_bytes,
                                    .size = mesh->vertices.size_bytes()};
            if (copy.size > staging_bytes - used_bytes) break;  // A later frame uploads this chunk.
            used_bytes += copy.size;
            scene.pop_change();

            vertex_counts[mesh->chunk] = static_cast<uint32_t>(mesh->vertices.size());
            if (copy.size == 0) continue;  // Vulkan does not allow a copy of zero bytes.
            staging_buffer.write(copy.srcOffset, mesh->vertices);
            vkCmdCopyBuffer(frame.commands, staging_buffer, chunk_buffer, 1, &copy);
        }
        // The copies must be complete, and their writes visible, before a draw reads the vertices.
        barrier(frame.commands, {.srcStageMask = VK_PIPELINE_STAGE_2_COPY_BIT,
                                 .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
                                 .dstStageMask = VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT,
                                 .dstAccessMask = VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT});
    }

    void draw_chunks(const Frame& frame) {
        const VkBuffer buffers[] = {chunk_buffer};
        const VkDeviceSize start = 0;
        vkCmdBindVertexBuffers(frame.commands, 0, 1, buffers, &start);
        uint32_t first_vertex = 0;
        for (const uint32_t count : vertex_counts) {
            if (count > 0) vkCmdDraw(frame.commands, count, 1, first_vertex, 0);
            first_vertex += chunk_bytes / sizeof(fif::Vertex);
        }
    }

    // A draw reads its vertices when the GPU executes it, which is after the submit. So each batch
    // needs its own range of the slices, which must not change until the frame is complete.
    void draw_batch(const Frame& frame, const fif::Batch& whole, Taken& taken) {
        // Writing past this slice would overwrite another frame's data, so drop what does not fit.
        const auto batch = whole.cut_to(max_vertices - taken.vertices, max_indices - taken.indices);
        const VkDeviceSize vertices_at = frame.vertex_offset + taken.vertices * sizeof(fif::Vertex);
        const VkDeviceSize indices_at = frame.index_offset + taken.indices * sizeof(Index);
        vertex_buffer.write(vertices_at, batch.vertices);
        index_buffer.write(indices_at, batch.indices);
        taken.vertices += static_cast<uint32_t>(batch.vertices.size());
        taken.indices += static_cast<uint32_t>(batch.indices.size());
        // Skip an empty batch. Its offset may equal the buffer's size, which a bind does not allow.
        if (batch.indices.empty()) return;

        const VkBuffer buffers[] = {vertex_buffer};
        vkCmdBindVertexBuffers(frame.commands, 0, 1, buffers, &vertices_at);
        vkCmdBindIndexBuffer(frame.commands, index_buffer, indices_at, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexed(frame.commands, static_cast<uint32_t>(batch.indices.size()), 1, 0, 0, 0);
    }

    // This depth image has one sample and no stencil. A multisampled image must be resolved before
    // the copy. If the format has a stencil, the barrier must name the depth and stencil aspects.
    void copy_depth(const Frame& frame, VkOffset2D pixel) {
        const VkPipelineStageFlags2 depth_tests = VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT |
                                                  VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT;
        // The copy must wait for the depth writes, and for a layout transition to TRANSFER_SRC.
        const VkImageMemoryBarrier2 to_copy{
            .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
            .srcStageMask = depth_tests,
            .srcAccessMask = VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
            .dstStageMask = VK_PIPELINE_STAGE_2_COPY_BIT,
            .dstAccessMask = VK_ACCESS_2_TRANSFER_READ_BIT,
            .oldLayout = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            .newLayout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
            .image = swapchain.depth().image,
            .subresourceRange = {VK_IMAGE_ASPECT_DEPTH_BIT, 0, 1, 0, 1},
        };
        const VkDependencyInfo info{.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                    .imageMemoryBarrierCount = 1,
                                    .pImageMemoryBarriers = &to_copy};
        vkCmdPipelineBarrier2(frame.commands, &info);

        const VkBufferImageCopy copy{
            .bufferOffset = frame.readback_offset,
            .imageSubresource = {VK_IMAGE_ASPECT_DEPTH_BIT, 0, 0, 1},
            .imageOffset = {pixel.x, pixel.y, 0},
            .imageExtent = {1, 1, 1},
        };
        vkCmdCopyImageToBuffer(frame.commands, to_copy.image, to_copy.newLayout, readback_buffer, 1,
                               &copy);

        // The fence only tells the CPU that the copy is complete. This barrier is what makes the
        // copy's writes visible to the CPU.
        barrier(frame.commands, {.srcStageMask = VK_PIPELINE_STAGE_2_COPY_BIT,
                                 .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
                                 .dstStageMask = VK_PIPELINE_STAGE_2_HOST_BIT,
                                 .dstAccessMask = VK_ACCESS_2_HOST_READ_BIT});
        // All frames share the depth image, so the next frame's clear must wait for this copy.
        barrier(frame.commands,
                {.srcStageMask = VK_PIPELINE_STAGE_2_COPY_BIT, .dstStageMask = depth_tests});
    }

    // Call this only after waiting for the frame's fence. If the cursor was outside the image, the
    // frame copied nothing. This then returns 1, the sky's depth, as it does before any submit.
    float read_depth(const Frame& frame) const {
        if (!frame.aim.cursor.pixel) return 1;
        uint32_t texel = 0;
        std::memcpy(&texel, &readback_buffer.bytes()[frame.readback_offset], sizeof(texel));
        return fif::decode_depth(swapchain.formats().depth, texel);
    }

    void record(const Frame& frame, const fif::SwapchainImage& image) {
        const VkCommandBufferBeginInfo begin{
            .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
            .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT,
        };
        FIF_CHECK(vkResetCommandPool(device, frame.command_pool, 0));
        FIF_CHECK(vkBeginCommandBuffer(frame.commands, &begin));
        // Copy commands are not allowed during rendering, so record them first.
        upload_chunks(frame);
        app.begin_rendering(frame.commands, image);

        const VkPipelineBindPoint graphics = VK_PIPELINE_BIND_POINT_GRAPHICS;
        vkCmdBindPipeline(frame.commands, graphics, pipeline);
        const uint32_t offset = fif::dynamic_offset(frame.offset);
        vkCmdBindDescriptorSets(frame.commands, graphics, pipeline_layout, 0, 1, &descriptor_set, 1,
                                &offset);
        draw_chunks(frame);

        Taken taken;  // We have waited for this Frame's fence, so its slices are free again.
        draw_batch(frame, swarms.birds(), taken);
        vkCmdBindPipeline(frame.commands, graphics, spark_pipeline);
        draw_batch(frame, swarms.sparks(), taken);

        app.end_rendering(frame.commands, image);
        if (frame.aim.cursor.pixel) copy_depth(frame, *frame.aim.cursor.pixel);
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
        create_batch_storage();
        create_chunk_storage();
        create_readback_storage();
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

            // Read the depth that this Frame's last submit copied, before `frame.aim` is replaced.
            scene.pick(frame.aim, read_depth(frame));
            const Uniforms uniforms = scene.update(image->extent);
            frame.aim = {scene.cursor(image->extent), image->extent, uniforms};
            swarms.update(app.moment().seconds);
            record(frame, *image);

            uniform_buffer.write(frame.offset, uniforms);

            submit(frame, *image);
            swapchain.present(*image);
            frame_index = (frame_index + 1) % frames.size();
        }
    }
};

int main(int argc, char** argv) {
    const fif::Abilities abilities{.max_frames_in_flight = 8};
    return fif::run(argc, argv, abilities, [](fif::App& app) { Chapter(app).run(); });
}
