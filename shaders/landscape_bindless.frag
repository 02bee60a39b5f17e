#version 450
#extension GL_GOOGLE_include_directive : require
#include "output.glsl"

// The length must match `table_slots` in the program.
layout(set = 0, binding = 1) uniform sampler2D table[16];

// The index is the same for a whole draw. If it varied within a draw, it would need nonuniformEXT.
layout(push_constant) uniform Draw {
    uint slot;
} draw;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 tint;
layout(location = 2) in vec3 in_box;

void main() {
    vec3 color = tint * texture(table[draw.slot], uv).rgb;

    // The selection glows, most of all along its walls.
    vec3 from_middle = abs(in_box);
    float wall = max(from_middle.x, from_middle.z);
    float glow = max(wall, from_middle.y) > 1 ? 0 : wall > 0.92 ? 0.9 : 0.25;
    write_color(mix(color, vec3(1.0, 0.42, 0.04), glow));
}
