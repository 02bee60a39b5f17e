#include "layer/instance.hpp"

#include <utility>

#include "core/output.hpp"
#include "core/text.hpp"
#include "layer/loader/listener.hpp"

namespace fif::guard {
namespace {
// Of a finding, as a messenger gets it.
constexpr auto finding_severity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
constexpr auto finding_type = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT;
}  // namespace

Instance::Instance(VkInstance instance, PFN_vkGetInstanceProcAddr next_get, Settings chosen)
    : handle(instance),
      next([=](const char* name) { return next_get(instance, name); }),
      settings(std::move(chosen)),
      report([this](const std::string& finding_id,
                    const std::string& message) { emit(finding_id, message); },
             publish_to_launcher()) {
    report.count([](Tally& tally) { tally.instances = 1; });
}

std::optional<Fault> Instance::count_call(std::string_view call) {
    if (repeats_surface_answer && call.starts_with("vkGetPhysicalDeviceSurfaceCapabilities")) {
        return std::nullopt;
    }
    std::unique_lock lock(mutex_);
    const Injection* injection = settings.injection_for(call, ++call_counts_[call]);
    lock.unlock();
    if (!injection) return std::nullopt;
    report.injected(injection->spelling);
    return injection->fault;
}

void Instance::add_window(Id surface, Id native_handle) {
    const std::lock_guard lock(mutex_);
    windows_[surface] = native_handle;
}

Id Instance::window_of(Id surface) {
    const std::lock_guard lock(mutex_);
    return value_or_empty(windows_, surface);
}

void Instance::finish_report() {
    deliver();
    report.count([](Tally& tally) { tally.ended_instances = 1; });
    const Tally tally = report.summarise();
    if (environment_value(launcher_variable).empty()) print_message(tally.verdict(settings));
}

std::optional<std::uint32_t> Instance::next_image_count(const VkSurfaceCapabilitiesKHR& real) {
    const auto& counts = settings.image_counts;
    if (counts.empty()) return std::nullopt;
    const std::uint32_t count = counts[swapchains_created % counts.size()];
    if (real.maxImageCount == 0 || count <= real.maxImageCount) return count;
    report.note(text("the surface allows at most ", real.maxImageCount, " images, not ", count));
    return real.maxImageCount;
}

void Instance::add_messenger(Id messenger, const VkDebugUtilsMessengerCreateInfoEXT& info) {
    if (!(info.messageSeverity & finding_severity) || !(info.messageType & finding_type) ||
        info.pfnUserCallback == listener_callback) {
        return;
    }
    const std::lock_guard lock(mutex_);
    messengers_[messenger] = info;
    ++program_messengers;
}

void Instance::remove_messenger(Id messenger) {
    const std::lock_guard lock(mutex_);
    program_messengers -= messengers_.erase(messenger);
}

void Instance::forget_messengers() {
    const std::lock_guard lock(mutex_);
    messengers_.clear();
}

void Instance::emit(const std::string& finding_id, const std::string& message) {
    if (finding_id.empty()) return print_message(message);
    log_finding(settings.log_path, finding_id);
    const std::lock_guard lock(mutex_);
    if (messengers_.empty()) return print_message(message);
    findings_.emplace_back(finding_id, message);
    has_findings_ = true;
}

void Instance::deliver() {
    std::unique_lock lock(mutex_);
    const auto messengers = messengers_;
    const auto findings = std::exchange(findings_, {});
    has_findings_ = false;
    lock.unlock();
    for (const auto& [finding_id, message] : findings) {
        if (messengers.empty()) print_message(message);
        if (!messengers.empty() && !environment_value(launcher_variable).empty()) {
            report.note(
                text("the program's debug messenger receives the full text of each ", finding_id));
        }
        const std::string id_name = "FIF-guard-" + finding_id;
        const VkDebugUtilsMessengerCallbackDataEXT data{
            .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
            .pMessageIdName = id_name.c_str(),
            .pMessage = message.c_str()};
        for (const auto& [messenger, info] : messengers) {
            info.pfnUserCallback(finding_severity, finding_type, &data, info.pUserData);
        }
    }
}

Instance& instance_of(const void* handle) {
    return Registry<Instance>::get().at(handle);
}

}  // namespace fif::guard
