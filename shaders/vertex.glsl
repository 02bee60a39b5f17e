// The vertex inputs and the lighting that all scenes share.

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 color;

layout(location = 0) out vec2 out_uv;
layout(location = 1) out vec3 out_tint;

// A face whose normal points straight up is fully lit.
float sunlight(mat4 model) {
    vec3 facing = normalize(mat3(model) * normal);
    return clamp(0.48 + dot(facing, vec3(-0.14, 0.56, 0.32)), 0.16, 1.0);
}

// A cube's colour depends on its position.
vec3 cube_tint(mat4 model) {
    vec3 place = 0.6 + 0.4 * model[3].xyz;
    return color * place * place * sunlight(model);
}
