#pragma once

#include <optional>
#include <string>
#include <vector>

#include "corbel/options.hpp"

namespace corbel::cli {

/// What the command line asks for. An empty file name stands for none.
struct Arguments {
  /// The command to run; it gives the exit status.
  int (*command)(const Arguments&) = nullptr;
  std::string file{};
  /// All the arguments, as they were given.
  std::string line{};

  std::vector<std::string> settings{};
  std::string start{};
  std::optional<Method> method{};
  std::optional<int> threads{};
  std::optional<double> tolerance{};
  std::optional<double> feasibility{};
  std::optional<int> max_iterations{};
  std::optional<int> starts{};
  std::vector<std::string> sensitivities{};

  std::string json{};
  std::optional<bool> json_constraints{};
  bool json_history = true;
  std::string dot{};
  /// Set by `-AMPL` alone.
  std::string sol{};
  std::string report{};
  std::string checkpoint{};
  std::string out{};
  std::string schedule{};
  std::string quantities{};
  std::string vtk{};
  std::string deck{};
  std::string stock{};
  bool retry_failed = false;
  bool quiet = false;
};

/// Prints the help or the version if asked, and then leaves `command` null. Throws InputError.
Arguments parse_arguments(int argc, char** argv);

}  // namespace corbel::cli
