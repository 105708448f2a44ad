#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace corbel {

/// A place in a user's file or program. Line 0 stands for the whole file.
struct Location {
  std::string file{};
  int line = 0;

  /// As a default argument: the place of the call.
  static Location here(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    return {file, line};
  }
};

/// Something to tell the user about their input, and where it is.
struct Diagnostic {
  Location where{};
  std::string message{};
};

/// "file:line: message", without the parts that are unknown.
std::string to_string(const Diagnostic& diagnostic);

/// Bad input, thrown before any work is done. `what()` has one line for each fault.
class InputError : public std::runtime_error {
 public:
  explicit InputError(std::vector<Diagnostic> faults);
  InputError(Location where, std::string message);

  [[nodiscard]] const std::vector<Diagnostic>& faults() const { return faults_; }

 private:
  std::vector<Diagnostic> faults_;
};

}  // namespace corbel
