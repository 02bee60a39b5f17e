// Each way in which the host feeds the GPU besides a plain descriptor.
#include <array>
#include <cstring>

#include "reader.hpp"

namespace {

constexpr VkDescriptorType storage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;

template <class T>
void store(const MappedBuffer& buffer, std::size_t offset, const T& value) {
    std::memcpy(buffer.bytes + offset, &value, sizeof value);
}

struct Draws : OneDevice {
    /// Vertices start at byte 64, instances at 0, and indices at 32.
    VkCommandBuffer draw(const std::function<void(VkCommandBuffer)>& call) {
        return reader.work_with([&](VkCommandBuffer commands) {
            const VkBuffer buffers[] = {vertices.handle, instances.handle};
            const VkDeviceSize offsets[] = {64, 0};
            vkCmdBindVertexBuffers(commands, 0, 2, buffers, offsets);
            vkCmdBindIndexBuffer(commands, indices.handle, 32, VK_INDEX_TYPE_UINT16);
            call(commands);
        });
    }
    /// The first byte of a vertex that is read.
    unsigned char& vertex(std::size_t index) const { return vertices.bytes[64 + 16 * index + 4]; }

    Reader reader{gpu, storage, Shader::vertices};
    MappedBuffer vertices = gpu.buffer();
    MappedBuffer instances = gpu.buffer();
    MappedBuffer indices = gpu.buffer();
    MappedBuffer arguments = gpu.buffer();
};

VkDeviceAddress address_of(Gpu& gpu, const MappedBuffer& buffer) {
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr,
                                         buffer.handle};
    return vkGetBufferDeviceAddress(gpu.device, &info);
}

}  // namespace

TEST_CASE_FIXTURE(Draws, "the vertices and instances that are drawn") {
    const VkCommandBuffer work = draw([](auto commands) { vkCmdDraw(commands, 3, 2, 10, 5); });
    SUBCASE("vertices") {
        check_watches(work, vertex(12), vertex(13));
    }
    SUBCASE("between attributes") {
        check_watches(work, (&vertex(10))[7], (&vertex(10))[8]);
    }
    SUBCASE("instances") {
        check_watches(work, instances.bytes[6 * 4], instances.bytes[7 * 4]);
    }
}

TEST_CASE_FIXTURE(Draws, "indices, and the vertices that they name") {
    const VkCommandBuffer work =
        draw([](auto commands) { vkCmdDrawIndexed(commands, 3, 1, 2, 20, 0); });
    store(indices, 32, std::array<std::uint16_t, 6>{5, 5, 0, 1, 9, 5});  // After the recording.
    SUBCASE("indices") {
        check_watches(work, indices.bytes[32 + 4 * 2], indices.bytes[32 + 5 * 2]);
    }
    SUBCASE("vertices") {
        check_watches(work, vertex(29), vertex(25));
    }
    SUBCASE("indices that are no longer mapped") {
        vkUnmapMemory(gpu.device, indices.memory);
        check_watches(work, vertex(29), vertex(25));
    }
}

TEST_CASE_FIXTURE(Draws, "vertices whose indices only the GPU knows") {
    instance.expected_gap = unseen_picks + unseen_writes;  // The indices, and so the vertices.
    check_ring(&vertex(0), [&](unsigned slice) {
        gpu.submit(gpu.record([&](VkCommandBuffer commands) {
            vkCmdFillBuffer(commands, indices.handle, 32, 8, 16 * slice * 0x10001);
        }));
        return draw([](auto commands) { vkCmdDrawIndexed(commands, 3, 1, 0, 0, 0); });
    });
}

TEST_CASE_FIXTURE(Draws, "indirect arguments, their count, and what they draw") {
    const VkCommandBuffer work = draw([&](auto commands) {
        vkCmdDrawIndirectCount(commands, arguments.handle, 64, arguments.handle, 0, 3, 32);
    });
    store(arguments, 0, 2U);
    for (unsigned i = 0; i < 3; ++i) {
        store(arguments, 64 + 32 * i, VkDrawIndirectCommand{3, 1, 10 * i});
    }
    SUBCASE("count") {
        check_watches(work, arguments.bytes[0], arguments.bytes[4]);
    }
    SUBCASE("arguments") {
        check_watches(work, arguments.bytes[64 + 32], arguments.bytes[64 + 64]);
    }
    SUBCASE("vertices") {
        check_watches(work, vertex(12), vertex(20));
    }
}

TEST_CASE_FIXTURE(Draws, "an element that an attribute picks") {
    instance.expected_gap = unseen_picks;
    const VkDescriptorSet sets[] = {reader.set, reader.new_set({reader.input.handle, 256, 1024})};
    check_ring(reader.input.bytes, [&](unsigned slice) {
        return draw([&](auto commands) {
            reader.bind(commands, sets[slice]);
            vkCmdDraw(commands, 3, 1, 0, 0);
        });
    });
    if (!instance.findings().empty()) CHECK(said("probably"));
}

TEST_CASE_FIXTURE(OneDevice, "the instances of an indirect draw") {
    Reader reader(gpu, storage, Shader::instances);
    store(reader.output, 0, VkDrawIndirectCommand{3, 2, 0, 7});
    check_watches(reader.work_with([&](auto commands) {
        vkCmdDrawIndirect(commands, reader.output.handle, 0, 1, 0);
    }),
                  reader.input.bytes[8 * 16], reader.input.bytes[9 * 16]);
}

TEST_CASE_FIXTURE(OneDevice, "the member of each element that push constants pick") {
    Reader reader(gpu, storage, Shader::pushed);
    const VkCommandBuffer work = reader.work_with([&](auto commands) {
        reader.push(commands, std::array{3U, 1U});
        vkCmdDispatch(commands, 2, 1, 1);
    });
    SUBCASE("member") {
        check_watches(work, reader.input.bytes[4 * 128 + 64], reader.input.bytes[4 * 128 + 63]);
    }
    SUBCASE("element") {
        check_watches(work, reader.input.bytes[6 * 128 + 64], reader.input.bytes[7 * 128 + 64]);
    }
}

TEST_CASE_FIXTURE(OneDevice, "a ring in a vector, in a matrix, or behind an index in memory") {
    Reader reader(gpu, storage, Shader::rings);
    store(reader.input, 144, std::array{3U, 2U, 1U, 0U});
    const VkCommandBuffer work = reader.work_with([&](auto commands) {
        reader.push(commands, std::array{1U, 3U});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    unsigned char* const bytes = reader.input.bytes;
    SUBCASE("component") {
        check_watches(work, bytes[4], bytes[8]);
    }
    SUBCASE("column") {
        check_watches(work, bytes[16 + 16], bytes[16 + 32]);
    }
    SUBCASE("row") {
        check_watches(work, bytes[80 + 16 + 4], bytes[80 + 16 + 8]);
    }
    SUBCASE("slot") {
        check_watches(work, bytes[160 + 8], bytes[160 + 4]);
    }
    SUBCASE("the invocations that do not return early") {
        check_watches(work, bytes[176 + 8], bytes[176 + 12]);
    }
}

TEST_CASE_FIXTURE(OneDevice, "a ring in HLSL") {
    Reader reader(gpu, storage, Shader::hlsl);
    check_ring(reader.input.bytes, [&](unsigned slice) {
        return reader.work_with([&](auto commands) {
            reader.push(commands, std::array{slice, 3U});
            vkCmdDispatch(commands, 1, 1, 1);
        });
    });
}

TEST_CASE_FIXTURE(OneDevice, "work under a condition, and the condition") {
    Reader reader(gpu, storage, Shader::pushed);
    const MappedBuffer condition = gpu.buffer();
    const VkConditionalRenderingBeginInfoEXT begin{
        VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr, condition.handle};
    const VkCommandBuffer work = reader.work_with([&](auto commands) {
        reader.push(commands, std::array{0U, 0U});
        DEVICE_CALL(gpu, vkCmdBeginConditionalRenderingEXT)(commands, &begin);
        vkCmdDispatch(commands, 1, 1, 1);
        DEVICE_CALL(gpu, vkCmdEndConditionalRenderingEXT)(commands);
    });
    check_watches(work, condition.bytes[0], reader.input.bytes[0]);
    if (instance.findings().empty()) instance.expected_gap = unseen_picks;
}

TEST_CASE_FIXTURE(OneDevice, "a texel") {
    Reader reader(gpu, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, Shader::texels);
    const VkCommandBuffer work = reader.work_with([&](auto commands) {
        reader.push(commands, 3);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    check_watches(work, reader.input.bytes[256 + 7 * 8 + 7], reader.input.bytes[256 + 8 * 8]);
}

TEST_CASE_FIXTURE(OneDevice, "what a device address leads to") {
    Reader reader(gpu, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, Shader::address);
    const MappedBuffer target = gpu.buffer();
    const VkDeviceAddress address = address_of(gpu, target);
    const auto work = [&](VkDescriptorSet set, std::uint64_t use_stored) {
        return reader.work_with([&](auto commands) {
            reader.bind(commands, set);
            reader.push(commands, std::array{address + 1024, 2 | use_stored << 32});
            vkCmdDispatch(commands, 1, 1, 1);
        });
    };
    SUBCASE("pushed") {
        check_watches(work(reader.set, 0), target.bytes[1024 + 32], target.bytes[1024 + 48]);
    }
    SUBCASE("stored") {
        store(reader.input, 0, address);
        store(reader.input, 256, address + 256);
        check_ring(target.bytes, [&](unsigned slice) {
            return work(reader.new_set({reader.input.handle, 256 * slice, 8}), 1);
        });
        if (!instance.findings().empty()) instance.expected_gap = unseen_picks;
    }
}

TEST_CASE_FIXTURE(OneDevice, "of a buffer that a shader writes, the bytes that it only reads") {
    Reader reader(gpu, storage, Shader::mixed);
    check_watches(reader.work(), reader.input.bytes[0], reader.input.bytes[8]);
    CHECK(reader.input.bytes[4] != 0);
}

TEST_CASE_FIXTURE(OneDevice, "the source of a copy to a buffer, also to the same one") {
    const MappedBuffer both = gpu.buffer();
    both.bytes[100] = 1;
    const VkBufferCopy2 region{VK_STRUCTURE_TYPE_BUFFER_COPY_2, nullptr, 100, 200, 50};
    const VkCopyBufferInfo2 info{
        VK_STRUCTURE_TYPE_COPY_BUFFER_INFO_2, nullptr, both.handle, both.handle, 1, &region};
    check_watches(gpu.record([&](auto commands) { vkCmdCopyBuffer2(commands, &info); }),
                  both.bytes[149], both.bytes[150]);
}

TEST_CASE_FIXTURE(OneDevice, "the rows of a copy to an image, and not their padding") {
    const VkImage image = gpu.make(vkCreateImage, vkDestroyImage,
                                   {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                    .imageType = VK_IMAGE_TYPE_2D,
                                    .format = VK_FORMAT_R8G8_UNORM,
                                    .extent = {4, 3, 1},
                                    .mipLevels = 1,
                                    .arrayLayers = 2,
                                    .samples = VK_SAMPLE_COUNT_1_BIT,
                                    .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT});
    ok(vkBindImageMemory(gpu.device, image, gpu.buffer().memory, 0));
    const MappedBuffer staging = gpu.buffer();
    const VkCommandBuffer work = gpu.record([&](VkCommandBuffer commands) {
        const VkImageMemoryBarrier barrier{
            .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
            .newLayout = VK_IMAGE_LAYOUT_GENERAL,
            .image = image,
            .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 2}};
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT,
                             VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, nullptr, 0, nullptr, 1,
                             &barrier);
        const VkBufferImageCopy region{64, 10,       5, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 2},
                                       {}, {4, 3, 1}};
        vkCmdCopyBufferToImage(commands, staging.handle, image, VK_IMAGE_LAYOUT_GENERAL, 1,
                               &region);
    });
    unsigned char* second_layer = staging.bytes + 64 + 100;
    SUBCASE("after a row") {
        check_watches(work, second_layer[20 + 7], second_layer[20 + 8]);
    }
    SUBCASE("after a layer") {
        check_watches(work, second_layer[2 * 20], second_layer[-2 * 20]);
    }
}

TEST_CASE_FIXTURE(OneDevice, "memory that the program lends, and never maps") {
    alignas(4096) static unsigned char own[4096];
    constexpr auto kind = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
    const VkImportMemoryHostPointerInfoEXT lent{
        VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, nullptr, kind, own};
    const VkExternalMemoryBufferCreateInfo external{
        VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, nullptr, kind};
    const VkDeviceMemory memory =
        gpu.make(vkAllocateMemory, vkFreeMemory,
                 {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &lent, sizeof own});
    const VkBuffer buffer = gpu.make(vkCreateBuffer, vkDestroyBuffer,
                                     {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &external, 0, 256,
                                      VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT});
    ok(vkBindBufferMemory(gpu.device, buffer, memory, 0));
    Reader reader(gpu);
    check_watches(reader.work(reader.new_set({buffer, 0, 48})), own[0], own[16]);
}

TEST_CASE("a range is too short if a shader certainly reads past it, without robust access") {
    const auto findings = [](VkDeviceSize range, bool robust) {
        Instance instance;
        Gpu gpu(instance, robust);
        Reader reader(gpu, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, Shader::matrix);
        gpu.submit(reader.work(reader.new_set({reader.input.handle, 0, range})));
        return instance.findings();
    };
    CHECK(findings(44, false) == "");
    CHECK(findings(43, false) == "range-too-short");
    CHECK(findings(36, true) == "");
}

TEST_CASE_FIXTURE(OneDevice, "the forms of Vulkan 1.4") {
    if (!gpu.has_1_4) {
        MESSAGE("Not checked: the headers or the driver are older than Vulkan 1.4.");
        return;
    }
#ifdef VK_VERSION_1_4
    bool pushes = false;
    SUBCASE("bound") {}
    SUBCASE("pushed") {
        pushes = true;
    }
    Reader reader(gpu, storage, Shader::pushed, pushes);
    const VkBufferUsageFlags2CreateInfo usage{VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO,
                                              nullptr, VK_BUFFER_USAGE_2_STORAGE_BUFFER_BIT};
    const VkDescriptorBufferInfo source{
        gpu.make(vkCreateBuffer, vkDestroyBuffer,
                 {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &usage, 0, 4096}),
        1024, 1024};
    ok(vkBindBufferMemory(gpu.device, source.buffer, reader.input.memory, 0));

    const VkCommandBuffer work = gpu.record([&](VkCommandBuffer commands) {
        constexpr auto stage = VK_SHADER_STAGE_COMPUTE_BIT;
        vkCmdBindPipeline(commands, reader.bind_point, reader.pipeline);
        if (pushes) {
            const auto writes = reader.writes({}, source);
            const VkPushDescriptorSetInfo push{VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_INFO,
                                               nullptr,
                                               stage,
                                               reader.layout,
                                               0,
                                               2,
                                               writes.data()};
            DEVICE_CALL(gpu, vkCmdPushDescriptorSet2)(commands, &push);
        } else {
            const VkDescriptorSet set = reader.new_set(source);
            const VkBindDescriptorSetsInfo bind{VK_STRUCTURE_TYPE_BIND_DESCRIPTOR_SETS_INFO,
                                                nullptr,
                                                stage,
                                                reader.layout,
                                                0,
                                                1,
                                                &set};
            DEVICE_CALL(gpu, vkCmdBindDescriptorSets2)(commands, &bind);
        }
        const unsigned words[] = {2, 0};
        const VkPushConstantsInfo constants{VK_STRUCTURE_TYPE_PUSH_CONSTANTS_INFO,
                                            nullptr,
                                            reader.layout,
                                            VK_SHADER_STAGE_ALL,
                                            0,
                                            8,
                                            words};
        DEVICE_CALL(gpu, vkCmdPushConstants2)(commands, &constants);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    const VkMemoryUnmapInfo unmap{VK_STRUCTURE_TYPE_MEMORY_UNMAP_INFO, nullptr, 0,
                                  reader.input.memory};
    const VkMemoryMapInfo map{
        VK_STRUCTURE_TYPE_MEMORY_MAP_INFO, nullptr, 0, unmap.memory, 1024, 512};
    ok(DEVICE_CALL(gpu, vkUnmapMemory2)(gpu.device, &unmap));
    for (const std::size_t byte : {255, 256}) {
        gpu.submit(work);
        void* data = nullptr;
        ok(DEVICE_CALL(gpu, vkMapMemory2)(gpu.device, &map, &data));
        ++static_cast<unsigned char*>(data)[byte];
        ok(DEVICE_CALL(gpu, vkUnmapMemory2)(gpu.device, &unmap));
        CHECK(verdict() == (byte == 256 ? race : ""));
    }
#endif
}
