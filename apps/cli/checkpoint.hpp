#pragma once

#include <functional>
#include <string>

#include "corbel/values.hpp"

namespace corbel::cli {

/// An `Options::checkpoint` that keeps a design in a file which `--start` reads. It passes over a
/// design where writing would take more than a twentieth of the time.
std::function<void(const Values&)> checkpoints_in(std::string file);

void write_checkpoint(const std::string& file, const Values& variables);

}  // namespace corbel::cli
