// The layer's state for one VkDevice.
#pragma once

#include <condition_variable>
#include <set>
#include <thread>

#include "core/presents.hpp"
#include "core/reads/host_reads.hpp"
#include "core/watch/watch.hpp"
#include "core/work/recording.hpp"
#include "layer/instance.hpp"
#include "layer/simulate/image_rotation.hpp"
#include "layer/simulate/memory_types.hpp"

namespace fif::guard {

inline BindPoint bind_point(VkPipelineBindPoint point) {
    switch (point) {
        case VK_PIPELINE_BIND_POINT_GRAPHICS: return BindPoint::graphics;
        case VK_PIPELINE_BIND_POINT_COMPUTE: return BindPoint::compute;
        default: return BindPoint::other;
    }
}

/// Whether a signal at these stages can come before any of the work that was recorded ahead of it.
inline bool precedes_work(VkPipelineStageFlags2 stages) {
    return (stages & ~(VK_PIPELINE_STAGE_2_TOP_OF_PIPE_BIT | VK_PIPELINE_STAGE_2_HOST_BIT)) == 0;
}

inline VkPipelineStageFlags2 source_stages_of(const VkDependencyInfo& info) {
    VkPipelineStageFlags2 stages = 0;
    const auto add = [&](const auto* barriers, std::uint32_t count) {
        for (const auto& barrier : items(barriers, count)) stages |= barrier.srcStageMask;
    };
    add(info.pMemoryBarriers, info.memoryBarrierCount);
    add(info.pBufferMemoryBarriers, info.bufferMemoryBarrierCount);
    add(info.pImageMemoryBarriers, info.imageMemoryBarrierCount);
    return stages;
}

struct Swapchain {
    VkFormat format = VK_FORMAT_UNDEFINED;
    StressScript::Target stress_target;
    std::shared_ptr<ImageRotation> rotation;
    bool is_out_of_date = false;  // By an injection. As with a real one, that lasts.
};

/// A queue's submits and presents, which validation's messages number from 0.
struct QueueCalls {
    std::uint64_t count = 0;
    std::deque<std::optional<Point>> last;  // The newest first. None for a call with no work.

    void add(std::optional<Point> end) {
        ++count;
        last.push_front(end);
        if (last.size() > Watch::max_batches) last.pop_back();
    }
};

struct DescriptorPool {
    /// By VkDescriptorType, and the number of sets under `set_count`.
    using Counts = std::map<std::uint32_t, std::uint64_t>;
    static constexpr std::uint32_t set_count = UINT32_MAX;

    Counts capacity;
    Counts used;
    ById<Counts> sets;  // What each takes.
};

struct UpdateTemplate {
    std::vector<VkDescriptorUpdateTemplateEntry> entries;
    BindPoint bind_point = BindPoint::other;  // For push descriptors.
};

/// Where a call names shader stages in place of a bind point.
template <class Visit>
void for_each_bind_point(VkShaderStageFlags stages, Visit visit) {
    constexpr VkFlags graphics =
        VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_TASK_BIT_NV | VK_SHADER_STAGE_MESH_BIT_NV;
    if (stages & graphics) visit(BindPoint::graphics);
    if (stages & VK_SHADER_STAGE_COMPUTE_BIT) visit(BindPoint::compute);
}

struct Device : Objects {
    Device(Instance& parent, VkPhysicalDevice physical, VkDevice device, GetCall get);

    Instance& instance;
    const VkPhysicalDevice physical_device;
    const VkDevice handle;
    const NextLayer<Device> next;
    const MemoryTypes memory_types;
    bool robust = false;  // It has robustBufferAccess.

    /// Set by an injected loss. As with a real one, there is no way back.
    std::atomic<bool> lost = false;

    std::atomic<ImageOrder> image_order = ImageOrder::any;

    /// Guards all that follows. Never held over a call that can block.
    std::mutex mutex;
    /// Locks it for a call that may make the watch look at memory.
    std::unique_lock<std::mutex> enter(const char* call);
    /// The same for a call at which the host and the GPU may pass data to each other.
    struct Exchange {
        enum Kind { starts_no_work, starts_work };
        Exchange(Device& owner, const char* call, Kind kind = starts_no_work)
            : device(owner), lock(owner.enter(call)) {
            if (kind == starts_work) device.reads.push();
            if (kind == starts_no_work) device.reads.push_used();
        }
        ~Exchange() { device.reads.update(); }
        Device& device;
        std::unique_lock<std::mutex> lock;
    };

    void set_name(VkObjectType type, Id object, const char* name);
    /// Such as `buffer "camera"`, or `buffer 0x5a30` if it has no debug name.
    std::string label(VkObjectType type, Id object) const;
    std::map<std::pair<VkObjectType, Id>, std::string> names;

    ById<std::shared_ptr<Memory>> memories;
    Shared<Descriptor> buffer_views;
    ById<VkFormat> image_formats;
    ById<Swapchain> swapchains;
    unsigned failed_acquires = 0;  // From an out-of-date swapchain, since the last new one.
    Shared<std::shared_ptr<const SetLayout>> set_layouts;
    Shared<std::vector<std::shared_ptr<const SetLayout>>> pipeline_layouts;
    ById<DescriptorPool> descriptor_pools;
    Shared<UpdateTemplate> update_templates;
    Shared<std::shared_ptr<const std::vector<std::uint32_t>>> shaders;

    Completion completion;
    ById<QueueCalls> queue_calls;  // Of each queue that validation has seen in use.
    Presents presents;
    Watch watch;
    HostReads reads{completion, instance.report, instance.settings, mutex};
    std::map<Marker, Points> markers;  // The last batch to set each.
    std::set<Id> host_events;          // Those that work has waited for the host to set.

    ById<std::uint32_t> query_sizes;  // By pool: how many values a query has. Zero if not known.

    /// Those of acquires that `ImageRotation` served. The driver has never heard of their signals.
    std::set<Id> acquire_fences;
    std::set<Id> acquire_semaphores;

    std::set<std::thread::id> submitting_threads;  // Or signalling a timeline semaphore.
    std::condition_variable signal_promised;
    bool checks_fences = true;
    bool sees_every_signal = true;  // And every wait.

    /// Gives up on the host's writes and reads, for a reason that the verdict gives.
    void stop_checks(const std::string& reason);
    void report_stale_swapchain();
    /// For the end of the run. It reads no mapped memory.
    void report_open_findings();
    /// Reports a semaphore that is about to be signalled while a present may still wait on it.
    void check_present_semaphore(Id semaphore, const std::string& signaller);
    /// For a submit or a present that is about to wait on this semaphore. False if nothing would
    /// signal it, which is reported. Adds it to `owed` if the driver knows of no signal.
    bool check_wait(Id semaphore, const std::string& waiter, std::vector<VkSemaphore>& owed);
    /// Signals those on the queue that is about to wait on them, which the program has locked.
    /// A signal at the acquire could be stuck behind other work of whichever queue made it.
    VkResult signal_owed(VkQueue queue, const std::vector<VkSemaphore>& owed);
};

/// From a VkDevice, a VkQueue or a VkCommandBuffer.
Device& device_of(const void* handle);

}  // namespace fif::guard
