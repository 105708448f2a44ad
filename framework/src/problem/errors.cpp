#include "corbel/errors.hpp"

#include <utility>

namespace corbel {
namespace {

std::string one_a_line(const std::vector<Diagnostic>& faults) {
  std::string text;
  for (const Diagnostic& fault : faults) {
    text += (text.empty() ? "" : "\n") + to_string(fault);
  }
  return text;
}

}  // namespace

std::string to_string(const Diagnostic& diagnostic) {
  const auto& [file, line] = diagnostic.where;
  if (file.empty()) {
    return diagnostic.message;
  }
  return file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + diagnostic.message;
}

InputError::InputError(std::vector<Diagnostic> faults)
    : std::runtime_error(one_a_line(faults)), faults_(std::move(faults)) {}

InputError::InputError(Location where, std::string message)
    : InputError(std::vector<Diagnostic>{{std::move(where), std::move(message)}}) {}

}  // namespace corbel
