#pragma once

#include "fif/app.hpp"
#include "fif/mesh.hpp"

namespace fif {

/// The uniform block in set 0 of the lattice's shaders. It changes once per frame.
struct CameraUniforms {
    glm::mat4 view;
    glm::mat4 proj;
};

/// The data that those shaders read for each cube.
struct ObjectUniforms {
    glm::mat4 model;
};

/// The position of one cube, and how it rotates.
struct Cube {
    glm::vec3 center;
    float size;
    glm::vec3 axis;
    float radians_per_second;

    glm::mat4 model_matrix(double seconds) const;
};

/// `count` cubes that fill the space from -1 to 1, from the bottom layer up.
std::vector<Cube> arrange_cubes(uint32_t count);

/// The scene of chapters 06 to 09: as many cubes as --objects says, each with its own spin.
class Lattice {
public:
    static constexpr float camera_distance = 5.5F;

    /// Creates a Mesh, and therefore waits for the GPU.
    explicit Lattice(App& app);

    uint32_t object_count() const { return static_cast<uint32_t>(cubes_.size()); }

    /// Simulates one frame, only on the CPU. It writes nothing that the GPU reads.
    CameraUniforms update(VkExtent2D extent);

    /// One cube's matrix at the time of the last update. It is computed in this call, so that you
    /// can write it directly to the memory that the GPU reads.
    ObjectUniforms object(uint32_t index) const { return {cubes_[index].model_matrix(seconds_)}; }

    /// Binds the cube's vertices. Once a frame is enough.
    void bind_cube(VkCommandBuffer commands) const { mesh_.bind(commands); }
    static constexpr uint32_t cube_vertex_count = 36;

private:
    App& app_;
    std::vector<Cube> cubes_;
    Mesh mesh_;
    double seconds_ = 0;
};

}  // namespace fif
