#pragma once

#include <iostream>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "corbel/corbel.hpp"

namespace corbel::cli {

/// What every command on one model starts from.
struct Job {
  /// Loads the model, applies the arguments to its options, checks that `outputs` can be written
  /// (empty names aside), and prints the title. Throws InputError.
  Job(const Arguments& arguments, const std::vector<std::string>& outputs);

  Model model;
  Options options;
  JsonOptions json;
  /// Text for people: the standard output, the standard error if an output takes that, or nowhere.
  std::ostream screen{nullptr};
};

void print_notes(const std::vector<Diagnostic>& notes);

}  // namespace corbel::cli
