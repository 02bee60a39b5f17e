#include "layer/device.hpp"

#include "core/text.hpp"

namespace fif::guard {
namespace {

// Null for the types that no finding mentions.
const char* noun(VkObjectType type) {
    switch (type) {
        case VK_OBJECT_TYPE_BUFFER: return "buffer";
        case VK_OBJECT_TYPE_COMMAND_BUFFER: return "command buffer";
        case VK_OBJECT_TYPE_DESCRIPTOR_POOL: return "descriptor pool";
        case VK_OBJECT_TYPE_FENCE: return "fence";
        case VK_OBJECT_TYPE_SEMAPHORE: return "semaphore";
        default: return nullptr;
    }
}

std::string describe(const Device& device, CoveringWait wait) {
    if (wait.fence != 0) return "wait for " + device.label(VK_OBJECT_TYPE_FENCE, wait.fence);
    if (wait.timeline.semaphore != 0) {
        return text("wait for ", device.label(VK_OBJECT_TYPE_SEMAPHORE, wait.timeline.semaphore),
                    " to reach ", wait.timeline.value);
    }
    return "wait for that submit. To allow that, make it signal a fence or a timeline semaphore";
}

}  // namespace

Device::Device(Instance& parent, VkPhysicalDevice physical, VkDevice device, GetCall get)
    : instance(parent),
      physical_device(physical),
      handle(device),
      next(std::move(get)),
      memory_types(parent, physical),
      watch(completion, parent.report, parent.settings,
            [this](CoveringWait wait) { return describe(*this, wait); }) {}

std::unique_lock<std::mutex> Device::enter(const char* call) {
    std::unique_lock lock(mutex);
    watch.enter(call);
    return lock;
}

void Device::set_name(VkObjectType type, Id object, const char* name) {
    if (!noun(type)) return;
    names[{type, object}] = name ? name : "";
    if (type != VK_OBJECT_TYPE_BUFFER) return;
    if (const auto buffer = value_or_empty(buffers, object)) buffer->label = label(type, object);
}

std::string Device::label(VkObjectType type, Id object) const {
    const std::string name = value_or_empty(names, {type, object});
    return name.empty() ? text(noun(type), " 0x", std::hex, object)
                        : text(noun(type), " \"", name, '"');
}

void Device::stop_checks(const std::string& reason) {
    sees_every_signal = false;
    watch.stop(reason);
    reads.stop(reason);
}

void Device::report_stale_swapchain() {
    instance.report.finding("swapchain-not-replaced", "a swapchain",
                            "the program keeps acquiring from a swapchain that is out of date\n"
                            "  such a swapchain never returns an image again\n"
                            "  fix: after VK_ERROR_OUT_OF_DATE_KHR from an acquire or a present, "
                            "recreate the swapchain");
}

void Device::report_open_findings() {
    watch.report_open_races();
    reads.report_open_reads();
    instance.report.confirm_suspicions();
    if (failed_acquires >= 3) report_stale_swapchain();
}

void Device::check_present_semaphore(Id semaphore, const std::string& signaller) {
    const auto present = presents.waiting_on(semaphore);
    if (!present) return;
    presents.release(semaphore);
    const std::string subject = label(VK_OBJECT_TYPE_SEMAPHORE, semaphore);
    instance.report.finding(
        "present-semaphore-reuse", subject,
        text(subject, " is signalled again while a present could still be waiting on it\n",
             "  signalled by: ", signaller, "\n",  //
             "  waited on by: the present of image ", present->image,
             ", which has not been acquired since\n",
             "  fix: keep one present semaphore for each swapchain image, not for each frame in "
             "flight"));
}

bool Device::check_wait(Id semaphore, const std::string& waiter, std::vector<VkSemaphore>& owed) {
    const bool is_endless = sees_every_signal && !completion.can_be_awaited(semaphore);
    if (acquire_semaphores.erase(semaphore) > 0 || is_endless) {
        owed.push_back(handle_of<VkSemaphore>(semaphore));
    }
    if (!is_endless) return true;
    const std::string subject = label(VK_OBJECT_TYPE_SEMAPHORE, semaphore);
    instance.report.finding(
        "semaphore-never-signalled", subject,
        text(waiter, " waits on ", subject, ", which nothing will signal\n",
             "  the guard signals it, so that the queue does not hang\n",
             "  fix: a failed acquire returns no image and does not signal its semaphore, so skip "
             "the submit and the present. Each wait on a binary semaphore needs its own signal"));
    return false;
}

VkResult Device::signal_owed(VkQueue queue, const std::vector<VkSemaphore>& owed) {
    if (owed.empty()) return VK_SUCCESS;
    const VkSubmitInfo submit{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                              .signalSemaphoreCount = static_cast<std::uint32_t>(owed.size()),
                              .pSignalSemaphores = owed.data()};
    return FIF_NEXT(*this, vkQueueSubmit)(queue, 1, &submit, VK_NULL_HANDLE);
}

Device& device_of(const void* handle) {
    return Registry<Device>::get().at(handle);
}

}  // namespace fif::guard
