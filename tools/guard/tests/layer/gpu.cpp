#include "gpu.hpp"

#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <utility>

void ok(VkResult result) {
    if (result != VK_SUCCESS) throw std::runtime_error("VkResult " + std::to_string(result));
}

Instance::Instance(const Settings& settings, std::vector<const char*> extensions)
    : has_window(!extensions.empty()) {
    Settings variables = settings;
    variables["LAUNCHER"] = folder_.path;
    for (const auto& [name, value] : variables) {
        const std::string variable = "FIF_GUARD_" + name;
        setenv(variable.c_str(), value.c_str(), 1);
        cleanup_.add([=] { unsetenv(variable.c_str()); });
    }
    extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    const char* const layers[] = {"VK_LAYER_KHRONOS_validation", "VK_LAYER_FIF_guard"};
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                        .apiVersion = VK_HEADER_VERSION_COMPLETE};
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pApplicationInfo = &application,
                                    .enabledLayerCount = 2,
                                    .ppEnabledLayerNames = layers,
                                    .enabledExtensionCount = std::uint32_t(extensions.size()),
                                    .ppEnabledExtensionNames = extensions.data()};
    ok(vkCreateInstance(&info, nullptr, &handle));
    cleanup_.add([this] {
        vkDestroyInstance(handle, nullptr);
        std::string gaps;
        for (const std::string& gap : tally().gaps) {
            if (reads_are_trapped || !gap.starts_with(no_trap)) gaps += gap;
        }
        CHECK(gaps == expected_gap);
        if (expect_validation_errors) return;
        for (const std::string& error : validation_errors_) FAIL_CHECK(error);
    });

    const VkDebugUtilsMessengerCreateInfoEXT messenger_info{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = hear,
        .pUserData = this};
    VkDebugUtilsMessengerEXT messenger{};
    ok(reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(vkGetInstanceProcAddr(
        handle, "vkCreateDebugUtilsMessengerEXT"))(handle, &messenger_info, nullptr, &messenger));
    cleanup_.add([=, this] {
        reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(vkGetInstanceProcAddr(
            handle, "vkDestroyDebugUtilsMessengerEXT"))(handle, messenger, nullptr);
    });

    // The tests expect lavapipe's limits and its single queue.
    std::vector<VkPhysicalDevice> devices(16);
    auto count = std::uint32_t(devices.size());
    ok(vkEnumeratePhysicalDevices(handle, &count, devices.data()));
    for (const VkPhysicalDevice candidate : std::span(devices).first(count)) {
        VkPhysicalDeviceProperties properties;
        vkGetPhysicalDeviceProperties(candidate, &properties);
        if (std::strstr(properties.deviceName, "llvmpipe")) physical_device = candidate;
    }
    if (!physical_device) throw std::runtime_error("these tests need lavapipe");
}

VKAPI_ATTR VkBool32 VKAPI_CALL Instance::hear(VkDebugUtilsMessageSeverityFlagBitsEXT,
                                              VkDebugUtilsMessageTypeFlagsEXT,
                                              const VkDebugUtilsMessengerCallbackDataEXT* data,
                                              void* user_data) {
    auto& self = *static_cast<Instance*>(user_data);
    const std::lock_guard lock(self.mutex_);
    const std::string id = data->pMessageIdName;
    const std::string prefix = "FIF-guard-";
    if (id.starts_with(prefix)) {
        if (!self.findings_.empty()) self.findings_ += ' ';
        self.findings_ += id.substr(prefix.size());
        self.last_message_ = data->pMessage;
    } else {
        self.validation_errors_.emplace_back(data->pMessage);
    }
    return VK_FALSE;
}

std::string Instance::findings() {
    const std::lock_guard lock(mutex_);
    return findings_;
}

std::string Instance::last_message() {
    const std::lock_guard lock(mutex_);
    return last_message_;
}

std::vector<std::string> Instance::take_validation_errors() {
    const std::lock_guard lock(mutex_);
    return std::exchange(validation_errors_, {});
}

Gpu::Gpu(Instance& instance, bool robust) : physical_device_(instance.physical_device) {
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue_info{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                             .queueCount = 1,
                                             .pQueuePriorities = &priority};
    VkPhysicalDeviceVulkan13Features features13{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
        .synchronization2 = VK_TRUE,
        .dynamicRendering = VK_TRUE};
#ifdef VK_VERSION_1_4
    VkPhysicalDeviceVulkan14Features features14{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_FEATURES,
        .maintenance5 = VK_TRUE,
        .maintenance6 = VK_TRUE,
        .pushDescriptor = VK_TRUE};
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(physical_device_, &properties);
    has_1_4 = properties.apiVersion >= VK_API_VERSION_1_4;
    if (has_1_4) features13.pNext = &features14;
#endif
    const VkPhysicalDeviceFeatures features{.robustBufferAccess = robust,
                                            .multiDrawIndirect = VK_TRUE,
                                            .drawIndirectFirstInstance = VK_TRUE};
    const VkPhysicalDeviceVulkan12Features features12{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        .pNext = &features13,
        .drawIndirectCount = VK_TRUE,
        .timelineSemaphore = VK_TRUE,
        .bufferDeviceAddress = VK_TRUE};
    const char* const extensions[] = {
        VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME, VK_KHR_SYNCHRONIZATION_2_EXTENSION_NAME,
        VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME, VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME,
        VK_KHR_SWAPCHAIN_EXTENSION_NAME};
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = &features12,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue_info,
                                  .enabledExtensionCount = instance.has_window ? 5U : 4U,
                                  .ppEnabledExtensionNames = extensions,
                                  .pEnabledFeatures = &features};
    ok(vkCreateDevice(physical_device_, &info, nullptr, &device));
    cleanup.add([this] { vkDestroyDevice(device, nullptr); });
    vkGetDeviceQueue(device, 0, 0, &queue);
}

Gpu::~Gpu() {
    vkDeviceWaitIdle(device);
}

VkFence Gpu::fence() {
    return make(vkCreateFence, vkDestroyFence, {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
}

VkSemaphore Gpu::semaphore(VkSemaphoreType type) {
    const VkSemaphoreTypeCreateInfo type_info{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                              .semaphoreType = type};
    return make(vkCreateSemaphore, vkDestroySemaphore,
                {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, .pNext = &type_info});
}

VkBuffer Gpu::unbound_buffer(VkDeviceSize size) {
    return make(
        vkCreateBuffer, vkDestroyBuffer,
        {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
         .size = size,
         .usage = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                  VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                  VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT |
                  VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
                  VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT |
                  VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
}

MappedBuffer Gpu::buffer(VkDeviceSize size, VkMemoryPropertyFlags wanted) {
    VkPhysicalDeviceMemoryProperties types;
    vkGetPhysicalDeviceMemoryProperties(physical_device_, &types);
    std::uint32_t type = 0;
    while ((types.memoryTypes[type].propertyFlags & wanted) != wanted) ++type;
    const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                          .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    const VkDeviceMemory memory = make(vkAllocateMemory, vkFreeMemory,
                                       {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                        .pNext = &flags,
                                        .allocationSize = size,
                                        .memoryTypeIndex = type});
    const VkBuffer handle = unbound_buffer(size);
    ok(vkBindBufferMemory(device, handle, memory, 0));
    void* data = nullptr;
    ok(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &data));
    std::memset(data, 0, size);
    const VkMappedMemoryRange all{VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, memory, 0, size};
    ok(vkFlushMappedMemoryRanges(device, 1, &all));
    return {handle, memory, static_cast<unsigned char*>(data)};
}

VkDescriptorSetLayout Gpu::set_layout(VkDescriptorType first, VkFlags flags) {
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, first, 1, VK_SHADER_STAGE_ALL},
        {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT}};
    return make(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                 .flags = flags,
                 .bindingCount = 2,
                 .pBindings = bindings});
}

VkCommandBuffer Gpu::record(const std::function<void(VkCommandBuffer)>& commands,
                            VkCommandBufferLevel level) {
    const VkCommandBufferAllocateInfo info{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = make(vkCreateCommandPool, vkDestroyCommandPool,
                            {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}),
        .level = level,
        .commandBufferCount = 1};
    VkCommandBuffer buffer{};
    ok(vkAllocateCommandBuffers(device, &info, &buffer));
    const VkCommandBufferInheritanceInfo inherited{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO};
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                         .flags = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT,
                                         .pInheritanceInfo = &inherited};
    ok(vkBeginCommandBuffer(buffer, &begin));
    commands(buffer);
    ok(vkEndCommandBuffer(buffer));
    return buffer;
}

VkResult Gpu::try_submit(VkCommandBuffer commands, const Sync& sync) {
    const auto semaphore_info = [](VkSemaphore semaphore, std::uint64_t value) {
        return VkSemaphoreSubmitInfo{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, semaphore,
                                     value, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    };
    const auto wait_info = semaphore_info(sync.wait, sync.wait_value);
    auto signal_info = semaphore_info(sync.signal, sync.signal_value);
    signal_info.stageMask = sync.signal_stage;
    const VkCommandBufferSubmitInfo commands_info{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, .commandBuffer = commands};
    const VkSubmitInfo2 info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                             .waitSemaphoreInfoCount = sync.wait ? 1U : 0U,
                             .pWaitSemaphoreInfos = &wait_info,
                             .commandBufferInfoCount = commands ? 1U : 0U,
                             .pCommandBufferInfos = &commands_info,
                             .signalSemaphoreInfoCount = sync.signal ? 1U : 0U,
                             .pSignalSemaphoreInfos = &signal_info};
    return vkQueueSubmit2(queue, 1, &info, sync.fence);
}

VkResult Gpu::wait(VkFence fence, std::uint64_t timeout_ns) {
    return vkWaitForFences(device, 1, &fence, VK_TRUE, timeout_ns);
}

VkResult Gpu::wait(VkSemaphore timeline, std::uint64_t value, std::uint64_t timeout_ns) {
    const VkSemaphoreWaitInfo info{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                   .semaphoreCount = 1,
                                   .pSemaphores = &timeline,
                                   .pValues = &value};
    return vkWaitSemaphores(device, &info, timeout_ns);
}

void Gpu::name(VkObjectType type, const void* object, const char* name) {
    const VkDebugUtilsObjectNameInfoEXT info{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
        .objectType = type,
        .objectHandle = reinterpret_cast<std::uintptr_t>(object),
        .pObjectName = name};
    ok(DEVICE_CALL(*this, vkSetDebugUtilsObjectNameEXT)(device, &info));
}
