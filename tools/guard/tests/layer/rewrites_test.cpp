// A slice that the host rewrites between the commands of one submit.
#include "reader.hpp"

TEST_CASE("two dispatches that read one slice both get its last value") {
    enum { shared, own_slices, written_afterwards } how = shared;
    SUBCASE("shared") {}
    SUBCASE("each has its own") {
        how = own_slices;
    }
    SUBCASE("written once, afterwards") {
        how = written_afterwards;
    }
    Instance instance(Settings{{"STRICT", "1"}});
    Gpu gpu(instance);
    Reader reader(gpu, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC);
    const VkDescriptorSet set = reader.new_set({reader.input.handle, 0, 48});
    for (int frame = 0; frame < 3; ++frame) {
        const VkCommandBuffer work = gpu.record([&](VkCommandBuffer commands) {
            for (std::uint32_t draw = 0; draw < 2; ++draw) {
                const std::uint32_t offset = how == own_slices ? 256 * draw : 0;
                if (how != written_afterwards) ++reader.input.bytes[offset];
                reader.bind(commands, set, {offset});
                vkCmdDispatch(commands, 1, 1, 1);
            }
        });
        if (how == written_afterwards) ++reader.input.bytes[0];
        gpu.submit(work);
        ok(vkQueueWaitIdle(gpu.queue));
    }
    CHECK(instance.findings() == (how == shared ? "rewritten-while-recording" : ""));
}

TEST_CASE("so do the copies of one recording that share a staging buffer") {
    const bool wrong = right_then_wrong();
    Instance instance(Settings{{"STRICT", "1"}});
    Gpu gpu(instance);
    const MappedBuffer staging = gpu.buffer();
    const MappedBuffer target = gpu.buffer();
    gpu.submit(gpu.record([&](VkCommandBuffer commands) {
        // Two rewrites must show, and one value may be what the new memory happened to hold.
        for (VkDeviceSize part = 0; part < 4; ++part) {
            const VkBufferCopy region{wrong ? 0 : 16 * part, 16 * part, 16};
            ++staging.bytes[region.srcOffset];
            vkCmdCopyBuffer(commands, staging.handle, target.handle, 1, &region);
        }
    }));
    CHECK(instance.findings() == (wrong ? "rewritten-while-recording" : ""));
}

TEST_CASE("so do the command buffers of one submit") {
    enum { together, as_secondaries, own_slices, own_submits, submitted_before } how = together;
    SUBCASE("together") {}
    SUBCASE("as secondaries") {
        how = as_secondaries;
    }
    SUBCASE("each has its own slice") {
        how = own_slices;
    }
    SUBCASE("each is recorded ahead, for a submit of its own") {
        how = own_submits;
    }
    SUBCASE("each value has had its own submit") {
        how = submitted_before;
    }
    Instance instance(Settings{{"STRICT", "1"}});
    Gpu gpu(instance);
    const MappedBuffer staging = gpu.buffer();
    const MappedBuffer target = gpu.buffer();
    const auto run = [&](std::span<const VkCommandBuffer> all) {
        const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                .commandBufferCount = std::uint32_t(all.size()),
                                .pCommandBuffers = all.data()};
        ok(vkQueueSubmit(gpu.queue, 1, &info, VK_NULL_HANDLE));
        ok(vkQueueWaitIdle(gpu.queue));
    };

    std::vector<VkCommandBuffer> uploads;
    for (VkDeviceSize part = 0; part < 4; ++part) {
        const VkBufferCopy region{how == own_slices ? 16 * part : 0, 16 * part, 16};
        const auto copy = [&](VkCommandBuffer commands) {
            vkCmdCopyBuffer(commands, staging.handle, target.handle, 1, &region);
        };
        ++staging.bytes[region.srcOffset];
        uploads.push_back(gpu.record(copy, how == as_secondaries
                                               ? VK_COMMAND_BUFFER_LEVEL_SECONDARY
                                               : VK_COMMAND_BUFFER_LEVEL_PRIMARY));
        if (how == submitted_before) run(std::vector{gpu.record(copy)});
    }
    if (how == as_secondaries) {
        uploads = {gpu.record(
            [&](VkCommandBuffer commands) { vkCmdExecuteCommands(commands, 4, uploads.data()); })};
    }
    if (how == own_submits) {
        for (const VkCommandBuffer& each : uploads) run({&each, 1});
    }
    run(uploads);
    CHECK(instance.findings() == (how <= as_secondaries ? "rewritten-while-recording" : ""));
}
