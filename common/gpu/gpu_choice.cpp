#include "gpu/gpu_choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cctype>

#include "fif/error.hpp"
#include "gpu/features.hpp"
#include "gpu/instance.hpp"

namespace fif {
namespace {

struct Kind {
    const char* name;
    int rank;
};

Kind kind_of(const Gpu& gpu) {
    constexpr Kind by_type[] = {
        {"other", 1}, {"integrated", 3}, {"discrete", 4}, {"virtual", 2}, {"software", 0}};
    return by_type[gpu.type <= VK_PHYSICAL_DEVICE_TYPE_CPU ? gpu.type : 0];
}

// Why the GPU cannot be used, or "" if it can. Every feature of our own is part of 1.3.
std::string objection_to(const Gpu& gpu) {
    if (gpu.api_version < VK_API_VERSION_1_3) return "it needs a driver for Vulkan 1.3";
    if (!gpu.graphics_family) return "it has no graphics queue";
    if (!gpu.present_family) return "it cannot present to this window";
    return gpu.lacks.empty() ? "" : fmt::format("it lacks {}", fmt::join(gpu.lacks, ", "));
}

// A number below 100 is an index. "4090" is part of a name.
bool matches(const std::vector<Gpu>& gpus, size_t index, const std::string& wanted) {
    for (size_t other = 0; other < 100; ++other) {
        if (wanted == std::to_string(other)) return other == index;
    }
    const std::string& name = gpus[index].name;
    const auto same = [](unsigned char a, unsigned char b) {
        return std::tolower(a) == std::tolower(b);
    };
    return wanted.empty() ||
           std::search(name.begin(), name.end(), wanted.begin(), wanted.end(), same) != name.end();
}

// It is no use to recommend Mesa's software driver if that is here, and lacks what is needed.
const char* advice_for(const std::vector<Gpu>& gpus) {
    const auto is_lacking_lavapipe = [](const Gpu& gpu) {
        return gpu.name.starts_with("llvmpipe") && !gpu.lacks.empty();
    };
    if (std::ranges::any_of(gpus, is_lacking_lavapipe)) {
        return "Choose a usable one with --gpu, update your driver, or try SwiftShader, the "
               "software driver that comes with Chromium and Chrome. To pick it, set "
               "VK_ICD_FILENAMES to its manifest (on Debian: "
               "/usr/lib/chromium/vk_swiftshader_icd.json).";
    }
    return "Choose a usable one with --gpu, update your driver, or install Mesa's software driver "
           "(mesa-vulkan-drivers on Debian and Ubuntu).";
}

}  // namespace

void Gpu::find_second_queue(const std::vector<VkQueueFamilyProperties>& families,
                            VkQueueFlags needs) {
    int fewest = INT32_MAX;
    for (uint32_t family = 0; family < families.size(); ++family) {
        VkQueueFlags can = families[family].queueFlags;
        // Such a family can always copy, and need not say so.
        if (can & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT)) can |= VK_QUEUE_TRANSFER_BIT;
        const uint32_t taken = family == graphics_family || family == present_family ? 1 : 0;
        if ((can & needs) != needs || families[family].queueCount <= taken) continue;
        if (std::popcount(can) < fewest) second_queue = {family, taken};
        fewest = std::min(fewest, std::popcount(can));
    }
}

std::vector<Gpu> find_gpus(VkInstance instance, VkSurfaceKHR surface, const Abilities& abilities) {
    std::vector<Gpu> gpus;
    for (auto* handle : FIF_ENUMERATE(VkPhysicalDevice, vkEnumeratePhysicalDevices, instance)) {
        VkPhysicalDeviceProperties properties;
        vkGetPhysicalDeviceProperties(handle, &properties);
        Gpu& gpu = gpus.emplace_back(
            Gpu{handle, properties.deviceName, properties.deviceType, properties.apiVersion});
        const std::vector<VkQueueFamilyProperties> families = queue_families(handle);
        for (uint32_t index = 0; index < families.size(); ++index) {
            VkBool32 presents = VK_TRUE;
            if (surface != VK_NULL_HANDLE) {
                FIF_CHECK(vkGetPhysicalDeviceSurfaceSupportKHR(handle, index, surface, &presents));
            }
            // Vulkan lets a family draw and not compute, but a frame may have to do both.
            const VkQueueFlags both = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
            const bool draws = (families[index].queueFlags & both) == both;
            gpu.consider_family(index, draws, presents != 0);
        }
        if (gpu.api_version < VK_API_VERSION_1_3) continue;

        gpu.lacks = missing_features(abilities.features, handle);
        const auto offered = FIF_ENUMERATE(VkExtensionProperties,
                                           vkEnumerateDeviceExtensionProperties, handle, nullptr);
        for (const char* name : abilities.extensions) {
            if (!has_extension(offered, name)) gpu.lacks.push_back(name);
        }
        if (abilities.second_queue == 0) continue;
        gpu.find_second_queue(families, abilities.second_queue);
        if (!gpu.second_queue && !abilities.second_queue_optional) {
            gpu.lacks.push_back("a second queue");
        }
    }
    return gpus;
}

Gpu choose_gpu(const std::vector<Gpu>& gpus, const std::string& wanted) {
    const Gpu* best = nullptr;
    for (size_t index = 0; index < gpus.size(); ++index) {
        const Gpu& gpu = gpus[index];
        if (!matches(gpus, index, wanted) || !objection_to(gpu).empty()) continue;
        if (!best || kind_of(gpu).rank > kind_of(*best).rank) best = &gpu;
    }
    if (best) return *best;
    throw Error(fmt::format("No suitable GPU{}.\n{}{}",
                            wanted.empty() ? "" : " matches --gpu " + wanted, list_gpus(gpus),
                            advice_for(gpus)));
}

std::string list_gpus(const std::vector<Gpu>& gpus) {
    std::string list = gpus.empty() ? "  The driver reports no GPU.\n" : "";
    for (size_t index = 0; index < gpus.size(); ++index) {
        const Gpu& gpu = gpus[index];
        const std::string objection = objection_to(gpu);
        list += fmt::format("  {}: {} ({}, Vulkan {}.{}): {}\n", index, gpu.name, kind_of(gpu).name,
                            VK_API_VERSION_MAJOR(gpu.api_version),
                            VK_API_VERSION_MINOR(gpu.api_version),
                            objection.empty() ? "usable" : objection);
    }
    return list;
}

std::vector<VkQueueFamilyProperties> queue_families(VkPhysicalDevice gpu) {
    uint32_t count = 0;
    vkGetPhysicalDeviceQueueFamilyProperties(gpu, &count, nullptr);
    std::vector<VkQueueFamilyProperties> families(count);
    vkGetPhysicalDeviceQueueFamilyProperties(gpu, &count, families.data());
    return families;
}

}  // namespace fif
