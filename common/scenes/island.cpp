#include "fif/island.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <glm/matrix.hpp>

#include "scenes/builder.hpp"
#include "scenes/terrain.hpp"

namespace fif {
namespace {

using namespace terrain;

const glm::ivec3 far_below(0, -side, 0);  // Where the selection goes while there is none.

// Reverses a vertex's transformation: from pixel and depth to normalized device coordinates, and
// then to model space.
glm::vec3 unproject(const Aim& aim, VkOffset2D pixel, float depth) {
    const glm::vec2 center = glm::vec2(pixel.x, pixel.y) + 0.5F;
    const glm::vec2 ndc = 2.0F * center / glm::vec2(aim.extent.width, aim.extent.height) - 1.0F;
    const glm::mat4 to_clip = aim.uniforms.proj * aim.uniforms.view * aim.uniforms.model;
    const glm::vec4 point = glm::inverse(to_clip) * glm::vec4(ndc, depth, 1);
    return glm::vec3(point) / point.w;
}

// A face lies exactly between two blocks. Go a little further, into the one that it belongs to.
glm::ivec3 place_behind(const Aim& aim, VkOffset2D pixel, float depth) {
    const glm::vec3 point = unproject(aim, pixel, depth);
    const glm::vec3 onward = glm::normalize(point - unproject(aim, pixel, -1));
    return glm::floor(point + 0.02F * onward - corner_of({0, 0, 0}));
}

}  // namespace

float decode_depth(VkFormat format, uint32_t texel) {
    if (format == VK_FORMAT_D32_SFLOAT) return std::bit_cast<float>(texel);
    // The bits above these are undefined for 24, and were never written for 16.
    const uint32_t farthest = format == VK_FORMAT_D16_UNORM ? 0xFFFF : 0xFF'FFFF;
    return static_cast<float>(texel & farthest) / static_cast<float>(farthest);
}

Island::Island(App& app, Tool tool) : app_(app), tool_(tool), blocks_(std::make_unique<Blocks>()) {}

Island::~Island() = default;

LandscapeUniforms Island::update(VkExtent2D extent) {
    const Moment now = app_.simulate();
    if (tool_ == Tool::cursor) {
        const glm::vec3 corner = corner_of(picked_.value_or(far_below));
        return uniforms_at(now, extent, corner, corner + 1.0F);
    }
    const int64_t step = std::llround(now.seconds * 60) * builder::steps_per_second / 60;
    while (steps_done_ <= step) builder::take_step(*blocks_, steps_done_++);
    const glm::vec3 middle = corner_of(builder::box_at(step));
    constexpr int margin = builder::reach + 1;
    return uniforms_at(now, extent, middle - glm::vec3(margin, 0, margin),
                       middle + glm::vec3(margin + 1, max_height, margin + 1));
}

std::optional<ChunkMesh> Island::oldest_change() {
    return blocks_->oldest_change();
}

void Island::pop_change() {
    blocks_->pop_change();
}

Cursor Island::cursor(VkExtent2D extent) const {
    if (app_.options().frames == 0 && !app_.options().headless) return app_.cursor(extent);
    const uint64_t frame = app_.swapchain().frames_presented();
    const double angle = 0.08 * static_cast<double>(frame);
    const VkOffset2D pixel{static_cast<int32_t>(extent.width * (0.5 - 0.16 * std::cos(angle))),
                           static_cast<int32_t>(extent.height * (0.48 + 0.08 * std::sin(angle)))};
    return {.pixel = pixel, .left_click = frame >= 8 && frame % 4 == 0};
}

void Island::pick(const Aim& aim, float depth) {
    picked_.reset();
    if (!aim.cursor.pixel) return;
    const VkOffset2D pixel = *aim.cursor.pixel;
    if (depth > 0 && depth < 1) {  // The sky leaves it at 1.
        const glm::ivec3 place = place_behind(aim, pixel, depth);
        if (blocks_->at(place) != Block::air) picked_ = place;
    }
    if (!aim.cursor.left_click) return;

    fmt::print("Frame {}: the click at ({}, {}) ", app_.swapchain().frames_presented(), pixel.x,
               pixel.y);
    if (picked_) {
        fmt::print("dug block ({}, {}, {}).\n", picked_->x, picked_->y, picked_->z);
        blocks_->set(*picked_, Block::air);
    } else {
        fmt::print("hit no block.\n");
    }
    std::fflush(stdout);
}

}  // namespace fif
