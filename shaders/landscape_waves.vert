#version 450
#extension GL_GOOGLE_include_directive : require
#include "vertex.glsl"

layout(set = 0, binding = 0, std140) uniform Uniforms {
    mat4 model;
    mat4 view;
    mat4 proj;
    vec4 selection_start;
    vec4 selection_end;
    float seconds;
    vec3 to_sun;
} ubo;

layout(location = 2) out vec3 out_in_box;

void main() {
    // Vertices at sea level rise and fall. Those at one position move equally, so no gaps appear.
    float swell = position.y == 3 ? 0.4 * sin(0.5 * length(position.xz) + 3 * ubo.seconds) : 0;
    gl_Position = ubo.proj * (ubo.view * (ubo.model * vec4(position + vec3(0, swell, 0), 1)));
    out_uv = uv;
    float sun = max(dot(mat3(ubo.model) * normal, ubo.to_sun), 0);
    out_tint = color * (vec3(0.10, 0.13, 0.25) + sun * vec3(1.3, 0.85, 0.5)) * (1 + swell);

    vec3 from_start = position - 0.01 * normal - ubo.selection_start.xyz;
    out_in_box = 2 * from_start / (ubo.selection_end - ubo.selection_start).xyz - 1;
}
