// The commands that bind, and those that need no more than a look-up.
#include "core/work/replay.hpp"

#include <utility>

#include "core/text.hpp"

namespace fif::guard {

using namespace command;

template <class... Cases>
struct OneOf : Cases... {
    using Cases::operator()...;
};
template <class... Cases>
OneOf(Cases...) -> OneOf<Cases...>;

void Replay::play(const Recording& recording) {
    // A secondary command buffer inherits a condition, and nothing else.
    touch_all_pending();
    state_ = {.conditional = state_.conditional};
    play_from(recording, 0);
    touch_all_pending();
    state_ = {.conditional = state_.conditional};
}

void Replay::play_from(const Recording& recording, std::size_t first) {
    const OneOf play_command{
        [&](const BindPipeline& bind) {
            bound(bind.point).pipeline = value_or_empty(objects_.pipelines, bind.pipeline);
            bound(bind.point).is_all_fixed = false;
            if (parts.back().first_pipeline == 0) parts.back().first_pipeline = bind.pipeline;
            for (BoundSet& set : bound(bind.point).sets) set.played = false;
            state_.last_fetch.reset();
        },
        [&](const BindSets& bind) { bind_sets(bind); },
        [&](const PushDescriptors& push) { push_descriptors(push); },
        [&](const PushConstants& push) { push_constants(push); },
        [&](const BindVertices& bind) {
            state_.vertex_buffers[bind.binding] = bind;
            if (bind.stride) state_.strides[bind.binding] = *bind.stride;
            state_.last_fetch.reset();
        },
        [&](const BindIndices& bind) { state_.indices = bind; },
        [&](const SetVertexInput& set) {
            state_.vertex_input = set.input;
            for (const auto& [number, each] : *set.input) state_.strides[number] = each.stride;
            state_.last_fetch.reset();
        },
        [&](const SetConditional& set) { state_.conditional = set.on; },
        [&](const Run& direct) { run(direct.shape, direct.arguments); },
        [&](const RunIndirect& indirect) { run_indirect(indirect); },
        [&](const Touch& any) {
            touch(find_object(objects_.buffers, any.buffer), any.access, any.bytes);
        },
        [&](const ToHost& barrier) { release_to_host(barrier); },
        [&](const SetMarker& set) {
            touch_all_pending();
            parts.back().markers.push_back(set.marker);
        },
        [&](const Execute& execute) {
            const auto secondary = objects_.recordings.find(execute.secondary);
            if (secondary != objects_.recordings.end()) play(secondary->second);
        },
        [&](const Unfollowed& unfollowed) {
            state_.has_unknown_binding |= unfollowed.binds;
            note_unfollowed(text(unfollowed.binds ? "draws and dispatches after " : "the work of ",
                                 unfollowed.call, ", which the guard does not follow"));
        }};
    for (const Command& command : std::span(recording.commands).subspan(first)) {
        state_.recording = &recording;
        std::visit(play_command, command);
    }
}

Replay::BoundSet& Replay::set_to_change(BindPoint point, std::uint32_t index) {
    std::vector<BoundSet>& sets = bound(point).sets;
    if (sets.size() <= index) sets.resize(std::size_t{index} + 1);
    sets[index].played = bound(point).is_all_fixed = false;
    return sets[index];
}

void Replay::bind_sets(const BindSets& bind) {
    std::vector<BoundSet>& sets = bound(bind.point).sets;
    Numbers offsets = bind.dynamic_offsets;
    std::uint32_t index = bind.first;
    for (const Id id : (*state_.recording)[bind.sets]) {
        if (index >= sets.size() || sets[index].id != id) {
            BoundSet& slot = set_to_change(bind.point, index);
            slot.id = id;
            slot.set = value_or_empty(objects_.sets, id);
            slot.offset_count = slot.set ? slot.set->layout->dynamic_offsets_before() : 0;
        }
        BoundSet& slot = sets[index++];
        slot.dynamic_offsets = Range::sized(offsets.begin, slot.offset_count).within(offsets);
        offsets.begin += slot.offset_count;
    }
}

void Replay::push_descriptors(const PushDescriptors& push) {
    BoundSet& slot = set_to_change(push.point, push.index);
    const auto pushed = std::make_shared<DescriptorSet>(*push.written);
    if (slot.is_pushed()) {
        pushed->descriptors.insert(slot.set->descriptors.begin(), slot.set->descriptors.end());
    }
    slot.id = 0;
    slot.set = pushed;
}

void Replay::release_to_host(const ToHost& barrier) {
    const auto buffer = value_or_empty(objects_.buffers, barrier.buffer);
    if (buffer && !buffer->memory) return;
    const Pattern bytes =
        buffer ? Pattern{barrier.bytes}.placed_in(buffer->in_memory()) : Pattern{};
    parts.back().result_steps.push_back({ResultStep::barrier, buffer, bytes});
}

void Replay::push_constants(const PushConstants& push) {
    const auto values = (*state_.recording)[push.words];
    auto& words = bound(push.point).pushed_words;
    words.resize(std::max(words.size(), push.offset / 4 + values.size()));
    for (std::size_t i = 0; i < values.size(); ++i) {
        words[push.offset / 4 + i] = static_cast<std::uint32_t>(values[i]);
    }
}

// Work that the guard cannot see into may write any buffer that allows it.
void Replay::note_unfollowed(const std::string& gap) {
    report_.not_watched(gap);
    if (std::exchange(has_unfollowed_work_, true)) return;
    for (const auto& [id, buffer] : objects_.buffers) {
        if (buffer->gpu_may_write) touch(buffer.get(), Access::opaque_write, {{0, unbounded}});
    }
}

void Replay::touch(Buffer* buffer, Access access, const Pattern& bytes) {
    if (!buffer || !buffer->memory || buffer->destroyed || bytes.extent.empty()) return;
    if (on_access) return on_access(*buffer, access, bytes);
    if (access >= Access::write && !parts.back().markers.empty()) parts.emplace_back();
    parts.back().accesses[buffer->memory.get()].add(*buffer, access, bytes);
    if (access != Access::write && access != Access::possible_write) return;
    parts.back().result_steps.push_back(
        {access == Access::write ? ResultStep::write : ResultStep::possible_write,
         buffer->shared_from_this(), bytes.placed_in(buffer->in_memory())});
}

bool Replay::read_ahead(Buffer* buffer, std::uint64_t offset, std::span<std::byte> out) {
    if (!buffer || !read_ahead_(*buffer, offset, out)) return false;
    const Range bytes = Range::sized(offset + buffer->memory_offset, out.size());
    return std::none_of(parts.begin(), parts.end(), [&](const BatchPart& part) {
        const auto so_far = part.accesses.find(buffer->memory.get());
        return so_far != part.accesses.end() && so_far->second.written.may_overlap(bytes);
    });
}

}  // namespace fif::guard
