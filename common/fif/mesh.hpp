#pragma once

#include <array>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <type_traits>
#include <vector>

#include "fif/buffer.hpp"

namespace fif {

static_assert(std::is_same_v<glm::vec3, glm::vec<3, float, glm::packed_highp>>,
              "A macro such as GLM_FORCE_DEFAULT_ALIGNED_GENTYPES has changed glm::vec3, so your "
              "fif::Vertex would differ from the one in the library. Remove the macro, and put "
              "alignas(16) on the members of your uniform blocks instead.");

/// Locations 0 to 3 of every vertex shader.
struct Vertex {
    glm::vec3 position;
    glm::vec3 normal;
    glm::vec2 uv;
    glm::vec3 color;
};

// GLM_FORCE_INTRINSICS leaves GLM without constexpr, and this macro empty.
inline GLM_CONSTEXPR const std::array<glm::ivec3, 6> cube_normals{
    {{0, 1, 0}, {0, -1, 0}, {1, 0, 0}, {-1, 0, 0}, {0, 0, 1}, {0, 0, -1}}};

/// Appends the two triangles of one face of a unit cube. Side faces show the texture upright.
void add_cube_face(std::vector<Vertex>& vertices, glm::vec3 center, glm::vec3 normal,
                   glm::vec3 color);

/// Vertices in device-local memory. They never change, so one copy from a staging buffer is enough.
class Mesh {
public:
    Mesh() = default;
    /// Uploads the vertices and waits until the queue is idle. Use it at start-up, not in a frame.
    Mesh(const Device& device, const std::vector<Vertex>& vertices);

    void bind(VkCommandBuffer commands) const;

private:
    Buffer buffer_;
};

}  // namespace fif
