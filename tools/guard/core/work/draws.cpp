// What draws and dispatches read outside their shaders: arguments, indices and vertices.
#include <cstring>

#include "core/work/replay.hpp"

namespace fif::guard {

using namespace command;

namespace {

std::uint32_t argument_bytes(Shape shape) {
    return shape == Shape::indexed_draw ? 20 : shape == Shape::draw ? 16 : 12;
}

// The runs of values that occur, in order. If those are too many, none.
std::optional<std::vector<Range>> runs_of(const std::vector<std::uint32_t>& values) {
    constexpr std::size_t max_runs = 64;
    if (values.empty()) return std::vector<Range>{};
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    if (*most - *least >= 1U << 24) return std::nullopt;
    std::vector<bool> occurs(std::size_t{*most - *least} + 1);
    for (const std::uint32_t value : values) occurs[value - *least] = true;

    std::vector<Range> runs;
    for (std::size_t i = 0; i < occurs.size() && runs.size() <= max_runs; ++i) {
        if (!occurs[i]) continue;
        if (i == 0 || !occurs[i - 1]) runs.push_back(Range::sized(*least + i, 0));
        ++runs.back().end;
    }
    return runs.size() <= max_runs ? std::optional(runs) : std::nullopt;
}

}  // namespace

void Replay::run_indirect(const RunIndirect& indirect) {
    if (state_.has_unknown_binding) return;
    const Access read = state_.conditional ? Access::possible_read : Access::read;
    std::uint32_t count = indirect.count;
    bool known = true;
    if (indirect.count_buffer != 0) {
        Buffer* counter = find_object(objects_.buffers, indirect.count_buffer);
        std::uint32_t stored = 0;
        touch(counter, read, {Range::sized(indirect.count_offset, sizeof stored)});
        known = read_ahead(counter, indirect.count_offset,
                           std::as_writable_bytes(std::span(&stored, 1)));
        if (known) count = std::min(count, stored);
    }
    Buffer* buffer = find_object(objects_.buffers, indirect.buffer);
    const std::uint32_t size = argument_bytes(indirect.shape);
    touch(buffer, known ? read : Access::possible_read,
          Pattern::repeated(indirect.offset, size, indirect.stride, count));

    for (std::uint64_t i = 0; i < count; ++i) {
        Arguments arguments{};
        const auto bytes = std::as_writable_bytes(std::span(arguments)).first(size);
        if (!known || !read_ahead(buffer, indirect.offset + i * indirect.stride, bytes)) {
            return run(indirect.shape, std::nullopt);
        }
        run(indirect.shape, arguments);
    }
}

void Replay::run(Shape shape, const std::optional<Arguments>& arguments) {
    Bound& state = bound(shape == Shape::dispatch ? BindPoint::compute : BindPoint::graphics);
    if (state_.has_unknown_binding || !state.pipeline) return;
    const bool has_vertices = shape == Shape::draw || shape == Shape::indexed_draw;
    const Arguments given = arguments.value_or(Arguments{});
    if (arguments && (given[0] == 0 || given[1] == 0 || (!has_vertices && given[2] == 0))) return;

    Launch launch{.may_be_skipped = state_.conditional || !arguments};
    if (arguments && shape == Shape::dispatch && state.pipeline->group_width > 0) {
        launch.invocations = {{0, given[0] * state.pipeline->group_width}, true};
    }
    if (!has_vertices) return run_shaders(state, launch);

    if (arguments) {
        launch.instances = {Range::sized(given[shape == Shape::draw ? 3 : 4], given[1]), true};
    }
    const auto draw = [&](const Indices& vertices) {
        launch.vertices = vertices;
        if (state_.last_fetch != launch || on_access) fetch_vertices(launch);
        run_shaders(state, launch);
    };
    if (shape == Shape::draw) {
        return draw(arguments ? Indices{Range::sized(given[2], given[0]), true} : Indices{});
    }
    for (const Indices& vertices : read_indices(arguments)) draw(vertices);
}

std::vector<Replay::Indices> Replay::read_indices(const std::optional<Arguments>& arguments) {
    const auto& [id, bound_bytes, index_bytes] = state_.indices;
    Buffer* buffer = find_object(objects_.buffers, id);
    if (!arguments) {
        touch(buffer, Access::possible_read, {bound_bytes});
        return {Indices{}};
    }
    const std::uint64_t count = (*arguments)[0];
    const Range wanted =
        Range::sized(std::uint64_t{(*arguments)[2]} * index_bytes, count * index_bytes);
    const Range bytes = Pattern{wanted}.placed_in(bound_bytes).extent;
    touch(buffer, state_.conditional ? Access::possible_read : Access::read, {bytes});

    const auto base = static_cast<std::int32_t>((*arguments)[3]);
    const Indices any{{static_cast<std::uint64_t>(std::max(base, 0)), unbounded}};
    if (!buffer || !buffer->memory || buffer->memory->mapped_at == 0) return {any};
    std::vector<std::byte> stored(bytes.within({0, buffer->size}).size());
    if (stored.empty() || !read_ahead(buffer, bytes.begin, stored)) return {any};

    const std::uint32_t restart = UINT32_MAX >> (32 - 8 * index_bytes);
    std::vector<std::uint32_t> vertices;
    vertices.reserve(stored.size() / index_bytes);
    for (std::size_t at = 0; at + index_bytes <= stored.size(); at += index_bytes) {
        std::uint32_t index = 0;
        std::memcpy(&index, &stored[at], index_bytes);
        if (index != restart) vertices.push_back(index + static_cast<std::uint32_t>(base));
    }
    const auto runs = runs_of(vertices);
    if (!runs) return {any};
    std::vector<Indices> all;
    for (const Range each : *runs) all.push_back({each, true});
    return all;
}

void Replay::fetch_vertices(const Launch& launch) {
    state_.last_fetch = launch;
    const Pipeline& pipeline = *bound(BindPoint::graphics).pipeline;
    const VertexInput* input =
        pipeline.dynamic_vertex_input ? state_.vertex_input : &pipeline.vertex_input;
    if (!input) return;

    for (const auto& [number, binding] : *input) {
        const command::BindVertices source = value_or_empty(state_.vertex_buffers, number);
        const bool dynamic = pipeline.dynamic_strides || pipeline.dynamic_vertex_input;
        const std::uint64_t stride = dynamic ? state_.strides[number] : binding.stride;
        const auto& [values, exact] = binding.per_instance ? launch.instances : launch.vertices;
        std::uint64_t count = values.size();
        if (binding.per_instance && exact) {
            count = binding.divisor == 0 ? 1 : (count - 1) / binding.divisor + 1;
        }
        const Access access = launch.may_be_skipped  ? Access::possible_read
                              : exact || stride == 0 ? Access::read
                                                     : Access::read_one;
        for (const Range attribute : binding.attributes) {
            const std::uint64_t first = values.begin * stride + attribute.begin;
            touch(
                find_object(objects_.buffers, source.buffer), access,
                Pattern::repeated(first, attribute.size(), stride, count).placed_in(source.bytes));
        }
    }
}

}  // namespace fif::guard
