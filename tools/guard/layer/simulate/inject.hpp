// Makes chosen calls fail, and leaves things as the specification says that failure leaves them.
#pragma once

#include "core/settings.hpp"
#include "layer/hooks.hpp"

namespace fif::guard {

VkResult result_of(Fault fault);

/// On a lost device no work is held back for ever, whatever the program meant to signal later.
void lose_device(Device& device);

/// What stands in for the call of that name and injects its faults. Null if it has none.
const EntryPoint* find_injector(const Settings& settings, std::string_view name);

}  // namespace fif::guard
