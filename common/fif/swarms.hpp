#pragma once

#include "fif/mesh.hpp"

namespace fif {

/// The triangles of one draw. They form shapes, such as birds. Each shape has as many vertices as
/// the other shapes, and as many indices as the other shapes.
struct Batch {
    using Index = uint16_t;

    std::span<const Vertex> vertices;
    std::span<const Index> indices;  ///< Index 0 is this batch's first vertex.
    size_t shapes = 0;

    /// The first shapes of this batch: as many whole shapes as fit within both limits.
    Batch cut_to(size_t max_vertices, size_t max_indices) const;
};

/// The birds and sparks that fly over the island from chapter 10 on. Their numbers keep changing.
class Swarms {
public:
    Swarms();

    /// Builds both batches again, in ordinary CPU memory. It allocates nothing.
    void update(double seconds);

    /// Valid until the next update. The newest sparks come first, so cut_to() drops the dimmest.
    Batch birds() const { return {birds_.vertices, birds_.indices, birds_.count}; }
    Batch sparks() const { return {sparks_.vertices, sparks_.indices, sparks_.count}; }

private:
    struct Shapes {
        std::vector<Vertex> vertices;
        std::vector<Batch::Index> indices;
        size_t count = 0;

        void clear();
        /// Starts a shape. Its vertices must follow.
        void add(std::span<const Batch::Index> triangles);
        void add_vertex(glm::vec3 position, glm::vec3 color);
    };

    void add_bird(int bird, double seconds, float size);
    void add_spark(uint32_t spark, float age_seconds);

    Shapes birds_, sparks_;
    glm::vec3 summit_{};
};

}  // namespace fif
