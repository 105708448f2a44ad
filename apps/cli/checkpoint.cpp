#include "checkpoint.hpp"

#include <chrono>

#include "corbel/files.hpp"
#include "corbel/output.hpp"

namespace corbel::cli {

void write_checkpoint(const std::string& file, const Values& variables) {
  write_file(file, [&](std::ostream& out) {
    write_json(out, Analysis{.variables = variables}, {.constraints = false});
  });
}

std::function<void(const Values&)> checkpoints_in(std::string file) {
  using Clock = std::chrono::steady_clock;
  return [file = std::move(file), next = Clock::time_point()](const Values& variables) mutable {
    if (const auto began = Clock::now(); began >= next) {
      write_checkpoint(file, variables);
      next = began + 20 * (Clock::now() - began);
    }
  };
}

}  // namespace corbel::cli
