#version 450
#extension GL_GOOGLE_include_directive : require
#include "sunlit_uniforms.glsl"
#include "vertex.glsl"

layout(location = 2) out vec3 out_in_shadow_map;  // Where to sample, and the depth to compare.
layout(location = 3) out float out_facing_sun;

void main() {
    vec4 world = ubo.model * vec4(position, 1);
    vec3 facing = mat3(ubo.model) * normal;
    gl_Position = ubo.proj * (ubo.view * world);
    out_uv = uv;
    out_tint = color;
    out_facing_sun = max(dot(facing, ubo.to_sun.xyz), 0);

    // Sample the map for a point slightly above the face, so the face does not shadow itself.
    vec4 from_sun = ubo.sun_view_proj * (world + vec4(0.1 * facing, 0));
    out_in_shadow_map = vec3(0.5 * from_sun.xy + 0.5, from_sun.z);
}
