#version 450

layout(location = 0) in vec2 on_sky;

layout(location = 0) out vec4 color;

// Four numbers from 0 to 1 that look random, and are the same on every GPU.
vec4 random_of(ivec2 cell) {
    uint bits = uint(cell.x) * 0x9E3779B1u + uint(cell.y) * 0x85EBCA77u;
    bits = (bits ^ (bits >> 15)) * 0x2C1B3C6Du;
    return unpackUnorm4x8(bits ^ (bits >> 13));
}

// The sky is a grid with one star in each cell. The alpha of 0 marks the pixel as sky.
void main() {
    vec2 grid = 5 * on_sky;
    vec4 star = random_of(ivec2(floor(grid)));
    vec2 from_star = fract(grid) - mix(vec2(0.15), vec2(0.85), star.xy);
    float brightness = star.z * star.z * exp(-900 * dot(from_star, from_star));
    vec3 tint = mix(vec3(0.5, 0.7, 1.0), vec3(1.0, 0.7, 0.4), star.w);
    color = vec4(vec3(0.008, 0.014, 0.040) + brightness * tint, 0);
}
