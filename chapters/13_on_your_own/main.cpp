// Chapter 13: on your own. It goes on from chapter 05.
//
// The whole frame loop in one file, with no framework: a window, a device, a swapchain, and cubes
// whose uniforms are bound with dynamic offsets. It runs under Khronos validation, and has a
// deletion queue for objects that frames in flight still use. Copy this folder to start your own
// project. Start reading near the end: `run` is the loop, and `set_up` calls the rest in order.

#define GLFW_INCLUDE_VULKAN
#include <GLFW/glfw3.h>
#include <glm/gtc/matrix_transform.hpp>
#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_PNG
#include <stb_image.h>

#include <algorithm>
#include <atomic>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <shaders/cube.frag.h>
#include <shaders/cube.vert.h>
#include <textures/block.png.h>

constexpr uint32_t frames_in_flight = 2;
constexpr uint32_t cube_count = 5;
constexpr const char* validation_layer = "VK_LAYER_KHRONOS_validation";

struct Vertex {
    glm::vec3 position;
    glm::vec3 normal;
    glm::vec2 uv;
};

// The data of one cube in one frame. It must match the std140 block in cube.vert, byte for byte.
struct Uniforms {
    glm::mat4 model;
    glm::mat4 view_proj;
    glm::vec4 tint;
};

// Two triangles for each face, counter-clockwise from outside. Each face is a square in its own
// right, up and outward directions, which the matrix `to_face` turns into the cube's.
std::vector<Vertex> cube_vertices() {
    const glm::vec2 corners[] = {{0, 0}, {1, 0}, {1, 1}, {1, 1}, {0, 1}, {0, 0}};
    const glm::mat3 axes(1);
    std::vector<Vertex> vertices;
    for (int face = 0; face < 6; ++face) {
        const glm::vec3 normal = face < 3 ? axes[face] : -axes[face - 3];
        const glm::vec3 right = axes[(face + 1) % 3];
        const glm::mat3 to_face(right, glm::cross(normal, right), normal);
        for (const glm::vec2 uv : corners) {
            vertices.push_back({to_face * glm::vec3(uv - 0.5F, 0.5F), normal, uv});
        }
    }
    return vertices;
}

Uniforms animate(uint32_t cube, float seconds, VkExtent2D extent) {
    const float phase = glm::radians(360.0F) * static_cast<float>(cube) / cube_count;
    const float angle = phase + 0.4F * seconds;
    const glm::vec3 place = 1.6F * glm::vec3(glm::cos(angle), 0, glm::sin(angle));
    const glm::mat4 view = glm::lookAt(glm::vec3(0, 2.6F, 4.6F), {0, -0.3F, 0}, {0, 1, 0});
    const float aspect = static_cast<float>(extent.width) / static_cast<float>(extent.height);
    glm::mat4 proj = glm::perspectiveRH_ZO(glm::radians(40.0F), aspect, 0.1F, 20.0F);
    proj[1][1] *= -1;  // In Vulkan's clip space, y points down.
    return {
        .model = glm::rotate(glm::translate(glm::mat4(1), place), phase + seconds, {1, 2, 0}),
        .view_proj = proj * view,
        .tint = glm::vec4(0.5F + 0.45F * glm::cos(phase + glm::vec3(0, 4, 2)), 1),
    };
}

std::string result_name(VkResult result) {
    switch (result) {
        case VK_ERROR_OUT_OF_HOST_MEMORY: return "VK_ERROR_OUT_OF_HOST_MEMORY";
        case VK_ERROR_OUT_OF_DEVICE_MEMORY: return "VK_ERROR_OUT_OF_DEVICE_MEMORY";
        case VK_ERROR_INITIALIZATION_FAILED: return "VK_ERROR_INITIALIZATION_FAILED";
        case VK_ERROR_DEVICE_LOST: return "VK_ERROR_DEVICE_LOST";
        case VK_ERROR_MEMORY_MAP_FAILED: return "VK_ERROR_MEMORY_MAP_FAILED";
        case VK_ERROR_LAYER_NOT_PRESENT: return "VK_ERROR_LAYER_NOT_PRESENT";
        case VK_ERROR_EXTENSION_NOT_PRESENT: return "VK_ERROR_EXTENSION_NOT_PRESENT";
        case VK_ERROR_FEATURE_NOT_PRESENT: return "VK_ERROR_FEATURE_NOT_PRESENT";
        case VK_ERROR_INCOMPATIBLE_DRIVER: return "VK_ERROR_INCOMPATIBLE_DRIVER";
        case VK_ERROR_TOO_MANY_OBJECTS: return "VK_ERROR_TOO_MANY_OBJECTS";
        case VK_ERROR_FORMAT_NOT_SUPPORTED: return "VK_ERROR_FORMAT_NOT_SUPPORTED";
        case VK_ERROR_FRAGMENTED_POOL: return "VK_ERROR_FRAGMENTED_POOL";
        case VK_ERROR_UNKNOWN: return "VK_ERROR_UNKNOWN";
        case VK_ERROR_OUT_OF_POOL_MEMORY: return "VK_ERROR_OUT_OF_POOL_MEMORY";
        case VK_ERROR_FRAGMENTATION: return "VK_ERROR_FRAGMENTATION";
        case VK_ERROR_SURFACE_LOST_KHR: return "VK_ERROR_SURFACE_LOST_KHR";
        case VK_ERROR_NATIVE_WINDOW_IN_USE_KHR: return "VK_ERROR_NATIVE_WINDOW_IN_USE_KHR";
        case VK_ERROR_OUT_OF_DATE_KHR: return "VK_ERROR_OUT_OF_DATE_KHR";
        case VK_ERROR_VALIDATION_FAILED_EXT: return "VK_ERROR_VALIDATION_FAILED_EXT";
        default: return "VkResult " + std::to_string(result) + ", which vulkan_core.h names";
    }
}

// Errors are negative. The positive results, such as VK_SUBOPTIMAL_KHR, are kinds of success.
void check(VkResult result, std::string_view call, int line) {
    if (result >= 0) return;
    const std::string function(call.substr(0, call.find('(')));
    throw std::runtime_error(function + " failed with " + result_name(result) +
                             " (main.cpp:" + std::to_string(line) + ")");
}
#define CHECK(call) check(call, #call, __LINE__)  // #call is the call's source text.

std::atomic<int> validation_errors = 0;

// Validation calls this from inside the Vulkan call that has the error. So a breakpoint here shows
// that call in the debugger's stack.
VKAPI_ATTR VkBool32 VKAPI_CALL print_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                             VkDebugUtilsMessageTypeFlagsEXT,
                                             const VkDebugUtilsMessengerCallbackDataEXT* data,
                                             void*) {
    const char* id = data->pMessageIdName ? data->pMessageIdName : "no ID";
    std::fprintf(stderr, "validation: %s\n%s\n", id, data->pMessage);
    for (uint32_t i = 0; i < data->objectCount; ++i) {
        const char* name = data->pObjects[i].pObjectName;
        if (name) std::fprintf(stderr, "  object: \"%s\"\n", name);
    }
    if (severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT) ++validation_errors;
    return VK_FALSE;  // The call goes on to the driver.
}

bool is_layer_installed(std::string_view name) {
    uint32_t count = 0;
    CHECK(vkEnumerateInstanceLayerProperties(&count, nullptr));
    std::vector<VkLayerProperties> layers(count);
    CHECK(vkEnumerateInstanceLayerProperties(&count, layers.data()));
    for (const VkLayerProperties& layer : layers) {
        if (layer.layerName == name) return true;
    }
    return false;
}

bool has_instance_extension(std::string_view name) {
    uint32_t count = 0;
    CHECK(vkEnumerateInstanceExtensionProperties(nullptr, &count, nullptr));
    std::vector<VkExtensionProperties> extensions(count);
    CHECK(vkEnumerateInstanceExtensionProperties(nullptr, &count, extensions.data()));
    for (const VkExtensionProperties& extension : extensions) {
        if (extension.extensionName == name) return true;
    }
    return false;
}

bool has_device_extension(VkPhysicalDevice gpu, std::string_view name) {
    uint32_t count = 0;
    CHECK(vkEnumerateDeviceExtensionProperties(gpu, nullptr, &count, nullptr));
    std::vector<VkExtensionProperties> extensions(count);
    CHECK(vkEnumerateDeviceExtensionProperties(gpu, nullptr, &count, extensions.data()));
    for (const VkExtensionProperties& extension : extensions) {
        if (extension.extensionName == name) return true;
    }
    return false;
}

// Holds objects that the program no longer wants, but that frames in flight may still use.
class DeletionQueue {
    struct Entry {
        uint64_t last_frame;  // The number of the last frame that may use the object.
        std::function<void()> destroy;
    };
    std::deque<Entry> entries;

public:
    void push(uint64_t last_frame, const std::function<void()>& destroy) {
        entries.push_back({last_frame, destroy});
    }

    // Call this once the frame with that number is known to be complete.
    void destroy_unused(uint64_t complete_frame) {
        while (!entries.empty() && entries.front().last_frame <= complete_frame) {
            entries.front().destroy();
            entries.pop_front();
        }
    }
};

// One side of an image barrier: the stages that use the image, their accesses, and its layout.
struct Use {
    VkPipelineStageFlags2 stages = VK_PIPELINE_STAGE_2_NONE;
    VkAccessFlags2 access = VK_ACCESS_2_NONE;
    VkImageLayout layout = VK_IMAGE_LAYOUT_UNDEFINED;  // As an old layout: discard the contents.
};

// A frame's two semaphores, and its two barriers on the swapchain image, all name this stage.
constexpr VkPipelineStageFlags2 color_output = VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT;

constexpr Use color_write{color_output, VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT,
                          VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
constexpr Use depth_test{
    VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT,
    VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL};
constexpr Use copy_write{VK_PIPELINE_STAGE_2_COPY_BIT, VK_ACCESS_2_TRANSFER_WRITE_BIT,
                         VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL};
constexpr Use shader_read{VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, VK_ACCESS_2_SHADER_READ_BIT,
                          VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};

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
        .subresourceRange = {.aspectMask = aspect, .levelCount = 1, .layerCount = 1}};
    const VkDependencyInfo info{.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                .imageMemoryBarrierCount = 1,
                                .pImageMemoryBarriers = &image_barrier};
    vkCmdPipelineBarrier2(commands, &info);
}

struct Buffer {
    VkBuffer handle = VK_NULL_HANDLE;
    VkDeviceMemory memory = VK_NULL_HANDLE;
    char* mapped = nullptr;
};

struct Image {
    VkImage handle = VK_NULL_HANDLE;
    VkDeviceMemory memory = VK_NULL_HANDLE;
    VkImageView view = VK_NULL_HANDLE;
};

// The resources that only one frame may use, from its recording until the GPU has completed it.
struct Frame {
    VkCommandPool command_pool = VK_NULL_HANDLE;
    VkCommandBuffer commands = VK_NULL_HANDLE;
    VkSemaphore image_acquired = VK_NULL_HANDLE;
    VkFence finished = VK_NULL_HANDLE;
    uint64_t number = 0;      // The number of the last frame that was submitted with this struct.
    VkDeviceSize offset = 0;  // Where this frame's part of the uniform buffer starts.
};

// A present waits on `render_finished`, and no fence tells us when a present is done. The semaphore
// is known to be free only when the same image is acquired again, so it belongs to the image.
struct SwapchainImage {
    uint32_t index = 0;
    VkImage handle = VK_NULL_HANDLE;
    VkImageView view = VK_NULL_HANDLE;
    VkSemaphore render_finished = VK_NULL_HANDLE;
};

// All that depends on the window's size or on the number of images. It is recreated as a whole.
struct Swapchain {
    VkSwapchainKHR handle = VK_NULL_HANDLE;
    VkFormat format = VK_FORMAT_UNDEFINED;
    VkExtent2D extent{};
    glm::uvec2 window_pixels{};  // The window's size when the swapchain was created.
    std::vector<SwapchainImage> images;
    Image depth;
    bool needs_recreation = true;  // So the first acquire creates the first swapchain.
};

class Chapter {
    GLFWwindow* window = nullptr;
    VkInstance instance = VK_NULL_HANDLE;
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    VkPhysicalDevice gpu = VK_NULL_HANDLE;
    uint32_t queue_family = 0;
    VkDevice device = VK_NULL_HANDLE;
    VkQueue queue = VK_NULL_HANDLE;
    VkFormat depth_format = VK_FORMAT_D32_SFLOAT;
    Swapchain swapchain;

    Frame frames[frames_in_flight];
    uint64_t frames_submitted = 0;  // Frames are numbered from 1.
    DeletionQueue deletion_queue;

    std::vector<Vertex> vertices = cube_vertices();
    Buffer vertex_buffer;
    Image texture;
    VkSampler sampler = VK_NULL_HANDLE;
    Buffer uniform_buffer;
    VkDeviceSize stride_bytes = 0;
    VkDescriptorSetLayout set_layout = VK_NULL_HANDLE;
    VkDescriptorPool descriptor_pool = VK_NULL_HANDLE;
    VkDescriptorSet descriptor_set = VK_NULL_HANDLE;
    VkPipelineLayout pipeline_layout = VK_NULL_HANDLE;
    VkPipeline pipeline = VK_NULL_HANDLE;

    void create_window() {
#if GLFW_VERSION_MAJOR > 3 || GLFW_VERSION_MINOR >= 4
        glfwInitVulkanLoader(vkGetInstanceProcAddr);  // On macOS it may not find the loader itself.
#endif
        glfwSetErrorCallback([](int, const char* why) { std::fprintf(stderr, "GLFW: %s\n", why); });
        if (!glfwInit()) throw std::runtime_error("Cannot open a window: there is no display");
        glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
        window = glfwCreateWindow(960, 540, "On your own", nullptr, nullptr);
        if (!window) throw std::runtime_error("Cannot open a window");
        glfwSetInputMode(window, GLFW_STICKY_KEYS, GLFW_TRUE);  // So no short key press is missed.
    }

    void create_instance(bool validate) {
        uint32_t count = 0;
        const char** for_window = glfwGetRequiredInstanceExtensions(&count);
        if (!for_window) throw std::runtime_error("No Vulkan driver can draw to a window here");
        std::vector<const char*> extensions(for_window, for_window + count);
        extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);  // The loader itself provides it.

        // Unless we ask, the loader hides drivers with only a subset of Vulkan, such as MoltenVK.
        VkInstanceCreateFlags flags = 0;
        if (has_instance_extension("VK_KHR_portability_enumeration")) {
            extensions.push_back("VK_KHR_portability_enumeration");
            flags = 1;  // VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR, which old headers lack.
        }

        if (validate && !is_layer_installed(validation_layer)) {
            std::fprintf(stderr, "note: %s is not installed, so nothing is validated.\n",
                         validation_layer);
            validate = false;
        }
        if (validate) extensions.push_back(VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME);

        const VkDebugUtilsMessengerCreateInfoEXT messenger_info{
            .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
            .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                               VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
            .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
            .pfnUserCallback = print_message};
        // Validation checks barriers only if we ask for synchronization validation too.
        const VkValidationFeatureEnableEXT synchronization =
            VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
        const VkValidationFeaturesEXT validation_features{
            .sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
            .pNext = &messenger_info,  // For messages from vkCreateInstance and vkDestroyInstance.
            .enabledValidationFeatureCount = 1,
            .pEnabledValidationFeatures = &synchronization};
        const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                            .apiVersion = VK_API_VERSION_1_3};
        const VkInstanceCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
            .pNext = validate ? &validation_features : nullptr,
            .flags = flags,
            .pApplicationInfo = &application,
            .enabledLayerCount = validate ? 1U : 0U,
            .ppEnabledLayerNames = &validation_layer,
            .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
            .ppEnabledExtensionNames = extensions.data()};
        CHECK(vkCreateInstance(&info, nullptr, &instance));

        // The loader does not export this extension's functions, so we ask it for their addresses.
        const auto vkCreateDebugUtilsMessengerEXT =
            reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
                vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"));
        CHECK(vkCreateDebugUtilsMessengerEXT(instance, &messenger_info, nullptr, &messenger));
        CHECK(glfwCreateWindowSurface(instance, window, nullptr, &surface));
    }

    // Validation, the guard and RenderDoc then show this name beside the handle.
    template <typename Handle>
    void set_name(VkObjectType type, Handle handle, const std::string& name) {
        const auto vkSetDebugUtilsObjectNameEXT =
            reinterpret_cast<PFN_vkSetDebugUtilsObjectNameEXT>(
                vkGetInstanceProcAddr(instance, "vkSetDebugUtilsObjectNameEXT"));
        const VkDebugUtilsObjectNameInfoEXT info{
            .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
            .objectType = type,
            .objectHandle = reinterpret_cast<uint64_t>(handle),
            .pObjectName = name.c_str()};
        CHECK(vkSetDebugUtilsObjectNameEXT(device, &info));
    }

    // Call this at any point of the loop, and then record no more commands with the object. The
    // next frame to be submitted may already use it, so we keep it until that frame is complete.
    void destroy_later(const std::function<void()>& destroy) {
        deletion_queue.push(frames_submitted + 1, destroy);
    }

    // One queue both draws and presents, so no image needs a queue family ownership transfer.
    std::optional<uint32_t> find_queue_family(VkPhysicalDevice candidate) const {
        uint32_t count = 0;
        vkGetPhysicalDeviceQueueFamilyProperties(candidate, &count, nullptr);
        std::vector<VkQueueFamilyProperties> families(count);
        vkGetPhysicalDeviceQueueFamilyProperties(candidate, &count, families.data());
        for (uint32_t family = 0; family < count; ++family) {
            VkBool32 presents = VK_FALSE;
            CHECK(vkGetPhysicalDeviceSurfaceSupportKHR(candidate, family, surface, &presents));
            if (presents && (families[family].queueFlags & VK_QUEUE_GRAPHICS_BIT)) return family;
        }
        return std::nullopt;
    }

    void choose_gpu() {
        uint32_t count = 0;
        CHECK(vkEnumeratePhysicalDevices(instance, &count, nullptr));
        std::vector<VkPhysicalDevice> candidates(count);
        CHECK(vkEnumeratePhysicalDevices(instance, &count, candidates.data()));
        int best_rank = 0;
        for (VkPhysicalDevice candidate : candidates) {
            VkPhysicalDeviceProperties properties;
            vkGetPhysicalDeviceProperties(candidate, &properties);
            if (properties.apiVersion < VK_API_VERSION_1_3) continue;
            if (!has_device_extension(candidate, VK_KHR_SWAPCHAIN_EXTENSION_NAME)) continue;
            const std::optional<uint32_t> family = find_queue_family(candidate);
            int rank = 1;
            if (properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU) rank = 2;
            if (properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU) rank = 3;
            if (!family || rank <= best_rank) continue;
            best_rank = rank;
            gpu = candidate;
            queue_family = *family;
        }
        if (!gpu) throw std::runtime_error("No GPU has Vulkan 1.3 and can present to this window");

        // Every GPU can use one of these two formats for depth.
        VkFormatProperties depth;
        vkGetPhysicalDeviceFormatProperties(gpu, depth_format, &depth);
        if (!(depth.optimalTilingFeatures & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT)) {
            depth_format = VK_FORMAT_X8_D24_UNORM_PACK32;
        }
    }

    void create_device() {
        std::vector<const char*> extensions{VK_KHR_SWAPCHAIN_EXTENSION_NAME};
        // If a device has this extension, the specification says that we must enable it.
        if (has_device_extension(gpu, "VK_KHR_portability_subset")) {
            extensions.push_back("VK_KHR_portability_subset");
        }
        // Every Vulkan 1.3 device has these features, but they are off until we ask.
        const VkPhysicalDeviceVulkan13Features features{
            .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
            .synchronization2 = VK_TRUE,
            .dynamicRendering = VK_TRUE};
        const float priority = 1;
        const VkDeviceQueueCreateInfo queue_info{
            .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
            .queueFamilyIndex = queue_family,
            .queueCount = 1,
            .pQueuePriorities = &priority};
        const VkDeviceCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
            .pNext = &features,
            .queueCreateInfoCount = 1,
            .pQueueCreateInfos = &queue_info,
            .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
            .ppEnabledExtensionNames = extensions.data()};
        CHECK(vkCreateDevice(gpu, &info, nullptr, &device));
        vkGetDeviceQueue(device, queue_family, 0, &queue);
    }

    // Takes the first memory type that the resource allows and that has these flags. A later type
    // may have more flags and be faster, such as one that is also DEVICE_LOCAL.
    VkDeviceMemory allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags flags) {
        VkPhysicalDeviceMemoryProperties properties;
        vkGetPhysicalDeviceMemoryProperties(gpu, &properties);
        for (uint32_t type = 0; type < properties.memoryTypeCount; ++type) {
            const bool is_allowed = (requirements.memoryTypeBits & (1U << type)) != 0;
            const bool has_flags = (properties.memoryTypes[type].propertyFlags & flags) == flags;
            if (!is_allowed || !has_flags) continue;
            const VkMemoryAllocateInfo info{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                            .allocationSize = requirements.size,
                                            .memoryTypeIndex = type};
            VkDeviceMemory memory = VK_NULL_HANDLE;
            CHECK(vkAllocateMemory(device, &info, nullptr, &memory));
            return memory;
        }
        throw std::runtime_error("No memory type has the flags " + std::to_string(flags));
    }

    // It stays mapped, and is coherent, so a write needs no flush. Every GPU has such memory.
    Buffer create_buffer(const char* name, VkDeviceSize size_bytes, VkBufferUsageFlags usage) {
        const VkBufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                      .size = size_bytes,
                                      .usage = usage,
                                      .sharingMode = VK_SHARING_MODE_EXCLUSIVE};
        Buffer buffer;
        CHECK(vkCreateBuffer(device, &info, nullptr, &buffer.handle));
        VkMemoryRequirements requirements;
        vkGetBufferMemoryRequirements(device, buffer.handle, &requirements);
        buffer.memory = allocate(requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                                   VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
        CHECK(vkBindBufferMemory(device, buffer.handle, buffer.memory, 0));
        void* mapped = nullptr;
        CHECK(vkMapMemory(device, buffer.memory, 0, VK_WHOLE_SIZE, 0, &mapped));
        buffer.mapped = static_cast<char*>(mapped);
        set_name(VK_OBJECT_TYPE_BUFFER, buffer.handle, name);
        return buffer;
    }

    void write_buffer(const Buffer& buffer, VkDeviceSize offset, const void* data,
                      size_t size_bytes) {
        std::memcpy(buffer.mapped + offset, data, size_bytes);
    }

    void destroy_buffer(const Buffer& buffer) {
        vkDestroyBuffer(device, buffer.handle, nullptr);
        vkFreeMemory(device, buffer.memory, nullptr);
    }

    VkImageView create_view(const std::string& name, VkImage image, VkFormat format,
                            VkImageAspectFlags aspect) {
        const VkImageViewCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
            .image = image,
            .viewType = VK_IMAGE_VIEW_TYPE_2D,
            .format = format,
            .subresourceRange = {.aspectMask = aspect, .levelCount = 1, .layerCount = 1}};
        VkImageView view = VK_NULL_HANDLE;
        CHECK(vkCreateImageView(device, &info, nullptr, &view));
        set_name(VK_OBJECT_TYPE_IMAGE, image, name);
        set_name(VK_OBJECT_TYPE_IMAGE_VIEW, view, name);
        return view;
    }

    Image create_image(const char* name, VkExtent2D extent, VkFormat format,
                       VkImageUsageFlags usage, VkImageAspectFlags aspect) {
        const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                     .imageType = VK_IMAGE_TYPE_2D,
                                     .format = format,
                                     .extent = {extent.width, extent.height, 1},
                                     .mipLevels = 1,
                                     .arrayLayers = 1,
                                     .samples = VK_SAMPLE_COUNT_1_BIT,
                                     .tiling = VK_IMAGE_TILING_OPTIMAL,
                                     .usage = usage,
                                     .sharingMode = VK_SHARING_MODE_EXCLUSIVE,
                                     .initialLayout = VK_IMAGE_LAYOUT_UNDEFINED};
        Image image;
        CHECK(vkCreateImage(device, &info, nullptr, &image.handle));
        VkMemoryRequirements requirements;
        vkGetImageMemoryRequirements(device, image.handle, &requirements);
        image.memory = allocate(requirements, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
        CHECK(vkBindImageMemory(device, image.handle, image.memory, 0));
        image.view = create_view(name, image.handle, format, aspect);
        return image;
    }

    void destroy_image(const Image& image) {
        vkDestroyImageView(device, image.view, nullptr);
        vkDestroyImage(device, image.handle, nullptr);
        vkFreeMemory(device, image.memory, nullptr);
    }

    VkSemaphore create_semaphore(const std::string& name) {
        const VkSemaphoreCreateInfo info{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
        VkSemaphore semaphore = VK_NULL_HANDLE;
        CHECK(vkCreateSemaphore(device, &info, nullptr, &semaphore));
        set_name(VK_OBJECT_TYPE_SEMAPHORE, semaphore, name);
        return semaphore;
    }

    void create_frame(Frame& frame, const std::string& name) {
        const VkCommandPoolCreateInfo pool_info{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                                .queueFamilyIndex = queue_family};
        CHECK(vkCreateCommandPool(device, &pool_info, nullptr, &frame.command_pool));
        set_name(VK_OBJECT_TYPE_COMMAND_POOL, frame.command_pool, name);
        const VkCommandBufferAllocateInfo commands_info{
            .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
            .commandPool = frame.command_pool,
            .level = VK_COMMAND_BUFFER_LEVEL_PRIMARY,
            .commandBufferCount = 1};
        CHECK(vkAllocateCommandBuffers(device, &commands_info, &frame.commands));
        set_name(VK_OBJECT_TYPE_COMMAND_BUFFER, frame.commands, name);
        frame.image_acquired = create_semaphore(name + " image acquired");

        // Create the fence signalled, because the first wait has no earlier submit to signal it.
        const VkFenceCreateInfo fence_info{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO,
                                           .flags = VK_FENCE_CREATE_SIGNALED_BIT};
        CHECK(vkCreateFence(device, &fence_info, nullptr, &frame.finished));
        set_name(VK_OBJECT_TYPE_FENCE, frame.finished, name + " finished");
    }

    void destroy_frame(const Frame& frame) {
        vkDestroyFence(device, frame.finished, nullptr);
        vkDestroySemaphore(device, frame.image_acquired, nullptr);
        vkDestroyCommandPool(device, frame.command_pool, nullptr);  // It frees its command buffer.
    }

    // A small mesh can stay in mapped memory. Chapter 11 copies large ones to device-local memory.
    void create_mesh() {
        const size_t size_bytes = vertices.size() * sizeof(Vertex);
        vertex_buffer = create_buffer("vertices", size_bytes, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
        write_buffer(vertex_buffer, 0, vertices.data(), size_bytes);
    }

    void create_texture() {
        int width = 0;
        int height = 0;
        stbi_uc* decoded =
            stbi_load_from_memory(block_png, sizeof(block_png), &width, &height, nullptr, 4);
        if (!decoded) throw std::runtime_error("stb_image cannot read block.png");
        const VkExtent2D extent{static_cast<uint32_t>(width), static_cast<uint32_t>(height)};
        const std::vector<stbi_uc> texels(decoded,
                                          decoded + size_t{4} * extent.width * extent.height);
        stbi_image_free(decoded);

        const Buffer staging =
            create_buffer("staging", texels.size(), VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
        write_buffer(staging, 0, texels.data(), texels.size());
        texture = create_image("texture", extent, VK_FORMAT_R8G8B8A8_SRGB,
                               VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                               VK_IMAGE_ASPECT_COLOR_BIT);

        // The copy uses the first Frame's command buffer and fence, so that frame waits for it.
        const Frame& frame = frames[0];
        const VkBufferImageCopy copy{
            .imageSubresource = {.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT, .layerCount = 1},
            .imageExtent = {extent.width, extent.height, 1}};
        begin_commands(frame);
        barrier(frame.commands, texture.handle, {.layout = VK_IMAGE_LAYOUT_UNDEFINED}, copy_write);
        vkCmdCopyBufferToImage(frame.commands, staging.handle, texture.handle, copy_write.layout, 1,
                               &copy);
        barrier(frame.commands, texture.handle, copy_write, shader_read);
        CHECK(vkEndCommandBuffer(frame.commands));
        // With no semaphores, the older vkQueueSubmit is shorter than vkQueueSubmit2.
        const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                .commandBufferCount = 1,
                                .pCommandBuffers = &frame.commands};
        CHECK(vkResetFences(device, 1, &frame.finished));
        CHECK(vkQueueSubmit(queue, 1, &info, frame.finished));

        // The GPU may still be reading the staging buffer.
        destroy_later([this, staging] { destroy_buffer(staging); });
    }

    void create_sampler() {
        const VkSamplerCreateInfo info{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                       .magFilter = VK_FILTER_LINEAR,
                                       .minFilter = VK_FILTER_LINEAR,
                                       .mipmapMode = VK_SAMPLER_MIPMAP_MODE_NEAREST,
                                       .addressModeU = VK_SAMPLER_ADDRESS_MODE_REPEAT,
                                       .addressModeV = VK_SAMPLER_ADDRESS_MODE_REPEAT,
                                       .maxLod = VK_LOD_CLAMP_NONE};
        CHECK(vkCreateSampler(device, &info, nullptr, &sampler));
        set_name(VK_OBJECT_TYPE_SAMPLER, sampler, "texture sampler");
    }

    void create_uniform_storage() {
        VkPhysicalDeviceProperties properties;
        vkGetPhysicalDeviceProperties(gpu, &properties);
        // A slice's offset must be a multiple of the device's alignment, which is at most 256.
        const VkDeviceSize alignment = properties.limits.minUniformBufferOffsetAlignment;
        stride_bytes = (sizeof(Uniforms) + alignment - 1) / alignment * alignment;
        const VkDeviceSize frame_bytes = cube_count * stride_bytes;
        uniform_buffer = create_buffer("uniforms", frames_in_flight * frame_bytes,
                                       VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT);
        for (uint32_t i = 0; i < frames_in_flight; ++i) frames[i].offset = i * frame_bytes;
    }

    void create_layouts() {
        const VkDescriptorSetLayoutBinding bindings[] = {
            {.binding = 0,
             .descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC,
             .descriptorCount = 1,
             .stageFlags = VK_SHADER_STAGE_VERTEX_BIT},
            {.binding = 1,
             .descriptorType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
             .descriptorCount = 1,
             .stageFlags = VK_SHADER_STAGE_FRAGMENT_BIT},
        };
        const VkDescriptorSetLayoutCreateInfo set_info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
            .bindingCount = std::size(bindings),
            .pBindings = bindings};
        CHECK(vkCreateDescriptorSetLayout(device, &set_info, nullptr, &set_layout));
        set_name(VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT, set_layout, "cube set layout");
        const VkPipelineLayoutCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
            .setLayoutCount = 1,
            .pSetLayouts = &set_layout};
        CHECK(vkCreatePipelineLayout(device, &info, nullptr, &pipeline_layout));
        set_name(VK_OBJECT_TYPE_PIPELINE_LAYOUT, pipeline_layout, "cube pipeline layout");
    }

    // One set serves every cube in every frame, and is written once.
    void create_descriptor_set() {
        const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, 1},
                                              {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1}};
        const VkDescriptorPoolCreateInfo pool_info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
            .maxSets = 1,
            .poolSizeCount = std::size(sizes),
            .pPoolSizes = sizes};
        CHECK(vkCreateDescriptorPool(device, &pool_info, nullptr, &descriptor_pool));
        set_name(VK_OBJECT_TYPE_DESCRIPTOR_POOL, descriptor_pool, "descriptor pool");
        const VkDescriptorSetAllocateInfo set_info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
            .descriptorPool = descriptor_pool,
            .descriptorSetCount = 1,
            .pSetLayouts = &set_layout};
        CHECK(vkAllocateDescriptorSets(device, &set_info, &descriptor_set));
        set_name(VK_OBJECT_TYPE_DESCRIPTOR_SET, descriptor_set, "cube set");

        // The range is the size of one slice. Each bind adds a dynamic offset to choose the slice.
        const VkDescriptorBufferInfo slice{
            .buffer = uniform_buffer.handle, .offset = 0, .range = sizeof(Uniforms)};
        const VkDescriptorImageInfo sampled{
            .sampler = sampler, .imageView = texture.view, .imageLayout = shader_read.layout};
        const VkWriteDescriptorSet writes[] = {
            {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
             .dstSet = descriptor_set,
             .dstBinding = 0,
             .descriptorCount = 1,
             .descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC,
             .pBufferInfo = &slice},
            {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
             .dstSet = descriptor_set,
             .dstBinding = 1,
             .descriptorCount = 1,
             .descriptorType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
             .pImageInfo = &sampled},
        };
        vkUpdateDescriptorSets(device, std::size(writes), writes, 0, nullptr);
    }

    VkPipelineShaderStageCreateInfo create_shader_stage(const char* name,
                                                        VkShaderStageFlagBits stage,
                                                        std::span<const uint32_t> code) {
        const VkShaderModuleCreateInfo info{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                            .codeSize = code.size_bytes(),
                                            .pCode = code.data()};
        VkShaderModule shader = VK_NULL_HANDLE;
        CHECK(vkCreateShaderModule(device, &info, nullptr, &shader));
        set_name(VK_OBJECT_TYPE_SHADER_MODULE, shader, name);
        return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                .stage = stage,
                .module = shader,
                .pName = "main"};
    }

    // A pipeline holds the attachments' formats but not their size, so a resize needs no new one.
    // Call this again whenever you like: frames in flight go on using the old pipeline.
    void create_pipeline() {
        if (!swapchain.handle) return;  // The first `acquire` calls this, once it knows the format.
        const VkPipelineShaderStageCreateInfo stages[] = {
            create_shader_stage("cube.vert", VK_SHADER_STAGE_VERTEX_BIT, cube_vert),
            create_shader_stage("cube.frag", VK_SHADER_STAGE_FRAGMENT_BIT, cube_frag),
        };
        const VkVertexInputBindingDescription binding{
            .binding = 0, .stride = sizeof(Vertex), .inputRate = VK_VERTEX_INPUT_RATE_VERTEX};
        // The shader's location, the binding, the format and the offset.
        const VkVertexInputAttributeDescription attributes[] = {
            {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
            {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)},
            {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)},
        };
        const VkPipelineVertexInputStateCreateInfo vertex_input{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
            .vertexBindingDescriptionCount = 1,
            .pVertexBindingDescriptions = &binding,
            .vertexAttributeDescriptionCount = std::size(attributes),
            .pVertexAttributeDescriptions = attributes};
        const VkPipelineInputAssemblyStateCreateInfo assembly{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
            .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
        const VkPipelineViewportStateCreateInfo viewport{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
            .viewportCount = 1,
            .scissorCount = 1};
        const VkPipelineRasterizationStateCreateInfo rasterization{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
            .polygonMode = VK_POLYGON_MODE_FILL,
            .cullMode = VK_CULL_MODE_BACK_BIT,
            .frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE,
            .lineWidth = 1};
        const VkPipelineMultisampleStateCreateInfo multisample{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
            .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
        const VkPipelineDepthStencilStateCreateInfo depth{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
            .depthTestEnable = VK_TRUE,
            .depthWriteEnable = VK_TRUE,
            .depthCompareOp = VK_COMPARE_OP_LESS};
        const VkPipelineColorBlendAttachmentState opaque{
            .colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT |
                              VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT};
        const VkPipelineColorBlendStateCreateInfo blend{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
            .attachmentCount = 1,
            .pAttachments = &opaque};
        const VkDynamicState dynamic_states[] = {VK_DYNAMIC_STATE_VIEWPORT,
                                                 VK_DYNAMIC_STATE_SCISSOR};
        const VkPipelineDynamicStateCreateInfo dynamic{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
            .dynamicStateCount = std::size(dynamic_states),
            .pDynamicStates = dynamic_states};
        const VkPipelineRenderingCreateInfo formats{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
            .colorAttachmentCount = 1,
            .pColorAttachmentFormats = &swapchain.format,
            .depthAttachmentFormat = depth_format};
        const VkGraphicsPipelineCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
            .pNext = &formats,  // In place of a render pass.
            .stageCount = std::size(stages),
            .pStages = stages,
            .pVertexInputState = &vertex_input,
            .pInputAssemblyState = &assembly,
            .pViewportState = &viewport,
            .pRasterizationState = &rasterization,
            .pMultisampleState = &multisample,
            .pDepthStencilState = &depth,
            .pColorBlendState = &blend,
            .pDynamicState = &dynamic,
            .layout = pipeline_layout};
        VkPipeline created = VK_NULL_HANDLE;
        CHECK(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &created));
        destroy_later([this, old = pipeline] { vkDestroyPipeline(device, old, nullptr); });
        pipeline = created;
        set_name(VK_OBJECT_TYPE_PIPELINE, pipeline, "cube pipeline");

        // The GPU never uses a shader module, so these need no deletion queue.
        for (const VkPipelineShaderStageCreateInfo& stage : stages)
            vkDestroyShaderModule(device, stage.module, nullptr);
    }

    // An sRGB format converts the shader's linear colours for the display. Others look too dark.
    VkSurfaceFormatKHR choose_format() const {
        uint32_t count = 0;
        CHECK(vkGetPhysicalDeviceSurfaceFormatsKHR(gpu, surface, &count, nullptr));
        std::vector<VkSurfaceFormatKHR> offers(count);
        CHECK(vkGetPhysicalDeviceSurfaceFormatsKHR(gpu, surface, &count, offers.data()));
        for (uint32_t i = 0; i < count; ++i) {
            const bool is_srgb = offers[i].format == VK_FORMAT_B8G8R8A8_SRGB ||
                                 offers[i].format == VK_FORMAT_R8G8B8A8_SRGB;
            if (is_srgb && offers[i].colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR)
                return offers[i];
        }
        return offers.at(0);
    }

    // Not every surface can be opaque. The shader writes an alpha of 1, so any mode looks the same.
    VkCompositeAlphaFlagBitsKHR choose_alpha(const VkSurfaceCapabilitiesKHR& allowed) const {
        for (const VkCompositeAlphaFlagBitsKHR mode :
             {VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR,
              VK_COMPOSITE_ALPHA_POST_MULTIPLIED_BIT_KHR}) {
            if (allowed.supportedCompositeAlpha & mode) return mode;
        }
        return VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR;
    }

    // It creates the first swapchain too. While the window has no area, it returns false.
    bool recreate_swapchain(glm::uvec2 pixels) {
        // Frames in flight still use the old images, and presents may still use their semaphores.
        // This call is not promised to wait for presents, but core Vulkan has nothing better.
        CHECK(vkDeviceWaitIdle(device));

        // Query the surface only now: its size, its number of images and its format can change.
        const VkSurfaceFormatKHR format = choose_format();
        VkSurfaceCapabilitiesKHR allowed;
        CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu, surface, &allowed));
        VkExtent2D extent = allowed.currentExtent;
        if (extent.width == UINT32_MAX) {  // As on Wayland: the surface leaves the size to us.
            extent.width =
                glm::clamp(pixels.x, allowed.minImageExtent.width, allowed.maxImageExtent.width);
            extent.height =
                glm::clamp(pixels.y, allowed.minImageExtent.height, allowed.maxImageExtent.height);
        }
        if (pixels.x == 0 || pixels.y == 0 || extent.width == 0 || extent.height == 0) return false;
        const uint32_t most_images = allowed.maxImageCount ? allowed.maxImageCount : UINT32_MAX;

        const VkSwapchainCreateInfoKHR info{
            .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
            .surface = surface,
            .minImageCount = std::min(allowed.minImageCount + 1, most_images),
            .imageFormat = format.format,
            .imageColorSpace = format.colorSpace,
            .imageExtent = extent,
            .imageArrayLayers = 1,
            .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
            .imageSharingMode = VK_SHARING_MODE_EXCLUSIVE,
            .preTransform = allowed.currentTransform,
            .compositeAlpha = choose_alpha(allowed),
            .presentMode = VK_PRESENT_MODE_FIFO_KHR,  // The one mode that every driver has.
            .clipped = VK_TRUE,
            .oldSwapchain = swapchain.handle};  // The driver can reuse parts of the old one.
        VkSwapchainKHR created = VK_NULL_HANDLE;
        CHECK(vkCreateSwapchainKHR(device, &info, nullptr, &created));

        const bool has_new_format = format.format != swapchain.format;
        destroy_swapchain();
        // The assignment also resets `images` and `depth`, because it does not list them.
        swapchain = {.handle = created,
                     .format = format.format,
                     .extent = extent,
                     .window_pixels = pixels,
                     .needs_recreation = false};
        set_name(VK_OBJECT_TYPE_SWAPCHAIN_KHR, swapchain.handle, "swapchain");
        create_swapchain_images();
        if (has_new_format) create_pipeline();
        return true;
    }

    // The driver may create more images than we asked for, and their count may change each time.
    void create_swapchain_images() {
        uint32_t count = 0;
        CHECK(vkGetSwapchainImagesKHR(device, swapchain.handle, &count, nullptr));
        std::vector<VkImage> handles(count);
        CHECK(vkGetSwapchainImagesKHR(device, swapchain.handle, &count, handles.data()));
        swapchain.images.resize(count);
        for (uint32_t index = 0; index < count; ++index) {
            const std::string name = "swapchain image " + std::to_string(index);
            SwapchainImage& image = swapchain.images[index];
            image.index = index;
            image.handle = handles[index];
            image.view =
                create_view(name, image.handle, swapchain.format, VK_IMAGE_ASPECT_COLOR_BIT);
            image.render_finished = create_semaphore(name + " render finished");
        }
        swapchain.depth =
            create_image("depth", swapchain.extent, depth_format,
                         VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_IMAGE_ASPECT_DEPTH_BIT);
    }

    void destroy_swapchain() {
        destroy_image(swapchain.depth);
        for (const SwapchainImage& image : swapchain.images) {
            vkDestroySemaphore(device, image.render_finished, nullptr);
            vkDestroyImageView(device, image.view, nullptr);
        }
        vkDestroySwapchainKHR(device, swapchain.handle, nullptr);  // It destroys its images.
    }

    // This only sets a flag. The next `acquire` recreates the swapchain, as we hold no image then.
    void note_result(VkResult result, const char* call, int line) {
        if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_SUBOPTIMAL_KHR) {
            swapchain.needs_recreation = true;
        } else {
            check(result, call, line);
        }
    }

    // Gives no image if the swapchain was out of date, or if the window is minimised.
    std::optional<SwapchainImage> acquire(const Frame& frame) {
        // On Wayland a resize never makes the swapchain out of date, so look at the window too.
        glm::ivec2 pixels(0);
        const bool is_minimised = glfwGetWindowAttrib(window, GLFW_ICONIFIED);
        if (!is_minimised) glfwGetFramebufferSize(window, &pixels.x, &pixels.y);
        if (glm::uvec2(pixels) != swapchain.window_pixels) swapchain.needs_recreation = true;
        if (swapchain.needs_recreation && !recreate_swapchain(pixels)) {
            glfwWaitEventsTimeout(0.1);  // Sleep, so that a minimised window uses no CPU time.
            return std::nullopt;
        }

        uint32_t index = 0;
        const VkResult result = vkAcquireNextImageKHR(device, swapchain.handle, UINT64_MAX,
                                                      frame.image_acquired, VK_NULL_HANDLE, &index);
        note_result(result, "vkAcquireNextImageKHR", __LINE__);
        // Suboptimal is a success. The semaphore will signal, so this image must still be drawn.
        if (result == VK_ERROR_OUT_OF_DATE_KHR) return std::nullopt;
        return swapchain.images[index];
    }

    // Even an out-of-date present waits on the semaphore, and we then no longer own the image.
    void present(const SwapchainImage& image) {
        const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                    .waitSemaphoreCount = 1,
                                    .pWaitSemaphores = &image.render_finished,
                                    .swapchainCount = 1,
                                    .pSwapchains = &swapchain.handle,
                                    .pImageIndices = &image.index};
        note_result(vkQueuePresentKHR(queue, &info), "vkQueuePresentKHR", __LINE__);
    }

    void begin_commands(const Frame& frame) {
        const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                             .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
        CHECK(vkResetCommandPool(device, frame.command_pool, 0));
        CHECK(vkBeginCommandBuffer(frame.commands, &begin));
    }

    void begin_rendering(VkCommandBuffer commands, const SwapchainImage& image) {
        const VkRenderingAttachmentInfo color{
            .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = image.view,
            .imageLayout = color_write.layout,
            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
            .clearValue = {.color = {.float32 = {0.01F, 0.02F, 0.03F, 1}}}};
        const VkRenderingAttachmentInfo depth{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                              .imageView = swapchain.depth.view,
                                              .imageLayout = depth_test.layout,
                                              .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                              .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                              .clearValue = {.depthStencil = {.depth = 1}}};
        const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                   .renderArea = {.extent = swapchain.extent},
                                   .layerCount = 1,
                                   .colorAttachmentCount = 1,
                                   .pColorAttachments = &color,
                                   .pDepthAttachment = &depth};
        vkCmdBeginRendering(commands, &info);
        const VkViewport viewport{.width = static_cast<float>(swapchain.extent.width),
                                  .height = static_cast<float>(swapchain.extent.height),
                                  .maxDepth = 1};
        vkCmdSetViewport(commands, 0, 1, &viewport);
        vkCmdSetScissor(commands, 0, 1, &info.renderArea);
    }

    // This writes to the frame's slices, so call it only after the wait for the frame's fence.
    void draw_cubes(const Frame& frame, float seconds) {
        const VkPipelineBindPoint graphics = VK_PIPELINE_BIND_POINT_GRAPHICS;
        const VkDeviceSize start = 0;
        vkCmdBindPipeline(frame.commands, graphics, pipeline);
        vkCmdBindVertexBuffers(frame.commands, 0, 1, &vertex_buffer.handle, &start);
        for (uint32_t cube = 0; cube < cube_count; ++cube) {
            const auto offset = static_cast<uint32_t>(frame.offset + cube * stride_bytes);
            const Uniforms uniforms = animate(cube, seconds, swapchain.extent);
            write_buffer(uniform_buffer, offset, &uniforms, sizeof(uniforms));
            vkCmdBindDescriptorSets(frame.commands, graphics, pipeline_layout, 0, 1,
                                    &descriptor_set, 1, &offset);
            vkCmdDraw(frame.commands, static_cast<uint32_t>(vertices.size()), 1, 0, 0);
        }
    }

    void record(const Frame& frame, const SwapchainImage& image) {
        begin_commands(frame);
        // The submit waits for the image at this stage, so the layout transition waits for it too.
        const Use acquired{color_output, VK_ACCESS_2_NONE, VK_IMAGE_LAYOUT_UNDEFINED};
        barrier(frame.commands, image.handle, acquired, color_write);
        // All frames share one depth image, so wait for the previous frame's depth writes.
        const Use previous_frame{depth_test.stages, VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
                                 VK_IMAGE_LAYOUT_UNDEFINED};
        barrier(frame.commands, swapchain.depth.handle, previous_frame, depth_test,
                VK_IMAGE_ASPECT_DEPTH_BIT);

        begin_rendering(frame.commands, image);
        draw_cubes(frame, static_cast<float>(glfwGetTime()));
        vkCmdEndRendering(frame.commands);

        // The submit signals at this stage, so the present waits for the layout transition too.
        const Use presented{color_output, VK_ACCESS_2_NONE, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR};
        barrier(frame.commands, image.handle, color_write, presented);
        CHECK(vkEndCommandBuffer(frame.commands));
    }

    void submit(Frame& frame, const SwapchainImage& image) {
        // Only the stage that writes colour needs the swapchain image, so only that stage waits for
        // the semaphore. Earlier stages, such as the vertex shader, may start sooner.
        const VkSemaphoreSubmitInfo wait{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                         .semaphore = frame.image_acquired,
                                         .stageMask = color_output};
        const VkCommandBufferSubmitInfo commands{
            .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, .commandBuffer = frame.commands};
        const VkSemaphoreSubmitInfo signal{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                           .semaphore = image.render_finished,
                                           .stageMask = color_output};
        const VkSubmitInfo2 info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                                 .waitSemaphoreInfoCount = 1,
                                 .pWaitSemaphoreInfos = &wait,
                                 .commandBufferInfoCount = 1,
                                 .pCommandBufferInfos = &commands,
                                 .signalSemaphoreInfoCount = 1,
                                 .pSignalSemaphoreInfos = &signal};
        // Reset the fence only now, when the submit is certain. If we reset it and then skipped the
        // submit, nothing would signal it, and the next wait for it would never return.
        CHECK(vkResetFences(device, 1, &frame.finished));
        CHECK(vkQueueSubmit2(queue, 1, &info, frame.finished));
        frame.number = ++frames_submitted;
    }

public:
    void set_up(bool validate) {
        create_window();
        create_instance(validate);
        choose_gpu();
        create_device();
        for (uint32_t i = 0; i < frames_in_flight; ++i) {
            create_frame(frames[i], "frames[" + std::to_string(i) + "]");
        }
        create_mesh();
        create_texture();
        create_sampler();
        create_uniform_storage();
        create_layouts();
        create_descriptor_set();
        // The first `acquire` creates the swapchain, and then the pipeline, which needs its format.
    }

    void run(uint64_t frame_limit) {
        while (frames_submitted < frame_limit && !glfwWindowShouldClose(window)) {
            Frame& frame = frames[frames_submitted % frames_in_flight];
            CHECK(vkWaitForFences(device, 1, &frame.finished, VK_TRUE, UINT64_MAX));
            deletion_queue.destroy_unused(frame.number);

            // Reading input after the wait gives the frame the newest input. On Windows, this
            // call does not return while the user drags or resizes the window, so the picture
            // stops. A function given to glfwSetWindowRefreshCallback can draw during a resize.
            glfwPollEvents();
            if (glfwGetKey(window, GLFW_KEY_ESCAPE) == GLFW_PRESS) return;

            const std::optional<SwapchainImage> image = acquire(frame);
            if (!image) continue;  // There is nothing to draw into. Try this frame again.

            record(frame, *image);
            submit(frame, *image);
            present(*image);
        }
    }

    void shut_down() {
        CHECK(vkDeviceWaitIdle(device));  // The GPU must finish before we destroy what it uses.
        deletion_queue.destroy_unused(UINT64_MAX);
        vkDestroyPipeline(device, pipeline, nullptr);
        vkDestroyPipelineLayout(device, pipeline_layout, nullptr);
        vkDestroyDescriptorPool(device, descriptor_pool, nullptr);  // It frees its sets.
        vkDestroyDescriptorSetLayout(device, set_layout, nullptr);
        destroy_buffer(uniform_buffer);
        vkDestroySampler(device, sampler, nullptr);
        destroy_image(texture);
        destroy_buffer(vertex_buffer);
        for (const Frame& frame : frames) destroy_frame(frame);
        destroy_swapchain();
        vkDestroyDevice(device, nullptr);

        const auto vkDestroyDebugUtilsMessengerEXT =
            reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(
                vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"));
        vkDestroySurfaceKHR(instance, surface, nullptr);
        vkDestroyDebugUtilsMessengerEXT(instance, messenger, nullptr);
        vkDestroyInstance(instance, nullptr);
        glfwTerminate();  // It destroys the window too.
    }

    // A failed call leaves its output undefined, so it is not safe to destroy our handles then.
    // The end of the process frees them all.
    void wait_after_error() {
        if (queue) vkDeviceWaitIdle(device);
    }
};

// Zero unless the whole text is a number.
uint64_t parse_count(std::string_view text) {
    uint64_t count = 0;
    const char* end = text.data() + text.size();
    const char* first_unread = std::from_chars(text.data(), end, count).ptr;
    return first_unread == end ? count : 0;
}

int main(int argc, char** argv) {
    constexpr const char* usage = "Usage: %s [--no-validate] [--frames N], with N from 1\n";
    bool validate = true;
    uint64_t frame_limit = UINT64_MAX;
    for (int i = 1; i < argc; ++i) {
        const std::string_view flag = argv[i];
        if (flag == "--no-validate") {
            validate = false;
        } else if (flag == "--frames" && i + 1 < argc && parse_count(argv[i + 1]) > 0) {
            frame_limit = parse_count(argv[++i]);
        } else if (flag == "--help") {
            std::printf(usage, argv[0]);
            return 0;
        } else {
            std::fprintf(stderr, usage, argv[0]);
            return 2;
        }
    }

    int exit_code = 0;
    Chapter chapter;
    try {
        chapter.set_up(validate);
        chapter.run(frame_limit);
        chapter.shut_down();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "error: %s.\n", error.what());
        chapter.wait_after_error();
        exit_code = 1;
    }
    return validation_errors > 0 ? 3 : exit_code;
}
