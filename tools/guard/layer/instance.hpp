// The layer's state for one VkInstance: its settings, its report and its counts of calls.
#pragma once

#include <atomic>
#include <map>
#include <optional>

#include "core/report.hpp"
#include "core/settings.hpp"
#include "layer/next_layer.hpp"
#include "layer/registry.hpp"
#include "layer/simulate/stress_script.hpp"

namespace fif::guard {

class Instance {
public:
    Instance(VkInstance instance, PFN_vkGetInstanceProcAddr next_get, Settings chosen);

    /// Counts a call, and gives the fault that is due.
    std::optional<Fault> count_call(std::string_view call);

    /// How many images the next swapchain is to have, if that was chosen.
    std::optional<std::uint32_t> next_image_count(const VkSurfaceCapabilitiesKHR& real);

    void add_window(Id surface, Id native_handle);
    /// Zero for a surface whose window the guard cannot change.
    Id window_of(Id surface);

    /// Ends the report, with the verdict unless the launcher gives that.
    void finish_report();

    /// Hands the new findings to the program's messengers, or prints them. A messenger may do
    /// anything, even exit, so no lock may be held.
    void deliver_findings() {
        if (has_findings_) deliver();
    }
    /// At exit, when what they use may be gone.
    void forget_messengers();
    void add_messenger(Id messenger, const VkDebugUtilsMessengerCreateInfoEXT& info);
    void remove_messenger(Id messenger);

    const VkInstance handle;
    const NextLayer<Instance> next;
    const Settings settings;
    Report report;
    StressScript script{report};

    std::atomic<std::uint64_t> surface_queries = 0;
    std::atomic<std::uint64_t> swapchains_created = 0;
    std::atomic<Extent> reported_extent = Extent::real;  // By the last surface query.
    /// Once a surface has been given a size, that answer stands until the next swapchain or
    /// present, and more queries are not counted. Validation asks again inside
    /// vkCreateSwapchainKHR, and it has to hear what the program heard.
    std::atomic<bool> repeats_surface_answer = false;

private:
    void emit(const std::string& finding_id, const std::string& message);
    void deliver();

    std::mutex mutex_;
    std::map<std::string_view, std::uint64_t> call_counts_;
    std::map<Id, VkDebugUtilsMessengerCreateInfoEXT> messengers_;
    std::vector<std::pair<std::string, std::string>> findings_;  // IDs and messages, to deliver.
    std::atomic<bool> has_findings_ = false;
    ById<Id> windows_;  // By surface.
};

/// A layer's settings from vk_layer_settings.txt, where its keys have this prefix, or else from
/// VK_EXT_layer_settings in the chain of vkCreateInstance. Throws `BadSetting`.
StoredSettings read_stored_settings(const void* chain, std::string_view layer,
                                    std::string_view prefix);

/// From a VkInstance or a VkPhysicalDevice.
Instance& instance_of(const void* handle);

}  // namespace fif::guard
