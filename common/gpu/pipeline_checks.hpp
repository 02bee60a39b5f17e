#pragma once

#include "fif/pipeline.hpp"

namespace fif {

/// These throw an Error for what a driver might answer with a crash. Whether the shaders fit the
/// pipeline layout, the vertex layout and each other is left to validation.
void check_recipe(const Device& device, const PipelineRecipe& recipe);
void check_compute_recipe(VkPipelineLayout layout, Spirv shader);

}  // namespace fif
