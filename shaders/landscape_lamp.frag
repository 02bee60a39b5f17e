#version 450
#extension GL_GOOGLE_include_directive : require
#include "output.glsl"

layout(set = 0, binding = 1) uniform sampler2D block_texture;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 tint;
layout(location = 2) in vec3 in_box;

void main() {
    vec3 color = tint * texture(block_texture, uv).rgb;

    // The selection is one block. It lights the blocks around it.
    vec3 from_middle = abs(in_box);
    bool selected = max(max(from_middle.x, from_middle.z), from_middle.y) <= 1;
    float glow = 0.8 * exp(-0.4 * length(in_box));
    write_color(selected ? vec3(1.0, 0.95, 0.6) : mix(color, vec3(1.0, 0.42, 0.04), glow));
}
