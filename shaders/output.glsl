// The colour output that every fragment shader shares.

// The GPU encodes sRGB when it writes to an sRGB format. For any other format, the shader must.
layout(constant_id = 0) const bool encode_srgb = false;

layout(location = 0) out vec4 out_color;

void write_color(vec3 linear, float alpha) {
    vec3 encoded = mix(12.92 * linear, 1.055 * pow(linear, vec3(1 / 2.4)) - 0.055,
                       step(0.0031308, linear));
    out_color = vec4(encode_srgb ? encoded : linear, alpha);
}

void write_color(vec3 linear) {
    write_color(linear, 1);
}
