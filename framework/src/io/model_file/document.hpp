#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace corbel::detail {

/// One value of a TOML file, with what it holds.
struct TomlValue {
  enum class Kind { table, list, text, number, flag, date };

  Kind kind = Kind::table;
  int line = 0;
  /// Empty inside a list.
  std::string key{};
  std::string text{};
  /// For a flag, 1 or 0.
  double number = 0;
  /// The entries of a table or list, in the order of the file.
  std::vector<TomlValue> items{};

  [[nodiscard]] const TomlValue* find(std::string_view name) const;
};

/// Parses decoded text, forgiving what `repair_toml` does. Throws one InputError with every
/// syntax fault that can be told apart. `file` is for messages.
TomlValue parse_toml(std::string_view text, const std::string& file);

/// Turns what people type into TOML, line for line: curly quotes, accents in bare keys, Windows
/// paths, `.5` and `2.`, and decimal commas outside lists. Throws InputError for an ambiguous
/// number, and for nesting past the limits.
std::string repair_toml(std::string_view text, const std::string& file);

}  // namespace corbel::detail
