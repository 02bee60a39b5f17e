#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_samplerless_texture_functions : require
#include "output.glsl"

layout(set = 0, binding = 1) uniform texture2D history;

void main() {
    write_color(texelFetch(history, ivec2(gl_FragCoord.xy), 0).rgb);
}
