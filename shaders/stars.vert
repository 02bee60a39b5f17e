#version 450
#extension GL_GOOGLE_include_directive : require
#include "sunlit_uniforms.glsl"

layout(location = 0) out vec2 out_on_sky;

// One triangle that covers the screen. The sky rotates with the island, around a point near the top
// of the screen.
void main() {
    vec2 screen = 2 * vec2(gl_VertexIndex & 2, (gl_VertexIndex << 1) & 2) - 1;
    gl_Position = vec4(screen, 0, 1);
    float aspect = abs(ubo.proj[1][1] / ubo.proj[0][0]);
    mat2 rotation = mat2(ubo.model[0].xz, ubo.model[2].xz);
    out_on_sky = rotation * vec2(aspect * screen.x - 0.5, screen.y + 0.7);
}
