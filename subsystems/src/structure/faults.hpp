#pragma once

#include <string>
#include <vector>

#include "corbel/errors.hpp"

namespace corbel::subsystems::detail {

/// Collects faults in the input, so that the user sees them together.
class Faults {
 public:
  /// Throws once there are more than anyone would read.
  void add(const Location& where, const std::string& message);

  /// Runs a step, and keeps the faults that it throws.
  template <class Step>
  void attempt(const Step& step) {
    try {
      step();
    } catch (const InputError& error) {
      keep(error);
    }
  }

  void throw_if_any() const;

 private:
  void keep(const InputError& error);

  std::vector<Diagnostic> found_;
};

/// "a, b, c and 12 more".
std::string listed(const std::vector<std::string>& items, std::size_t most = 8);

}  // namespace corbel::subsystems::detail
