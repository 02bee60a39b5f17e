#pragma once

#include <cstdint>

#include "bench/results.hpp"

namespace bench {

/// Mesa's hardware drivers, which run on its DRM shim. No GPU works, so a frame is all CPU time.
struct Drivers {
    struct Driver {
        std::string name, title;
    };
    std::string mesa;  ///< Its name and version.
    std::vector<Driver> list;
};

/// Asks tools/scripts/on_driver.sh, which must be on PATH, and installs them if need be.
/// Throws if they or valgrind are not available.
Drivers find_drivers();

std::vector<Row> plan_drivers(const Drivers& drivers, bool quick);

/// Gives the number of instructions that one whole run of a case executes.
using Count = std::function<uint64_t(const Case&)>;

/// Adds the instructions of one frame to each row of `driver`. The rows must have run before, so
/// that the driver has their shaders in its cache.
void count_round(std::vector<Row>& rows, const std::string& driver, const Count& count);

/// Each case's instructions over those of the first case on the same driver.
std::string drivers_table(const Results& results, const Drivers& drivers);

}  // namespace bench
