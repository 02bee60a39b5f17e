// A pipeline that reads `input` at binding 0 and, if it computes, writes `output` at binding 1.
#pragma once

#include "gpu.hpp"

/// The files in shaders/. `vertices` takes a vec2 from 4 bytes into each 16 of vertex buffer 0, and
/// a float for each instance from buffer 1.
enum class Shader {
    uniform,
    picked,
    pushed,
    mixed,
    texels,
    address,
    matrix,
    rings,
    hlsl,
    counter,
    instances,
    vertices
};

struct Reader {
    /// With push descriptors it has no set.
    explicit Reader(Gpu& owner, VkDescriptorType input_type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                    Shader shader = Shader::uniform, bool push_descriptors = false);

    VkDescriptorSet new_set(const VkDescriptorBufferInfo& source);
    std::vector<VkWriteDescriptorSet> writes(VkDescriptorSet target,
                                             const VkDescriptorBufferInfo& source) const;
    void bind(VkCommandBuffer commands, VkDescriptorSet chosen,
              const std::vector<std::uint32_t>& offsets = {}) const;
    /// A command buffer with one dispatch.
    VkCommandBuffer work(VkDescriptorSet chosen, const std::vector<std::uint32_t>& offsets = {});
    VkCommandBuffer work() { return work(set); }
    /// One that binds `set`, inside a rendering if the shader draws, and then records `commands`.
    VkCommandBuffer work_with(const std::function<void(VkCommandBuffer)>& commands);
    template <class T>
    void push(VkCommandBuffer commands, const T& value) const {
        vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, 0, sizeof value, &value);
    }

    Gpu& gpu;
    VkDescriptorType type;
    VkPipelineBindPoint bind_point;
    MappedBuffer input = gpu.buffer();
    MappedBuffer output = gpu.buffer();
    VkDescriptorBufferInfo whole_input{input.handle, 0, VK_WHOLE_SIZE};
    VkDescriptorBufferInfo whole_output{output.handle, 0, VK_WHOLE_SIZE};
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkPipeline pipeline = VK_NULL_HANDLE;
    VkBufferView view = VK_NULL_HANDLE;    // For texels: 8 bytes each, from byte 256 of `input`.
    VkDescriptorSet set = VK_NULL_HANDLE;  // On the whole of `input`.
};

inline const std::string race = "write-in-flight";
inline const std::string unseen_writes =
    "the host's writes to mapped bytes that the GPU may also be writing";
inline const std::string unseen_picks =
    "single writes to a range from which the GPU chooses bytes at run time";

/// Runs the rest of a test twice, as a right program and as a wrong one.
inline bool right_then_wrong() {
    bool wrong = false;
    SUBCASE("right") {}
    SUBCASE("wrong") {
        wrong = true;
    }
    return wrong;
}

/// The start of most tests.
struct OneDevice {
    /// Waits for everything, so that the guard has given its verdict.
    std::string verdict() {
        ok(vkDeviceWaitIdle(gpu.device));
        CHECK(instance.tally().watched_submits > 0);
        return instance.findings();
    }
    /// Submits, and writes a byte that the work reads in the wrong program, or another in the
    /// right.
    void check_watches(VkCommandBuffer work, unsigned char& read, unsigned char& not_read) {
        const bool wrong = right_then_wrong();
        gpu.submit(work);
        ++(wrong ? read : not_read);
        CHECK(verdict() == (wrong ? race : ""));
    }
    /// Runs frames, two in flight, that each write byte 0 of a slice and then submit its work. The
    /// slices are 256 bytes apart, and in the wrong program there is only one.
    void check_ring(unsigned char* bytes, const std::function<VkCommandBuffer(unsigned)>& work) {
        const bool wrong = right_then_wrong();
        const VkFence fences[] = {gpu.fence(), gpu.fence()};
        for (unsigned frame = 0; frame < 8; ++frame) {
            if (frame >= 2) ok(gpu.wait(fences[frame % 2]));
            ok(vkResetFences(gpu.device, 1, &fences[frame % 2]));
            const unsigned slice = wrong ? 0 : frame % 2;
            ++bytes[256 * slice];
            gpu.submit(work(slice), {.fence = fences[frame % 2]});
        }
        CHECK(verdict() == (wrong ? race : ""));
    }
    bool said(const std::string& words) {
        return instance.last_message().find(words) != words.npos;
    }

    Instance instance;
    Gpu gpu{instance};
};
