#pragma once

#include "fif/app.hpp"
#include "fif/mesh.hpp"

namespace fif {

/// The uniform block of landscape.vert. Its size is 224 bytes.
struct LandscapeUniforms {
    glm::mat4 model;
    glm::mat4 view;
    glm::mat4 proj;
    glm::vec4 selection_start;
    glm::vec4 selection_end;
};

/// The light of chapters 14 and 15.
struct Sun {
    /// From world space to the shadow map's clip space, which contains the whole island.
    glm::mat4 view_proj;
    glm::vec4 direction;  ///< Towards the sun.
};

/// A low sun that circles the island.
Sun sun_at(const Moment& now);

/// The scene of chapters 01 to 05, 10, 14 and 15: a rotating island of blocks, with a selection box
/// that moves over it.
class Landscape {
public:
    static constexpr float camera_distance = 86;

    /// Creates a Mesh, and therefore waits for the GPU.
    explicit Landscape(App& app);

    /// Simulates one frame, only on the CPU. It writes nothing that the GPU reads.
    LandscapeUniforms update(VkExtent2D extent);

    /// Records one draw for each chunk. Bind a pipeline and a descriptor set first.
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
