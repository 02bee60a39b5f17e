#include "fif/landscape.hpp"

#include <cmath>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

#include "scenes/noise.hpp"
#include "scenes/terrain.hpp"

namespace fif {
namespace {

using namespace terrain;

// Only the faces that touch air.
void add_column(std::vector<Vertex>& vertices, int x, int z) {
    for (int y = 0; y < height_at(x, z); ++y) {
        for (const glm::ivec3 normal : cube_normals) {
            if (y + normal.y < height_at(x + normal.x, z + normal.z)) continue;
            const glm::vec3 center = corner_of({x, y, z}) + 0.5F;
            add_cube_face(vertices, center, normal, color_at(x, y, z, normal.y > 0));
        }
    }
}

}  // namespace

Sun sun_at(const Moment& now) {
    const double angle = 2.9 - 0.15 * now.seconds;
    const glm::vec3 direction = glm::normalize(glm::vec3(std::sin(angle), 0.4, std::cos(angle)));
    // The sun's rays are parallel, so its projection is a box round the island.
    constexpr float reach = 0.55F * side;
    glm::mat4 proj = glm::orthoRH_ZO(-reach, reach, -reach, reach, 0.0F, 2 * reach);
    proj[1][1] *= -1;  // As for the camera, so that the same faces are culled.
    return {proj * glm::lookAtRH(reach * direction, glm::vec3(0), glm::vec3(0, 1, 0)),
            glm::vec4(direction, 0)};
}

Landscape::Landscape(App& app) : app_(app) {
    std::vector<Vertex> vertices;
    for (int chunk_z = 0; chunk_z < side; chunk_z += chunk_side) {
        for (int chunk_x = 0; chunk_x < side; chunk_x += chunk_side) {
            const auto first = static_cast<uint32_t>(vertices.size());
            for (int column = 0; column < chunk_side * chunk_side; ++column) {
                add_column(vertices, chunk_x + column % chunk_side, chunk_z + column / chunk_side);
            }
            const auto count = static_cast<uint32_t>(vertices.size()) - first;
            if (count > 0) chunks_.push_back({first, count});
        }
    }
    // Like an engine that keeps its chunks in a hash map, draw them in no particular order. Should
    // the uniforms change between two draws, cracks then open all over the island.
    for (uint32_t index = 1; index < chunks_.size(); ++index) {
        const auto other =
            static_cast<uint32_t>(random_at(index, 0, 0) * static_cast<float>(index));
        std::swap(chunks_[index], chunks_[other]);
    }
    mesh_ = Mesh(app.device(), vertices);
}

LandscapeUniforms Landscape::update(VkExtent2D extent) {
    const Moment now = app_.simulate();
    const double wander = 0.9 - 0.25 * now.seconds;
    const glm::vec3 middle(std::round(17 * std::sin(wander)), 0, std::round(17 * std::cos(wander)));
    return uniforms_at(now, extent, middle + glm::vec3(-5, 0, -5),
                       middle + glm::vec3(5, max_height, 5));
}

void Landscape::draw(VkCommandBuffer commands) const {
    mesh_.bind(commands);
    for (const Chunk& chunk : chunks_) {
        vkCmdDraw(commands, chunk.vertex_count, 1, chunk.first_vertex, 0);
    }
}

}  // namespace fif
