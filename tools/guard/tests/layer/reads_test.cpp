// The strict device shows the host only the results that Vulkan promises.
#include <cstring>
#include <thread>

#include "core/basics.hpp"
#include "reads.hpp"

using fif::guard::Range;

TEST_CASE_FIXTURE(Reads, "a read before the fence gets the old value, however fast the GPU is") {
    const bool wrong = right_then_wrong();
    const VkFence fence = fill(results, 0);
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    if (!wrong) ok(gpu.wait(fence));
    CHECK(read(results) == (wrong ? 0 : 7));
    check_finding(wrong, "before it had waited for submit 1");
}

TEST_CASE_FIXTURE(Reads, "a slice may be read while its neighbour is in flight") {
    const bool wrong = right_then_wrong();
    const VkFence first = fill(results, 0);
    fill(results, 4);
    ok(gpu.wait(first));
    CHECK(read(results, wrong ? 4 : 0) == (wrong ? 0 : 7));
    check_finding(wrong, "byte 4 of");
}

TEST_CASE_FIXTURE(Reads, "a result needs a barrier to the host") {
    const bool wrong = right_then_wrong();
    results = place(mapped_memory(), 0, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    ok(gpu.wait(fill(results, 0, false)));
    if (!wrong) gpu.submit(gpu.record(to_host));  // That of a later submit will do.
    ok(vkQueueWaitIdle(gpu.queue));
    CHECK(read(results) == (wrong ? poison : 7));
    check_finding(wrong, "no barrier to the host");
}

TEST_CASE_FIXTURE(Reads, "so does one that a shader only may have written") {
    const bool wrong = right_then_wrong();
    Reader reader(gpu, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, Shader::counter);
    gpu.submit(reader.work_with([&](VkCommandBuffer commands) {
        vkCmdDispatch(commands, 3, 1, 1);
        if (!wrong) to_host(commands);
    }));
    instance.expected_gap = unseen_writes;  // The counter is read as well.
    ok(vkQueueWaitIdle(gpu.queue));
    CHECK(read(reader.output) == 3);
    check_finding(wrong, "no barrier to the host");
}

TEST_CASE_FIXTURE(Reads, "a result in memory that is not coherent needs an invalidate") {
    const bool wrong = right_then_wrong();
    const MappedBuffer loose = gpu.buffer(4096, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT);
    const VkMappedMemoryRange all{VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, loose.memory, 0,
                                  VK_WHOLE_SIZE};
    const VkFence fence = fill(loose, 0);
    if (wrong) ok(vkInvalidateMappedMemoryRanges(gpu.device, 1, &all));  // Too early.
    ok(gpu.wait(fence));
    if (!wrong) ok(vkInvalidateMappedMemoryRanges(gpu.device, 1, &all));
    CHECK(read(loose) == 7);
    check_finding(wrong, "without invalidating");
}

TEST_CASE("the GPU reads just what the host wrote over a result that it never earned") {
    for (const bool stacks : {true, false}) {
        Reads reads(stacks);
        for (const std::uint32_t value : {0U, 7U, poison, poison & 0xFFFF}) {
            for (const Range bytes : {Range{0, 4}, {0, 2}, {2, 4}, {0, 1}, {1, 2}, {1, 4}}) {
                ok(reads.gpu.wait(reads.fill(reads.results, 0, false)));
                std::uint32_t wanted = 7;
                for (void* const word :
                     {static_cast<void*>(&wanted), static_cast<void*>(reads.results.bytes)}) {
                    std::memcpy(static_cast<char*>(word) + bytes.begin,
                                reinterpret_cast<const char*>(&value) + bytes.begin, bytes.size());
                }
                CHECK(reads.read_on_gpu(reads.results) == wanted);
            }
        }
        CHECK(reads.instance.findings() == "");
    }
}

TEST_CASE_FIXTURE(
    Reads, "nor does poison reach it through a sum, or through a buffer that is bound later") {
    const MappedBuffer whole = mapped_memory();
    ok(gpu.wait(fill(place(whole, 0, VK_BUFFER_USAGE_TRANSFER_DST_BIT), 0, false)));
    const MappedBuffer alias = place(whole, 0, VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    *reinterpret_cast<std::uint32_t*>(alias.bytes) = read(alias) + 1;
    CHECK(read_on_gpu(alias) == 8);
}

TEST_CASE_FIXTURE(Reads, "the host may read what it wrote, even if the GPU had written the same") {
    ok(gpu.wait(fill(results, 0, false)));
    *reinterpret_cast<volatile std::uint32_t*>(results.bytes) = 7;
    ok(vkQueueWaitIdle(gpu.queue));
    CHECK(read(results) == 7);
    check_finding(false, "byte");
}

TEST_CASE_FIXTURE(Reads, "a new mapping shows its own memory, and holds back what is in flight") {
    const bool wrong = right_then_wrong();
    const MappedBuffer other = gpu.buffer();
    other.bytes[0] = other.bytes[4] = 9;
    vkUnmapMemory(gpu.device, results.memory);
    vkUnmapMemory(gpu.device, other.memory);
    const VkFence fence = fill(results, 0);
    if (!wrong) ok(gpu.wait(fence));
    ok(vkMapMemory(gpu.device, results.memory, 0, VK_WHOLE_SIZE, 0,
                   reinterpret_cast<void**>(&results.bytes)));
    CHECK(read(results, 4) == 0);
    CHECK(read(results) == (wrong ? 0 : 7));
    check_finding(wrong, "before it had waited for submit 1");
}

TEST_CASE_FIXTURE(Reads, "a program that polls mapped memory gets its result, and no finding") {
    if (reads_are_trapped)
        instance.expected_gap = "the host's reads after the host polled mapped memory";
    fill(results, 0);
    while (read(results) != 7) std::this_thread::yield();
    check_finding(false, "byte");
}
