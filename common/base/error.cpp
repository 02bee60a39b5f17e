#include "fif/error.hpp"

#include <fmt/format.h>

#include <string_view>

namespace fif {
namespace {

struct Explanation {
    VkResult result;
    const char* name;
    const char* advice;
};

#define RESULT(result) result, #result
constexpr Explanation explanations[] = {
    {RESULT(VK_ERROR_OUT_OF_HOST_MEMORY), "The computer is out of memory. Close other programs."},
    {RESULT(VK_ERROR_OUT_OF_DEVICE_MEMORY),
     "The GPU is out of memory. Try a smaller size, a smaller texture or fewer objects."},
    {RESULT(VK_ERROR_DEVICE_LOST),
     "The device was lost: the GPU hung, was reset or was removed. Try --validate --guard, or a "
     "lower --gpu-load."},
    {RESULT(VK_ERROR_SURFACE_LOST_KHR),
     "The window's surface was lost. Start again, or use --headless."},
    {RESULT(VK_ERROR_OUT_OF_POOL_MEMORY),
     "The descriptor pool is too small. Make it large enough for all sets and their descriptors."},
    {RESULT(VK_ERROR_INCOMPATIBLE_DRIVER),
     "No Vulkan driver was found. Install your GPU's driver, or Mesa's software driver "
     "(mesa-vulkan-drivers on Debian and Ubuntu)."},
    {RESULT(VK_ERROR_INITIALIZATION_FAILED),
     "The driver or a layer could not start. See whether vulkaninfo works."},
    {RESULT(VK_ERROR_MEMORY_MAP_FAILED), "The memory could not be mapped. Try fewer objects."},
    {RESULT(VK_ERROR_LAYER_NOT_PRESENT),
     "A layer did not load. Set VK_LOADER_DEBUG=layer to see why."},
    {RESULT(VK_ERROR_EXTENSION_NOT_PRESENT), "Update the driver, or choose another --gpu."},
    {RESULT(VK_ERROR_FEATURE_NOT_PRESENT), "Update the driver, or choose another --gpu."},
    {RESULT(VK_ERROR_OUT_OF_DATE_KHR), "The window changed during this call. Start again."},
    {RESULT(VK_TIMEOUT), "The wait ended before the GPU had finished. Try --guard."},
};
#undef RESULT

}  // namespace

void fail_call(VkResult result, const char* call, const char* file, int line) {
    std::string name = fmt::format("VkResult {}", static_cast<int>(result));
    const char* advice = "Try --validate, which may report the cause.";
    for (const Explanation& explanation : explanations) {
        if (explanation.result != result) continue;
        name = explanation.name;
        advice = explanation.advice;
    }
    const std::string_view text = call;
    const std::string_view path = file;
    throw Error(fmt::format("{} failed with {} ({}:{}).\n{}", text.substr(0, text.find('(')), name,
                            path.substr(path.find_last_of("/\\") + 1), line, advice));
}

}  // namespace fif
