#version 450
#extension GL_GOOGLE_include_directive : require
#include "output.glsl"

layout(constant_id = 1) const uint gpu_load = 0;

layout(location = 0) in vec2 screen;

void main() {
    // The extra work of --gpu-load. Each iteration is reversible, so `bits` never becomes 0. The
    // compiler cannot prove that, so it cannot remove the loop.
    uint bits = floatBitsToUint(screen.x + screen.y) | 1u;
    for (uint done = 0; done < gpu_load; ++done) {
        bits = (bits ^ (bits >> 15)) * 2654435761u;
    }
    vec3 sky = mix(vec3(0.008, 0.014, 0.040), vec3(0.050, 0.085, 0.170), screen.y);
    write_color(bits == 0 ? vec3(1) : sky);
}
