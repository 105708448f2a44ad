#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "corbel/component.hpp"

namespace corbel::detail {

/// An external analysis. Each run has a folder of its own, where the program finds `inputs.txt`
/// and leaves `outputs.txt`; in both, a line is a name followed by its numbers.
struct Program {
  std::vector<std::string> command{};
  std::vector<Component::Output> inputs{};
  std::vector<Component::Output> outputs{};
  /// Copied into the folder before each run.
  std::vector<std::filesystem::path> files{};
  /// In seconds.
  double timeout = 600;
  /// The relative step of the differences; programs often print only six or seven digits.
  double step = 1e-3;
  bool parallel = true;
};

Component as_component(const Program& program);

}  // namespace corbel::detail
