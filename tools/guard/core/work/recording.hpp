// A command buffer, as far as it concerns buffers and what the host can learn.
//
// It is only noted here, and played at each submit: sets can be updated after they are bound, and
// indices and indirect arguments can be written after the draw is recorded.
#pragma once

#include <set>
#include <variant>

#include "core/shader/uses.hpp"
#include "core/watch/access.hpp"
#include "core/work/descriptors.hpp"

namespace fif::guard {

enum class BindPoint { graphics, compute, other };

/// An event, or a query pool and a query: something that commands set and the host can see.
using Marker = std::pair<Id, std::uint32_t>;

struct VertexBinding {
    std::uint32_t stride = 0;
    bool per_instance = false;
    std::uint32_t divisor = 1;
    std::vector<Range> attributes;  // Their bytes within an element. No two touch.

    void add_attribute(Range bytes) {
        std::erase_if(attributes, [&](Range other) {
            if (other.touches(bytes)) bytes = bytes.joined(other);
            return other.touches(bytes);
        });
        attributes.push_back(bytes);
    }
};
using VertexInput = std::map<std::uint32_t, VertexBinding>;

struct Pipeline : ShaderUses {
    VertexInput vertex_input;
    bool dynamic_vertex_input = false;
    bool dynamic_strides = false;
    bool robust = false;      // A read past a descriptor's range is defined.
    bool unreadable = false;  // It has a shader that the guard cannot analyse.
};

namespace command {

/// Some of the recording's `numbers`.
using Numbers = Range;

struct BindPipeline {
    BindPoint point;
    Id pipeline;
};
struct BindSets {
    BindPoint point;
    std::uint32_t first;
    Numbers sets;
    Numbers dynamic_offsets;
};
struct PushDescriptors {
    BindPoint point;
    std::uint32_t index;
    const DescriptorSet* written;
};
struct PushConstants {
    BindPoint point;
    std::uint32_t offset;
    Numbers words;
};
struct BindVertices {
    std::uint32_t binding;
    Id buffer;
    Range bytes;
    std::optional<std::uint32_t> stride;
};
struct BindIndices {
    Id buffer;
    Range bytes;
    std::uint32_t index_bytes;
};
struct SetVertexInput {
    const VertexInput* input;
};
struct SetConditional {
    bool on;
};

/// A draw or a dispatch. Its arguments are laid out as those of its indirect form are.
enum class Shape { draw, indexed_draw, dispatch, mesh_draw };
using Arguments = std::array<std::uint32_t, 5>;
struct Run {
    Shape shape;
    std::optional<Arguments> arguments;  // None where only the GPU knows them.
};
struct RunIndirect {
    Shape shape;
    std::uint32_t count;
    std::uint32_t stride;
    Id buffer;
    std::uint64_t offset;
    Id count_buffer = 0;
    std::uint64_t count_offset = 0;
};

/// Any other read or write.
struct Touch {
    Access access;
    Id buffer;
    Pattern bytes;
};
/// A barrier that makes writes visible to the host. Without a buffer, all of them.
struct ToHost {
    Id buffer = 0;
    Range bytes{};
};
struct SetMarker {
    Marker marker;
};
struct Execute {
    Id secondary;
};
/// A call that reads or writes buffers in a way that the guard does not follow.
struct Unfollowed {
    const char* call;
    bool binds;  // It changes what later draws and dispatches read.
};

}  // namespace command

using Command = std::variant<command::BindPipeline, command::BindSets, command::PushDescriptors,
                             command::PushConstants, command::BindVertices, command::BindIndices,
                             command::SetVertexInput, command::SetConditional, command::Run,
                             command::RunIndirect, command::Touch, command::ToHost,
                             command::SetMarker, command::Execute, command::Unfollowed>;

class RewriteCheck;

struct Recording {
    Id pool = 0;
    std::vector<Command> commands;
    std::vector<std::uint64_t> numbers;
    std::vector<std::shared_ptr<const void>> pointees;  // Of the commands, which own nothing.
    std::vector<Id> host_events;                        // Those that it waits for the host to set.
    std::vector<Id> secondaries;
    std::shared_ptr<RewriteCheck> rewrites;  // On the strict device.

    /// Keeps its capacity, so that a running frame does not allocate.
    void clear() {
        commands.clear();
        numbers.clear();
        pointees.clear();
        secondaries.clear();
        rewrites.reset();
        host_events.clear();
    }
    std::span<const std::uint64_t> operator[](command::Numbers which) const {
        return std::span(numbers).subspan(which.begin, which.size());
    }
};

/// Objects for which a driver may give one handle several times. Each is then destroyed as often.
template <class T>
struct Shared : ById<T> {
    void add(Id object, T value) {
        (*this)[object] = std::move(value);
        ++owners[object];
    }
    void erase(Id object) {
        if (--owners[object] > 0) return;
        owners.erase(object);
        ById<T>::erase(object);
    }
    ById<int> owners;
};

/// What commands refer to.
struct Objects {
    ById<std::shared_ptr<Buffer>> buffers;
    std::set<std::pair<std::uint64_t, Buffer*>> addressed;  // Those in mappable memory, by address.
    ById<std::shared_ptr<DescriptorSet>> sets;
    Shared<std::shared_ptr<const Pipeline>> pipelines;
    ById<Recording> recordings;
};

}  // namespace fif::guard
