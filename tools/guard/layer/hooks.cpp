#include "layer/hooks.hpp"

#include "core/work/rewrites.hpp"

namespace fif::guard {

namespace {
std::atomic<std::uint64_t> recordings_destroyed = 0;
Hook all_hooks[256];  // Not on the heap: a program may call Vulkan from its static destructors.
std::size_t hook_count = 0;
}  // namespace

// A thread records long runs into one command buffer, and two locks would cost more than the rest.
Recorder Recorder::of(VkCommandBuffer commands, const char* name) {
    thread_local struct {
        VkCommandBuffer commands;
        std::uint64_t destroyed;
        Device* device;
        Recording* recording;
    } of_thread{};
    auto* volatile const address = &of_thread;  // Or it would be looked up for each member.
    auto& last = *address;
    if (last.commands != commands || last.destroyed != recordings_destroyed) {
        Device& device = device_of(commands);
        const std::lock_guard lock(device.mutex);
        last = {commands, recordings_destroyed, &device, &device.recordings[id(commands)]};
    }
    return {*last.device, *last.recording, name};
}

void Recorder::forget_all() {
    ++recordings_destroyed;
}

void Recorder::check_rewrites() const {
    const Delivery delivery(device);
    const std::lock_guard lock(device.mutex);
    auto& check = recording.rewrites;
    if (!check) check = std::make_shared<RewriteCheck>(device, device.instance.report);
    check->catch_up(recording);
}

Hooks::Hooks(std::initializer_list<Hook> hooks) {
    for (const Hook hook : hooks) {
        if (hook_count == std::size(all_hooks)) table_is_full("all_hooks");
        all_hooks[hook_count++] = hook;
    }
}

const EntryPoint* find_in(std::span<const Hook> hooks, std::string_view name) {
    for (const Hook hook : hooks) {
        for (const EntryPoint& entry : hook) {
            if (entry.name == name) return &entry;
        }
    }
    return nullptr;
}

const EntryPoint* find_hook(std::string_view name) {
    return find_in(all_hooks, name);
}

}  // namespace fif::guard
