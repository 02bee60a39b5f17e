#version 450
#extension GL_GOOGLE_include_directive : require
#include "output.glsl"

layout(set = 0, binding = 1) uniform sampler2D block_texture;
layout(set = 0, binding = 2) uniform sampler2DShadow shadow_map;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 tint;
layout(location = 2) in vec3 in_shadow_map;
layout(location = 3) in float facing_sun;

const vec3 sky_light = vec3(0.10, 0.13, 0.24);
const vec3 sun_light = vec3(2.0, 1.6, 1.1);

void main() {
    // 1 if nothing lies between this point and the sun, and 0 in a shadow.
    float lit = texture(shadow_map, in_shadow_map);
    vec3 light = sky_light + lit * facing_sun * sun_light;
    write_color(light * tint * texture(block_texture, uv).rgb);
}
