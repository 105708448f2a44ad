#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "corbel/result.hpp"

namespace corbel {

struct JsonOptions {
  /// Whether to write `constraints` and `outputs`. Unset: only up to 100,000 of them in all.
  std::optional<bool> constraints{};
  bool history = true;
  /// Further top-level fields: a name, and its value as JSON text.
  std::vector<std::pair<std::string, std::string>> extra{};
};

/// Numbers are written so that they read back exactly; one that is not finite is null.
void write_json(std::ostream& out, const Result& result, const JsonOptions& options = {});
void write_json(std::ostream& out, const Analysis& analysis, const JsonOptions& options = {});

/// The variables of a file that `write_json` wrote, for `Options::start`. Throws InputError.
Values read_variables(const std::filesystem::path& file);

/// A summary for people, cut to a screenful.
std::ostream& operator<<(std::ostream& out, const Result& result);
std::ostream& operator<<(std::ostream& out, const Analysis& analysis);

/// An `Options::observer` that prints a line for each iteration. `out` must outlive it.
std::function<void(const Iteration&)> iteration_table(std::ostream& out);

}  // namespace corbel
