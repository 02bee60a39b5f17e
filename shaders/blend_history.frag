#version 450
#extension GL_EXT_samplerless_texture_functions : require

layout(set = 0, binding = 0) uniform texture2D scene;
layout(set = 0, binding = 1) uniform texture2D history;

layout(location = 0) out vec4 result;

void main() {
    vec4 now = texelFetch(scene, ivec2(gl_FragCoord.xy), 0);
    vec4 before = texelFetch(history, ivec2(gl_FragCoord.xy), 0);
    // The old colour fades slowly. An alpha of 1 marks the island, which must leave no trail.
    float fade = 0.95 * (1 - max(now.a, before.a));
    result = vec4(max(now.rgb, fade * before.rgb), now.a);
}
