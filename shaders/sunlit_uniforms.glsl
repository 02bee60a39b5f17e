// The uniform block of chapters 14 and 15: fif::LandscapeUniforms, and then fif::Sun.
layout(set = 0, binding = 0, std140) uniform Uniforms {
    mat4 model;
    mat4 view;
    mat4 proj;
    vec4 selection_start;
    vec4 selection_end;
    mat4 sun_view_proj;
    vec4 to_sun;
} ubo;
