#pragma once

#include <cstdint>

#include "bench/results.hpp"
#include "siblings/siblings.hpp"

namespace bench {

/// Runs a case on the real executables, and reads their reports.
class Runner {
public:
    /// `gpu` is passed on as --gpu, unless it is empty.
    Runner(std::string gpu, int width, int height)
        : siblings_(std::move(gpu)), width_(width), height_(height) {}

    /// Prints a dot, to show progress.
    Sample operator()(const Case& what);

    /// How many instructions the whole process executes, as valgrind's tool callgrind counts them.
    uint64_t count_instructions(const Case& what) const;

    /// Known after the first run.
    const std::string& device() const { return device_; }
    bool software_device() const { return software_device_; }

private:
    /// Gives the text of the report. `tool` is a command that runs the program, or is empty.
    std::string run(const Case& what, const std::string& tool) const;

    tools::Siblings siblings_;
    int width_, height_;
    std::string device_;
    bool software_device_ = false;
};

}  // namespace bench
