// The start of the tests in which the host reads what the GPU has written.
#pragma once

#include "reader.hpp"

inline constexpr std::uint32_t poison = 0x7FF0DBAD;

/// One page.
inline VkDeviceMemory allocate_coherent(const Instance& instance, Gpu& gpu) {
    VkPhysicalDeviceMemoryProperties types;
    vkGetPhysicalDeviceMemoryProperties(instance.physical_device, &types);
    std::uint32_t type = 0;
    while (!(types.memoryTypes[type].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)) ++type;
    return gpu.make(vkAllocateMemory, vkFreeMemory,
                    {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, 4096, type});
}

/// A new one, of 256 bytes.
inline VkBuffer bind_buffer(Gpu& gpu, VkDeviceMemory memory, VkDeviceSize offset,
                            VkBufferUsageFlags usage) {
    const VkBuffer buffer =
        gpu.make(vkCreateBuffer, vkDestroyBuffer,
                 {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 256, .usage = usage});
    ok(vkBindBufferMemory(gpu.device, buffer, memory, offset));
    return buffer;
}

struct Reads {
    explicit Reads(bool stacks = true)
        : instance(Settings{{"STRICT", "1"}, {"STACKS", stacks ? "1" : "0"}}) {
        if (!stacks) expect_no_trap("--no-stacks is set");
    }
    void expect_no_trap(const std::string& reason) {
        if (reads_are_trapped) instance.expected_gap = no_trap + reason;
    }

    MappedBuffer mapped_memory() {
        const VkDeviceMemory memory = allocate_coherent(instance, gpu);
        void* data = nullptr;
        ok(vkMapMemory(gpu.device, memory, 0, VK_WHOLE_SIZE, 0, &data));
        return {VK_NULL_HANDLE, memory, static_cast<unsigned char*>(data)};
    }
    MappedBuffer place(const MappedBuffer& whole, VkDeviceSize offset, VkBufferUsageFlags usage) {
        return {bind_buffer(gpu, whole.memory, offset, usage), whole.memory, whole.bytes + offset};
    }
    /// The first word of a buffer, as the GPU reads it.
    std::uint32_t read_on_gpu(const MappedBuffer& buffer) {
        const MappedBuffer copy = gpu.buffer();
        gpu.submit(gpu.record([&](VkCommandBuffer commands) {
            const VkBufferCopy word{.size = 4};
            vkCmdCopyBuffer(commands, buffer.handle, copy.handle, 1, &word);
            to_host(commands);
        }));
        ok(vkQueueWaitIdle(gpu.queue));
        return read(copy);
    }
    static void to_host(VkCommandBuffer commands) {
        const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr,
                                      VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                             VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0, nullptr, 0, nullptr);
    }
    /// Submits work that writes 7 to a word, and gives its fence.
    VkFence fill(const MappedBuffer& buffer, VkDeviceSize offset, bool with_barrier = true) {
        const VkFence fence = gpu.fence();
        gpu.submit(gpu.record([&](VkCommandBuffer commands) {
            vkCmdFillBuffer(commands, buffer.handle, offset, 4, 7);
            if (with_barrier) to_host(commands);
        }),
                   {.fence = fence});
        return fence;
    }
    static std::uint32_t read(const MappedBuffer& buffer, VkDeviceSize offset = 0) {
        return *reinterpret_cast<volatile std::uint32_t*>(buffer.bytes + offset);
    }
    void check_finding(bool wrong, const std::string& cause) {
        ok(vkDeviceWaitIdle(gpu.device));
        if (!reads_are_trapped) return;
        CHECK(instance.findings() == (wrong ? "read-too-early" : ""));
        for (const std::string& words : {cause, std::string("_test.cpp:")}) {
            CHECK((instance.last_message().find(words) != words.npos) == wrong);
        }
    }

    Instance instance;
    Gpu gpu{instance};
    MappedBuffer results = gpu.buffer();
};
