// Plays a batch's recordings, and so finds what it reads and writes.
#pragma once

#include "core/report.hpp"
#include "core/work/recording.hpp"

namespace fif::guard {

/// A batch is cut where a write follows a marker, since the marker says nothing of that write.
struct BatchPart {
    BatchAccesses accesses;
    std::vector<ResultStep> result_steps;
    std::vector<Marker> markers;  // Each proves this part complete.
    Id first_pipeline = 0;        // Tells one kind of pass from another.
};

class Replay {
public:
    /// Fills `out` with what the GPU will find at that offset. False if that is not known.
    using ReadAhead = std::function<bool(const Buffer&, std::uint64_t, std::span<std::byte> out)>;

    /// `submit` names the call for a finding.
    Replay(const Objects& objects, Report& report, std::string submit, ReadAhead read_ahead)
        : objects_(objects),
          report_(report),
          submit_(std::move(submit)),
          read_ahead_(std::move(read_ahead)) {}

    void play(const Recording& recording);
    /// Goes on from the command at `first`, with all that is bound so far.
    void play_from(const Recording& recording, std::size_t first);

    /// For the buffers that the host can map.
    std::vector<BatchPart> parts{1};
    /// If set, this hears of each access in place of `parts`, and again in each draw.
    std::function<void(Buffer&, Access, const Pattern&)> on_access;

private:
    /// The values that an index takes in a draw or a dispatch: all of them if `exact`.
    struct Indices {
        Range values{0, unbounded};
        bool exact = false;
        bool operator==(const Indices&) const = default;
    };
    /// What one draw or dispatch gives its shaders.
    struct Launch {
        Indices vertices, instances, invocations;
        bool may_be_skipped = false;
        bool operator==(const Launch&) const = default;
    };
    /// An access that is the same in each draw, but for its dynamic offset.
    struct FixedAccess {
        std::shared_ptr<Buffer> buffer;
        Access access;
        Pattern bytes;             // At a dynamic offset of 0.
        std::size_t offset_index;  // Among those of the set, or past them if it has none.
        std::uint64_t first_offset = 0, step = 0, count = 0;  // Of the draws not yet in `parts`.

        /// False unless the offset is the last of those again, or one step on.
        bool extend(std::uint64_t offset) {
            if (count == 0 || offset < first_offset) return false;
            if (count == 1) step = offset - first_offset;
            if (step > 0 && offset == first_offset + step * count) ++count;
            return offset == first_offset + step * (count - 1);
        }
    };
    struct BoundSet {
        Id id = 0;
        std::shared_ptr<const DescriptorSet> set;
        std::uint32_t offset_count = 0;
        command::Numbers dynamic_offsets;
        bool played = false;  // The bound pipeline has run with it, so `fixed` is complete.
        std::vector<FixedAccess> fixed;

        bool is_pushed() const { return set && id == 0; }
    };
    struct Bound {
        std::shared_ptr<const Pipeline> pipeline;
        bool is_all_fixed = false;  // The sets' `fixed` lists hold all that the next draw uses.
        std::vector<BoundSet> sets;
        std::vector<std::optional<std::uint32_t>> pushed_words;
    };
    struct State {
        const Recording* recording = nullptr;
        std::array<Bound, 3> bound;
        std::map<std::uint32_t, command::BindVertices> vertex_buffers;
        std::map<std::uint32_t, std::uint32_t> strides;
        const VertexInput* vertex_input = nullptr;
        command::BindIndices indices{};
        std::optional<Launch> last_fetch;  // With the vertex state as it is now.
        bool conditional = false;
        bool has_unknown_binding = false;
    };
    /// Where a use falls. Its pattern counts from the start of the range, or is an address.
    struct Place {
        Pattern bytes;
        Access access;
    };

    // In replay.cpp: the commands.
    void bind_sets(const command::BindSets& bind);
    void push_descriptors(const command::PushDescriptors& push);
    void push_constants(const command::PushConstants& push);
    void release_to_host(const command::ToHost& barrier);
    Bound& bound(BindPoint point) { return state_.bound[static_cast<std::size_t>(point)]; }
    BoundSet& set_to_change(BindPoint point, std::uint32_t index);
    void touch(Buffer* buffer, Access access, const Pattern& bytes);
    bool read_ahead(Buffer* buffer, std::uint64_t offset, std::span<std::byte> out);
    void note_unfollowed(const std::string& gap);

    // In draws.cpp: indices, vertices and indirect arguments.
    void run(command::Shape shape, const std::optional<command::Arguments>& arguments);
    void run_indirect(const command::RunIndirect& indirect);
    std::vector<Indices> read_indices(const std::optional<command::Arguments>& arguments);
    void fetch_vertices(const Launch& launch);

    // In shaders.cpp: what the shaders use.
    void run_shaders(Bound& bound, const Launch& launch);
    void touch_pending(FixedAccess& fixed);
    void touch_all_pending();
    void play_uses(Bound& bound, const Launch& launch);
    void use_descriptors(Bound& bound, const BufferUse& use, const Launch& launch);
    void use_address(const Bound& bound, const BufferUse& use, const Launch& launch);
    void check_range(const BufferUse& use, const Buffer& buffer, Range range, Range read);
    Range range_of(const BoundSet& set, Slot slot, const Descriptor& descriptor) const;
    std::uint64_t dynamic_offset(const BoundSet& set, std::size_t index) const;
    std::optional<Place> place(const Bound& bound, const BufferUse& use, const Launch& launch,
                               std::uint64_t unit_bytes);
    /// None unless it is one known number for the whole launch.
    std::optional<std::uint64_t> evaluate(const Bound&, const Sum& sum, const Launch&);
    std::optional<std::uint64_t> evaluate(const Bound&, const Term& term, const Launch&);
    std::optional<std::uint64_t> load(const Bound&, const BufferUse& place, const Launch&);

    const Objects& objects_;
    Report& report_;
    std::string submit_;
    ReadAhead read_ahead_;
    State state_;
    /// Uses of every descriptor of a binding, or with no set of every address, and if they write.
    std::set<std::tuple<const DescriptorSet*, std::uint32_t, bool>> added_whole_;
    std::set<const Buffer*> too_short_;
    bool has_unfollowed_work_ = false;
};

}  // namespace fif::guard
