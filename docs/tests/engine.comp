#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_KHR_memory_scope_semantics : require
#pragma use_vulkan_memory_model
// Forms that engines use, for the block figure's tests. Größe, 光源, "a quote, and { /* too.
precision highp float;;
layout(local_size_x = 8) in;

#define LIGHTS 0x3u /* A comment that goes on
                       in the next line. */ + 1u
#define PAIRS(n) ((n) * \
                  2)
#define MEMBER(type, name) type m_##name;
#define QUALITY 5
const int CASCADES = 010 / 3, TILES = max(CASCADES << 1, 1) % 3 + (CASCADES > 1 ? 4 : 9);
#define CASCADES (CASCADES + 1)
const uint WRAPPED = (1u - 2u) >> 30;
const uint64_t BIG = 1ul;
layout(constant_id = 0) const int BONES = 3;

struct Material { vec3 tint; float16_t rough; mat2x3 uv; };
struct Light { Material materials[2]; u8vec3 flags; };
struct Surface { sampler2D image; };
layout(set = 0, binding = 0) uniform sampler2D textures[4];
shared float tile[64];

layout(set = 0, binding = 1, std140) uniform Scene {
    highp float a, b[2 * 3];
    vec2[3] c[2];
    Light lights[LIGHTS];
#if QUALITY / 2 == 2 && defined(VULKAN) && __VERSION__ >= 450
    float cascades[CASCADES * PAIRS(
        QUALITY - 4)];
  #ifdef NEVER
    #error Not reached
  #endif
#elif 1
    dmat4 wrong;
#else
    dmat4 wrong;
#endif
#undef QUALITY
#ifndef QUALITY
    MEMBER(int, tiles[TILES])
#endif
    mat4 bones[BONES];
    int wrapped[WRAPPED];
    layout(offset = 2048) bool late;
    layout(offset = 1900) float earlier;
    layout(align = 64) float aligned;
    layout(offset = 2052) int last;
} scene;

layout(scalar, row_major) uniform;
layout(std140) buffer;
layout(buffer_reference) buffer Node;
layout(buffer_reference, buffer_reference_align = 8, std430) buffer Node { Node next; vec3 p; };
layout(binding = 2) uniform Packed { float a; vec3 b; layout(column_major) mat2x3 c; mat2x3 d; } p[2];
layout(binding = 3) buffer Particles { devicecoherent uint count; float ages[]; };
layout(push_constant) uniform Push { layout(offset = 64) Node head; float w[2]; mat2x3 m; vec3 v; };

void main() {
    [[unroll]] for (int i = 0; i < 2; ++i) { ages[i] = head.next.p.x + scene.a + p[0].a; }
}
