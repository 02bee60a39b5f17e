// What the shaders of a draw or a dispatch read and write, given what is bound and pushed.
#include <utility>

#include "core/text.hpp"
#include "core/work/replay.hpp"

namespace fif::guard {
namespace {

bool is_negative(std::uint64_t number) {
    return static_cast<std::int64_t>(number) < 0;
}

// Whether a use falls on the same bytes in every draw.
bool is_fixed(const BufferUse& use) {
    const auto& terms = use.offset.terms;
    return use.root == BufferUse::descriptor && !use.reach.limit &&
           (!use.element || use.element->terms.empty()) &&
           std::all_of(terms.begin(), terms.end(),
                       [](const Term& term) { return term.source == Term::unknown; });
}

// Its place among the set's dynamic offsets, or one past them all.
std::size_t offset_index(const SetLayout& layout, Slot slot) {
    if (!value_or_empty(layout.bindings, slot.first).dynamic) return SIZE_MAX;
    return layout.dynamic_offsets_before(slot.first) + slot.second;
}

Access uncertain_access(const BufferUse& use) {
    return use.write ? Access::possible_write : Access::possible_read;
}

}  // namespace

// Thousands of draws may differ in nothing but a dynamic offset, so fixed uses are worked out once.
void Replay::run_shaders(Bound& bound, const Launch& launch) {
    if (!bound.is_all_fixed || launch.may_be_skipped) play_uses(bound, launch);
    for (BoundSet& set : bound.sets) {
        for (FixedAccess& fixed : set.fixed) {
            const std::uint64_t offset = dynamic_offset(set, fixed.offset_index);
            if (fixed.extend(offset)) continue;
            touch_pending(fixed);
            fixed.first_offset = offset;
            fixed.count = 1;
            // The order of writes matters, and a pattern can have only one stride.
            if (on_access || fixed.access >= Access::write || fixed.bytes.stride > 0) {
                touch_pending(fixed);
            }
        }
    }
}

void Replay::touch_pending(FixedAccess& fixed) {
    Pattern bytes = fixed.bytes.placed_in({fixed.first_offset, unbounded});
    if (fixed.count > 1) {
        bytes = Pattern::repeated(bytes.extent.begin, bytes.extent.size(), fixed.step, fixed.count);
    }
    if (std::exchange(fixed.count, 0) > 0) touch(fixed.buffer.get(), fixed.access, bytes);
}

void Replay::touch_all_pending() {
    for (Bound& bound : state_.bound) {
        for (BoundSet& set : bound.sets) {
            for (FixedAccess& fixed : set.fixed) touch_pending(fixed);
        }
    }
}

void Replay::play_uses(Bound& bound, const Launch& launch) {
    for (BoundSet& set : bound.sets) {
        if (set.played && !launch.may_be_skipped) continue;
        set.played = false;
        for (FixedAccess& fixed : set.fixed) touch_pending(fixed);
        set.fixed.clear();
    }
    if (bound.pipeline->unreadable) note_unfollowed("the work of a shader that cannot be analysed");
    bound.is_all_fixed = !launch.may_be_skipped;
    for (const BufferUse& use : bound.pipeline->uses) {
        const bool has_descriptor = use.root == BufferUse::descriptor;
        if (has_descriptor && (use.set >= bound.sets.size() || !bound.sets[use.set].set)) continue;
        bound.is_all_fixed &= is_fixed(use);
        if (is_fixed(use) && bound.sets[use.set].played) continue;

        Launch own = launch;
        own.may_be_skipped |= use.reach.in_branch;
        if (use.reach.limit) {
            const auto limit = evaluate(bound, *use.reach.limit, launch);
            own.may_be_skipped |= !limit;
            own.invocations.values.end =
                std::min(launch.invocations.values.end, limit.value_or(unbounded));
            if (own.invocations.values.empty()) continue;
        }
        if (has_descriptor) {
            use_descriptors(bound, use, own);
        } else {
            use_address(bound, use, own);
        }
    }
    for (BoundSet& set : bound.sets) set.played = !launch.may_be_skipped;
}

std::optional<std::uint64_t> Replay::evaluate(const Bound& bound, const Sum& sum,
                                              const Launch& launch) {
    std::uint64_t total = sum.constant;
    for (const Term& term : sum.terms) {
        const auto value = evaluate(bound, term, launch);
        if (!value) return std::nullopt;
        total += *value * term.factor;
    }
    return total;
}

std::optional<std::uint64_t> Replay::evaluate(const Bound& bound, const Term& term,
                                              const Launch& launch) {
    if (term.source == Term::push_word || term.source == Term::push_address) {
        const auto word = [&](std::uint64_t index) {
            return index < bound.pushed_words.size() ? bound.pushed_words[index] : std::nullopt;
        };
        const auto low = word(term.argument / 4);
        const auto high = word(term.argument / 4 + 1);
        if (low && term.source == Term::push_word) return std::int32_t(*low);
        return low && high ? std::optional(*low | std::uint64_t{*high} << 32) : std::nullopt;
    }
    const Range instances = launch.instances.values;
    if (term.source == Term::instance && instances.size() == 1) return instances.begin;
    if (term.source != Term::computed) return std::nullopt;

    const Formula& formula = *term.formula;
    if (formula.kind == Formula::load) return load(bound, formula.place, launch);
    // Below this, it makes no difference whether the shader takes them as signed.
    const std::uint64_t a = evaluate(bound, formula.a, launch).value_or(unbounded);
    const std::uint64_t b = evaluate(bound, formula.b, launch).value_or(unbounded);
    if (a > INT32_MAX || b > INT32_MAX) return std::nullopt;
    if (formula.kind == Formula::bit_and) return a & b;
    if (formula.kind == Formula::product) {
        return a * b <= INT32_MAX ? std::optional(a * b) : std::nullopt;
    }
    if (b == 0) return std::nullopt;
    return formula.kind == Formula::quotient ? a / b : a % b;
}

std::optional<std::uint64_t> Replay::load(const Bound& bound, const BufferUse& place,
                                          const Launch& launch) {
    if (place.set >= bound.sets.size() || !bound.sets[place.set].set) return std::nullopt;
    const BoundSet& bound_set = bound.sets[place.set];
    const auto element = place.element ? evaluate(bound, *place.element, launch) : std::nullopt;
    const auto offset = evaluate(bound, place.offset, launch);
    if (!element || !offset) return std::nullopt;
    const Slot slot{place.binding, static_cast<std::uint32_t>(*element)};
    const Descriptor descriptor = value_or_empty(bound_set.set->descriptors, slot);
    const Range bytes = Pattern{Range::sized(*offset, place.width)}
                            .placed_in(range_of(bound_set, slot, descriptor))
                            .extent;
    std::uint64_t value = 0;
    const auto out = std::as_writable_bytes(std::span(&value, 1)).first(place.width);
    if (bytes.size() < out.size() || !read_ahead(descriptor.buffer.get(), bytes.begin, out)) {
        return std::nullopt;
    }
    return place.width == 4 ? std::uint64_t(std::int32_t(value)) : value;
}

Range Replay::range_of(const BoundSet& bound_set, Slot slot, const Descriptor& descriptor) const {
    if (!descriptor.buffer) return {};
    const std::uint64_t offset =
        dynamic_offset(bound_set, offset_index(*bound_set.set->layout, slot));
    return descriptor.bytes.moved(offset).within({0, descriptor.buffer->size});
}

std::uint64_t Replay::dynamic_offset(const BoundSet& set, std::size_t index) const {
    const Range offsets = set.dynamic_offsets;
    return index < offsets.size() ? state_.recording->numbers[offsets.begin + index] : 0;
}

// The index with the largest step becomes the pattern's stride, and the others widen its elements.
// None if the place could be anywhere.
std::optional<Replay::Place> Replay::place(const Bound& bound, const BufferUse& use,
                                           const Launch& launch, std::uint64_t unit_bytes) {
    if (use.width == unbounded || unit_bytes == 0) return std::nullopt;
    std::uint64_t begin = use.offset.constant * unit_bytes;
    std::uint64_t width = use.width * unit_bytes;
    struct Step {
        std::uint64_t stride = 0;
        std::uint64_t count = 1;
        bool exact = true;
    } outer;
    bool is_whole = true;  // Each element is read in all of its width.

    for (const Term& term : use.offset.terms) {
        const std::uint64_t factor = term.factor * unit_bytes;
        if (const auto value = evaluate(bound, term, launch)) {
            begin += *value * factor;
            continue;
        }
        const bool is_base =
            use.root == BufferUse::address && factor == 1 && term.source == Term::computed;
        if (term.source <= Term::push_address || is_base || factor > UINT32_MAX) {
            return std::nullopt;
        }
        const Indices indices = term.source == Term::instance     ? launch.instances
                                : term.source == Term::vertex     ? launch.vertices
                                : term.source == Term::invocation ? launch.invocations
                                                                  : Indices{{0, term.argument}};
        begin += indices.values.begin * factor;
        Step inner{factor, indices.values.size(), indices.exact};
        if (inner.count == 1) continue;
        if (inner.stride > outer.stride) std::swap(inner, outer);
        is_whole &= inner.exact && inner.stride <= width;
        width = Pattern::repeated(0, width, inner.stride, inner.count).extent.end;
    }
    if (is_negative(use.root == BufferUse::address ? use.offset.constant : begin)) {
        return std::nullopt;
    }

    // A branch often guards an index: "if (i < count)". It seldom guards a plain member.
    const bool is_guarded = launch.may_be_skipped && (use.write || !use.offset.terms.empty());
    const bool is_certain = is_whole && outer.exact && !is_guarded;
    const Access access = is_certain ? (use.write ? Access::write : Access::read)
                          : !use.write && is_whole && outer.count > 1 ? Access::read_one
                                                                      : uncertain_access(use);
    return Place{Pattern::repeated(begin, width, outer.stride, outer.count), access};
}

void Replay::use_descriptors(Bound& bound, const BufferUse& use, const Launch& launch) {
    BoundSet& bound_set = bound.sets[use.set];
    const DescriptorSet& set = *bound_set.set;
    const LayoutBinding binding = value_or_empty(set.layout->bindings, use.binding);
    const auto element = use.element ? evaluate(bound, *use.element, launch) : std::nullopt;
    const bool may_be_skipped = launch.may_be_skipped;
    const bool is_used =
        element && !(may_be_skipped && (binding.may_be_unused || !use.element->terms.empty()));
    // Thousands of draws may share thousands of descriptors.
    if (!element && !binding.dynamic && !bound_set.is_pushed() &&
        !added_whole_.emplace(&set, use.binding, use.write).second) {
        return;
    }

    const Slot last{use.binding, static_cast<std::uint32_t>(element.value_or(UINT32_MAX))};
    for (auto at = set.descriptors.lower_bound({use.binding, element ? last.second : 0});
         at != set.descriptors.end() && at->first <= last; ++at) {
        const auto& [buffer, described, texel_bytes] = at->second;
        const Range range = range_of(bound_set, at->first, at->second);
        if (range.empty()) continue;

        const auto found =
            element ? place(bound, use, launch, use.in_texels ? texel_bytes : 1) : std::nullopt;
        const auto [bytes, access] = found.value_or(Place{{{0, unbounded}}, uncertain_access(use)});
        const Access how = is_used ? access : uncertain_access(use);
        if (is_fixed(use)) {
            bound_set.fixed.push_back(
                {buffer, how, bytes.placed_in(described), offset_index(*set.layout, at->first)});
        } else {
            touch(buffer.get(), how, bytes.placed_in(range));
        }
        if (access == Access::read && !may_be_skipped && !bound.pipeline->robust) {
            check_range(use, *buffer, range, bytes.extent);
        }
    }
}

void Replay::check_range(const BufferUse& use, const Buffer& buffer, Range range, Range read) {
    if (read.end <= range.size() || !too_short_.insert(&buffer).second) return;
    report_.finding(
        "range-too-short", buffer.label,
        text("a shader reads past the end of its descriptor's range in ", buffer.label,
             "\n  range: ", range.size(), " bytes, at set ", use.set, ", binding ", use.binding,
             "\n  read by: ", submit_, ", which needs ", read.end, " bytes",
             "\n  fix: make the C++ struct match the shader's block, and make the range as large "
             "as the block. In std140, each column of a mat3 and each element of a float[3] takes "
             "16 bytes"));
}

void Replay::use_address(const Bound& bound, const BufferUse& use, const Launch& launch) {
    const auto& addressed = objects_.addressed;
    auto found = use.root == BufferUse::address ? place(bound, use, launch, 1) : std::nullopt;
    if (!found) {
        if (!added_whole_.emplace(nullptr, 0, use.write).second) return;
        for (const auto& [address, buffer] : addressed) {
            touch(buffer, uncertain_access(use), {{0, unbounded}});
        }
        return;
    }
    // Buffers that share memory can share addresses, so this may find several.
    const Range extent = found->bytes.extent;
    for (auto at = addressed.lower_bound({extent.begin + 1, nullptr}); at != addressed.begin();) {
        const auto& [address, buffer] = *--at;
        if (extent.begin - address >= buffer->size) break;
        found->bytes.extent = Range::sized(extent.begin - address, extent.size());
        touch(buffer, found->access, found->bytes);
    }
}

}  // namespace fif::guard
