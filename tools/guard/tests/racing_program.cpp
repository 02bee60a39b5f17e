// racing_program right|wrong|killed|faulty|probing|messenger|unordered [MIB]
// Copies from a mapped buffer in each of 8 frames, and ends without destroying anything.
// The wrong one writes before its wait. The faulty one does too, and then crashes by itself.
// `probing` writes early, and recovers from a fault of its own in each frame. `messenger` prints
// the first error and exits. `unordered` writes nothing early, but copies twice with no barrier.
// Built WITH_WORKER, it also writes early from a thread that blocks all signals.
#include <sys/mman.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

#include <csetjmp>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string_view>
#include <thread>

namespace {

VkDevice device;

void require(VkResult result) {
    if (result != VK_SUCCESS) std::exit(1);
}

VkBuffer make_buffer(VkDeviceSize size, void** data) {
    const VkBufferCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = size,
        .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    const VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, size};
    VkBuffer buffer{};
    VkDeviceMemory memory{};
    require(vkCreateBuffer(device, &info, nullptr, &buffer));
    require(vkAllocateMemory(device, &allocation, nullptr, &memory));
    require(vkBindBufferMemory(device, buffer, memory, 0));
    if (data) require(vkMapMemory(device, memory, 0, size, 0, data));
    return buffer;
}

VkBool32 print_and_exit(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                        const VkDebugUtilsMessengerCallbackDataEXT* data, void*) {
    std::puts(data->pMessage);
    std::exit(7);
}

void add_messenger(VkInstance instance) {
    const VkDebugUtilsMessengerCreateInfoEXT info{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = print_and_exit};
    const auto create = reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"));
    VkDebugUtilsMessengerEXT messenger{};
    require(create(instance, &info, nullptr, &messenger));
}

void make_device(bool with_messenger) {
    const char* const extension = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    const VkInstanceCreateInfo instance_info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                             .enabledExtensionCount = 1,
                                             .ppEnabledExtensionNames = &extension};
    static VkInstance instance;
    require(vkCreateInstance(&instance_info, nullptr, &instance));
    if (with_messenger) add_messenger(instance);
    VkPhysicalDevice gpus[16];
    uint32_t count = 16;
    require(vkEnumeratePhysicalDevices(instance, &count, gpus));
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{
        VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
    const VkDeviceCreateInfo info{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, nullptr, 0, 1, &queue};
    require(vkCreateDevice(gpus[count - 1], &info, nullptr, &device));  // Software comes last.
}

VkCommandBuffer record_copy(VkBuffer source, VkBuffer target, VkDeviceSize size, int copies) {
    const VkCommandPoolCreateInfo pool{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                     .commandBufferCount = 1};
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    const VkBufferCopy region{.size = size};
    VkCommandBuffer commands{};
    require(vkCreateCommandPool(device, &pool, nullptr, &info.commandPool));
    require(vkAllocateCommandBuffers(device, &info, &commands));
    require(vkBeginCommandBuffer(commands, &begin));
    for (int i = 0; i < copies; ++i) vkCmdCopyBuffer(commands, source, target, 1, &region);
    require(vkEndCommandBuffer(commands));
    return commands;
}

#ifdef WITH_WORKER
void write_with_signals_blocked(volatile char* byte, char value) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    *byte = value;
}
#endif

std::jmp_buf before_probe;

// Its handler leaves with a jump that does not restore the signal mask.
void probe_forbidden_page() {
    void* const page = mmap(nullptr, 1, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (_setjmp(before_probe) == 0) *static_cast<volatile char*>(page) = 1;
}

void on_fault(int) {
    constexpr std::string_view words = "the program's own handler\n";
    _exit(write(STDOUT_FILENO, words.data(), words.size()) > 0 ? 7 : 1);
}

}  // namespace

// It leaks on purpose.
extern "C" int __lsan_is_turned_off() {  // NOLINT(readability-identifier-naming)
    return 1;
}

int main(int argc, char** argv) {
    const std::string_view kind = argv[1];
    const VkDeviceSize size = argc > 2 ? VkDeviceSize(std::atoi(argv[2])) << 20 : 64;
    if (kind == "faulty") std::signal(SIGSEGV, on_fault);
    if (kind == "probing") {
        struct sigaction action {};
        action.sa_handler = [](int) { _longjmp(before_probe, 1); };
        action.sa_flags = SA_NODEFER;
        sigaction(SIGSEGV, &action, nullptr);
    }
    make_device(kind == "messenger");
    void* data = nullptr;
    const VkBuffer source = make_buffer(size + 64, &data);
    const VkCommandBuffer commands =
        record_copy(source, make_buffer(size, nullptr), size, kind == "unordered" ? 2 : 1);
    auto* const bytes = static_cast<volatile char*>(data);

    VkQueue queue{};
    vkGetDeviceQueue(device, 0, 0, &queue);
    const VkFenceCreateInfo fence_info{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence{};
    require(vkCreateFence(device, &fence_info, nullptr, &fence));
    for (char frame = 1; frame <= 8; ++frame) {
        const VkSubmitInfo submit{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                  .commandBufferCount = 1,
                                  .pCommandBuffers = &commands};
        bytes[0] = frame;
        require(vkQueueSubmit(queue, 1, &submit, fence));
        bytes[size] = frame;  // Next to what is read.
        if (kind == "killed") std::raise(SIGKILL);
        if (kind == "faulty" && frame == 2) {
            *static_cast<volatile char*>(
                mmap(nullptr, 1, PROT_READ, MAP_PRIVATE | MAP_ANON, -1, 0)) = 1;
        }
        if (kind == "probing") probe_forbidden_page();
#ifdef WITH_WORKER
        std::thread(write_with_signals_blocked, bytes + 8, frame).join();
#endif
        if (kind != "right" && kind != "unordered") bytes[8] = frame;  // The racing write.
        require(vkWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX));
        require(vkResetFences(device, 1, &fence));
    }
}
