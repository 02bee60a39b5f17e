#version 450

layout(local_size_x = 64) in;

layout(set = 0, binding = 0, std140) uniform Uniforms {
    mat4 model;
    mat4 view;
    mat4 proj;
    vec4 selection_start;
    vec4 selection_end;
} ubo;

struct Spark {
    vec3 position;
    float seconds_left;
    vec3 velocity;
};

layout(set = 0, binding = 2, std430) buffer Sparks {
    Spark sparks[];
};

layout(push_constant) uniform Step {
    float step_seconds;
};

Spark new_spark(uint index) {
    vec3 random = fract(index * vec3(0.81917, 0.67104, 0.54970));
    vec3 middle = mix(ubo.selection_start.xyz, ubo.selection_end.xyz, 0.5);
    float angle = 6.2832 * random.x;
    vec3 velocity = vec3(cos(angle), 3, sin(angle)) * (2 + 4 * random.y);
    return Spark(middle, 0.1 + 3 * random.z, velocity);
}

// Each invocation reads and writes only its own spark, so the buffer can be changed in place.
void main() {
    uint index = gl_GlobalInvocationID.x;
    Spark spark = sparks[index];
    if (spark.seconds_left <= 0) spark = new_spark(index);
    spark.velocity.y -= 12 * step_seconds;
    spark.position += spark.velocity * step_seconds;
    spark.seconds_left -= step_seconds;
    sparks[index] = spark;
}
