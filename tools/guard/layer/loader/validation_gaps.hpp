// What Khronos validation does not check, although it runs. The verdict has to say so.
#pragma once

#include "core/report.hpp"

namespace fif::guard {

/// Those that the environment, vk_layer_settings.txt or the chain of vkCreateInstance turn off.
void report_disabled_checks(Report& report, const void* chain);

}  // namespace fif::guard
