// Surfaces: their windows, and the extent, the number of images and the modes that they seem to
// allow.
#include "layer/hooks.hpp"

namespace fif::guard {
namespace {

void simulate_surface(Instance& instance, VkPhysicalDevice physical_device,
                      VkSurfaceCapabilitiesKHR& surface) {
    const Settings& settings = instance.settings;
    if (!instance.repeats_surface_answer) {
        const bool due = settings.extent_when.includes(++instance.surface_queries);
        instance.reported_extent = due ? settings.extent : Extent::real;
    }
    const Extent extent = instance.reported_extent;
    instance.repeats_surface_answer = extent != Extent::zero;

    if (extent == settings.extent && extent != Extent::real) {
        instance.report.injected(settings.extent_spelling);
    }
    if (extent == Extent::zero) {  // A minimised window on Windows.
        surface.currentExtent = surface.minImageExtent = surface.maxImageExtent = {0, 0};
    } else if (extent == Extent::undefined) {  // Wayland, where the swapchain sizes the window.
        VkPhysicalDeviceProperties properties;
        FIF_NEXT(instance, vkGetPhysicalDeviceProperties)(physical_device, &properties);
        const std::uint32_t largest = properties.limits.maxImageDimension2D;
        surface.currentExtent = {UINT32_MAX, UINT32_MAX};
        surface.minImageExtent = {1, 1};
        surface.maxImageExtent = {largest, largest};
    }
    if (const auto count = instance.next_image_count(surface)) {
        surface.minImageCount = surface.maxImageCount = *count;
    }
}

VkResult get_capabilities(Call call, Instance& instance, VkPhysicalDevice physical_device,
                          VkSurfaceKHR surface, VkSurfaceCapabilitiesKHR* allowed) {
    const VkResult result = call.pass(physical_device, surface, allowed);
    if (result == VK_SUCCESS) simulate_surface(instance, physical_device, *allowed);
    return result;
}

VkResult get_capabilities2(Call call, Instance& instance, VkPhysicalDevice physical_device,
                           const VkPhysicalDeviceSurfaceInfo2KHR* info,
                           VkSurfaceCapabilities2KHR* allowed) {
    const VkResult result = call.pass(physical_device, info, allowed);
    if (result == VK_SUCCESS) {
        simulate_surface(instance, physical_device, allowed->surfaceCapabilities);
    }
    return result;
}

// Mailbox needs a third image to replace. Programs ask just once, so any count of 2 rules it out.
template <class Surface>
VkResult get_present_modes(Call call, Instance& instance, VkPhysicalDevice physical_device,
                           Surface surface, std::uint32_t* count, VkPresentModeKHR* out) {
    const auto& counts = instance.settings.image_counts;
    if (std::count(counts.begin(), counts.end(), 2U) == 0) {
        return call.pass(physical_device, surface, count, out);
    }
    VkPresentModeKHR modes[32];
    std::uint32_t real_count = std::size(modes);
    const VkResult result = call.pass(physical_device, surface, &real_count, +modes);
    if (result < 0) return result;
    const auto* end = std::remove(modes, modes + real_count, VK_PRESENT_MODE_MAILBOX_KHR);
    return enumerate(end - modes, count, out, [&](auto i, auto& mode) { mode = modes[i]; });
}

// The create infos of Xlib, XCB and Win32 surfaces differ only in the type of their window.
template <class NativeWindow>
struct SurfaceInfo {
    VkStructureType type;
    const void* next;
    VkFlags flags;
    void* display;
    NativeWindow window;
};

template <class NativeWindow>
VkResult create_surface(Call call, Instance& instance, VkInstance handle,
                        const SurfaceInfo<NativeWindow>* info,
                        const VkAllocationCallbacks* allocator, VkSurfaceKHR* surface) {
    const VkResult result = call.pass(handle, info, allocator, surface);
    if (result == VK_SUCCESS) instance.add_window(id(*surface), id(info->window));
    return result;
}

const Hooks surface_hooks{
    instead<create_surface<unsigned long>, "vkCreateXlibSurfaceKHR">(),
    instead<create_surface<std::uint32_t>, "vkCreateXcbSurfaceKHR">(),
    instead<create_surface<void*>, "vkCreateWin32SurfaceKHR">(),
    instead<get_capabilities, "vkGetPhysicalDeviceSurfaceCapabilitiesKHR">(),
    instead<get_capabilities2, "vkGetPhysicalDeviceSurfaceCapabilities2KHR">(),
    instead<get_present_modes<VkSurfaceKHR>, "vkGetPhysicalDeviceSurfacePresentModesKHR">(),
    instead<get_present_modes<const void*>, "vkGetPhysicalDeviceSurfacePresentModes2EXT">()};

}  // namespace
}  // namespace fif::guard
