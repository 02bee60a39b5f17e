#pragma once

#include "fif/landscape.hpp"

namespace fif {

/// All the vertices of one chunk. There are none once its last block is gone.
struct ChunkMesh {
    size_t chunk = 0;
    std::span<const Vertex> vertices;
};

/// The cursor, the size and the matrices of one frame. They turn its depth value into a block.
struct Aim {
    Cursor cursor;
    VkExtent2D extent{};
    LandscapeUniforms uniforms{};
};

/// Converts the four bytes that one texel of a depth image was copied to into a depth from 0 to 1.
float decode_depth(VkFormat format, uint32_t texel);

class Blocks;

/// The scene of chapters 11 and 12: the island, with blocks that are added and removed. It works
/// only on the CPU. It reports which chunks have changed, and the chapter uploads them.
class Island {
public:
    /// What edits the island: a box that builds castles and digs ponds by itself, or pick().
    enum class Tool { box, cursor };

    static constexpr size_t chunk_count = 8 * 3 * 8;
    /// A chunk is 8 by 8 by 8 blocks, so it has at most 9 planes of faces along each axis.
    static constexpr size_t max_chunk_bytes = 3 * 9 * 8 * 8 * 6 * sizeof(Vertex);

    explicit Island(App& app, Tool tool = Tool::box);
    ~Island();

    /// Simulates one frame.
    LandscapeUniforms update(VkExtent2D extent);

    /// The queue of changed chunks. At first it holds the whole island, and it never holds a chunk
    /// twice. oldest_change() builds the chunk's vertices. They are valid until its next call.
    std::optional<ChunkMesh> oldest_change();
    void pop_change();

    /// Returns App::cursor(). With --frames or --headless, a script moves and clicks instead.
    Cursor cursor(VkExtent2D extent) const;

    /// Highlights the block at `depth` under the cursor. A click removes it, and prints a line.
    void pick(const Aim& aim, float depth);

private:
    App& app_;
    Tool tool_;
    std::unique_ptr<Blocks> blocks_;
    int64_t steps_done_ = 0;
    std::optional<glm::ivec3> picked_;
};

}  // namespace fif
