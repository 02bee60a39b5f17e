#pragma once

#include "fif/app.hpp"
#include "fif/mesh.hpp"

namespace fif {

/// What landscape.vert reads at binding 0. It has 224 bytes, which is no multiple of 64 or 256.
struct LandscapeUniforms {
    glm::mat4 model;
    glm::mat4 view;
    glm::mat4 proj;
    glm::vec4 selection_start;
    glm::vec4 selection_end;
};

/// The light of chapters 14 and 15.
struct Sun {
    glm::mat4
        view_proj;  ///< From world space to a shadow map's clip space, which holds the island.
    glm::vec4 direction;  ///< Towards the sun.
};

/// A low sun that circles the island.
Sun sun_at(const Moment& now);

/// The scene of chapters 01 to 05, 10, 14 and 15: a voxel island that turns, with a wandering
/// selection.
class Landscape {
public:
    static constexpr float camera_distance = 86;

    /// Makes a Mesh, and so waits for the GPU.
    explicit Landscape(App& app);

    /// Simulates one frame. This is CPU work alone: it touches nothing that the GPU reads.
    LandscapeUniforms update(VkExtent2D extent);

    /// One draw for each chunk. Bind a pipeline and the uniforms first.
    void draw(VkCommandBuffer commands) const;

private:
    struct Chunk {
        uint32_t first_vertex;
        uint32_t vertex_count;
    };

    App& app_;
    std::vector<Chunk> chunks_;
    Mesh mesh_;
};

}  // namespace fif
