#pragma once

#include <vulkan/vulkan.h>

#include <glm/mat4x4.hpp>

namespace fif {

/// The camera's position on a sphere around the scene.
struct Orbit {
    double yaw_radians = 0.6;
    double pitch_radians = 0.56;  ///< Above the horizon.

    void drag(double right_pixels, double down_pixels);
};

/// The state that the built-in keys and a mouse drag change. A program may change it at any time.
struct Controls {
    bool keys = true;  ///< Whether Space, T and Esc do anything.
    bool drag = true;  ///< Whether a mouse drag changes `orbit`.
    bool overlay = false;
    bool paused = false;
    Orbit orbit;
};

/// From world space, where y is up, to the space of a camera that looks at the origin.
glm::mat4 view_matrix(const Orbit& orbit, float distance);

/// From the camera's space to Vulkan's clip space.
glm::mat4 projection_matrix(VkExtent2D extent, float distance);

}  // namespace fif
