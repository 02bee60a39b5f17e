#include "reader.hpp"

namespace {

VkPhysicalDeviceLimits limits_with(const Settings& settings) {
    const Instance instance(settings);
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(instance.physical_device, &properties);
    return properties.limits;
}

}  // namespace

TEST_CASE("a chosen alignment is used, but never below the real one") {
    CHECK(limits_with({{"ALIGNMENT", "64"}}).minUniformBufferOffsetAlignment == 64);
    const VkPhysicalDeviceLimits real = limits_with({});
    const VkPhysicalDeviceLimits lowest = limits_with({{"ALIGNMENT", "1"}});
    CHECK(real.minUniformBufferOffsetAlignment < 256);
    CHECK(lowest.minUniformBufferOffsetAlignment == real.minUniformBufferOffsetAlignment);
    CHECK(lowest.nonCoherentAtomSize == real.nonCoherentAtomSize);
}

TEST_CASE("validation holds the program to the strict alignment") {
    Instance instance(Settings{{"STRICT", "1"}});
    Gpu gpu(instance);
    Reader reader(gpu);
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(gpu.device, reader.input.handle, &requirements);
    CHECK(requirements.alignment == 256);

    reader.new_set({reader.input.handle, 224, 48});
    const auto errors = instance.take_validation_errors();
    REQUIRE(errors.size() == 1);
    CHECK(errors[0].find("minUniformBufferOffsetAlignment") != std::string::npos);
}

TEST_CASE("a strict pool holds what was asked for, and takes back what is freed") {
    std::uint32_t max_sets = 9;
    std::uint32_t uniforms = 9;
    std::string complaint;
    SUBCASE("sets") {
        max_sets = 2;
        complaint = "maxSets is 2, and the sets so far need 3";
    }
    SUBCASE("descriptors") {
        uniforms = 2;
        complaint = "VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER is 2, and the sets so far need 3";
    }
    Instance instance(Settings{{"STRICT", "1"}});
    Gpu gpu(instance);
    const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, uniforms - 1},
                                          {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1},
                                          {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 9}};
    const VkDescriptorPool pool =
        gpu.make(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                 {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr,
                  VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT, max_sets, 3, sizes});
    const std::vector layouts(2, gpu.set_layout(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER));
    VkDescriptorSet sets[2];
    const auto allocate = [&](std::uint32_t count) {
        const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                               nullptr, pool, count, layouts.data()};
        return vkAllocateDescriptorSets(gpu.device, &info, sets);
    };

    ok(allocate(2));
    ok(vkFreeDescriptorSets(gpu.device, pool, 1, sets));
    ok(allocate(1));
    ok(vkResetDescriptorPool(gpu.device, pool, 0));
    ok(allocate(2));
    CHECK(instance.findings() == "");

    CHECK(allocate(1) == VK_ERROR_OUT_OF_POOL_MEMORY);
    CHECK(sets[0] == VK_NULL_HANDLE);
    REQUIRE(instance.tally().suspicions.size() == 1);
    CHECK(instance.tally().suspicions.begin()->find(complaint) != std::string::npos);

    // It is no finding if the program goes on to get its set.
    ok(vkResetDescriptorPool(gpu.device, pool, 0));
    ok(allocate(1));
    CHECK(instance.tally().suspicions.empty());
    CHECK(instance.findings() == "");
}

TEST_CASE("a program that does not ask for coherence has to flush what the work reads") {
    const bool wrong = right_then_wrong();
    Instance instance(Settings{{"STRICT", "1"}});
    Gpu gpu(instance);
    Reader reader(gpu);
    const MappedBuffer loose = gpu.buffer(4096, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT);
    reader.input.bytes[0] = 1;  // Coherent.
    loose.bytes[256 + 40] = loose.bytes[1024] = 1;
    const VkMappedMemoryRange range{VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, loose.memory,
                                    wrong ? 0U : 256U, 256};
    ok(vkFlushMappedMemoryRanges(gpu.device, 1, &range));
    vkUnmapMemory(gpu.device, loose.memory);  // That is no flush.
    gpu.submit(reader.work());
    gpu.submit(reader.work(reader.new_set({loose.handle, 256, 48})));
    CHECK(instance.findings() == (wrong ? "missing-flush" : ""));
    if (wrong) CHECK(instance.last_message().find("bytes 296 to 296") != std::string::npos);
}

TEST_CASE("update-after-bind descriptors that are rewritten in flight are named as not watched") {
    const bool in_flight = right_then_wrong();
    Instance instance;
    instance.expect_validation_errors = true;  // Older lavapipe lacks the feature, and ignores it.
    Gpu gpu(instance);
    const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1,
                                               VK_SHADER_STAGE_ALL};
    const VkDescriptorBindingFlags late = VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT;
    const VkDescriptorSetLayoutBindingFlagsCreateInfo flags{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 1, &late};
    const VkDescriptorSetLayout layout =
        gpu.make(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                 {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &flags, 0, 1, &binding});
    const VkDescriptorPoolSize size{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1};
    const VkDescriptorPool pool =
        gpu.make(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                 {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size});
    const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                                 nullptr, pool, 1, &layout};
    const VkDescriptorBufferInfo source{gpu.buffer().handle, 0, VK_WHOLE_SIZE};
    VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                               .descriptorCount = 1,
                               .descriptorType = binding.descriptorType,
                               .pBufferInfo = &source};
    ok(vkAllocateDescriptorSets(gpu.device, &allocation, &write.dstSet));

    gpu.submit(VK_NULL_HANDLE);
    if (!in_flight) ok(vkQueueWaitIdle(gpu.queue));
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, nullptr);
    if (in_flight) {
        instance.expected_gap =
            "whether work in flight uses the update-after-bind descriptors that are rewritten";
    }
}
