#version 450
#extension GL_GOOGLE_include_directive : require
#include "vertex.glsl"

layout(set = 0, binding = 0, std140) uniform Uniforms {
    mat4 model;
    mat4 view;
    mat4 proj;
    vec4 selection_start;
    vec4 selection_end;
} ubo;

// Where this point lies in the selection box: from -1 to 1 inside it, on each axis.
layout(location = 2) out vec3 out_in_box;

void main() {
    gl_Position = ubo.proj * (ubo.view * (ubo.model * vec4(position, 1)));
    out_uv = uv;
    out_tint = color * sunlight(ubo.model);

    // A face lies exactly between two cubes, so test a point slightly inside the face's own cube.
    vec3 from_start = position - 0.01 * normal - ubo.selection_start.xyz;
    out_in_box = 2 * from_start / (ubo.selection_end - ubo.selection_start).xyz - 1;
}
