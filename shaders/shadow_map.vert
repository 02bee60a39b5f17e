#version 450
#extension GL_GOOGLE_include_directive : require
#include "sunlit_uniforms.glsl"

layout(location = 0) in vec3 position;

// The island as the sun sees it. There is no fragment shader, since only depth is written.
void main() {
    gl_Position = ubo.sun_view_proj * (ubo.model * vec4(position, 1));
}
