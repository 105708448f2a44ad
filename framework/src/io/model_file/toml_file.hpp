#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/model.hpp"
#include "io/model_file/document.hpp"

namespace corbel::detail {

/// A TOML file being read: its values as the kinds that Corbel uses, and the faults found so far.
/// A value of the wrong kind throws InputError.
class TomlFile {
 public:
  /// Reads and parses the file. Throws InputError.
  explicit TomlFile(const std::filesystem::path& file);
  /// Parses decoded text. `name` is for messages.
  TomlFile(std::string_view text, std::string name);

  [[nodiscard]] const TomlValue& root() const { return root_; }
  [[nodiscard]] Location where(const TomlValue& value) const { return {name_, value.line}; }
  [[noreturn]] void fail(const TomlValue& value, const std::string& message) const;

  /// Throws unless the root's `format` is missing or `known`.
  void check_format(int known) const;
  /// The value of a key that `table` must have.
  [[nodiscard]] const TomlValue& required(const TomlValue& table, std::string_view key) const;

  [[nodiscard]] const std::vector<TomlValue>& table(const TomlValue& value) const;
  [[nodiscard]] const std::vector<TomlValue>& list(const TomlValue& value) const;
  [[nodiscard]] bool flag(const TomlValue& value) const;
  [[nodiscard]] double number(const TomlValue& value) const;
  [[nodiscard]] int whole_number(const TomlValue& value) const;
  /// A list of numbers, or a single one.
  [[nodiscard]] std::vector<double> numbers(const TomlValue& value) const;
  [[nodiscard]] const std::string& text(const TomlValue& value) const;
  /// A list of strings or whole numbers.
  [[nodiscard]] std::vector<std::string> texts(const TomlValue& value) const;
  /// The position of the text among `choices`.
  [[nodiscard]] std::size_t choice(const TomlValue& value,
                                   const std::vector<std::string>& choices) const;
  [[nodiscard]] Expression expression(const TomlValue& value) const;
  /// Faults in its parts are kept, not thrown.
  [[nodiscard]] Range range(const TomlValue& value);
  /// An input file named relative to this one.
  [[nodiscard]] std::filesystem::path input_path(std::string_view name) const;

  /// Keeps a fault for each key of `value` that is not `known`.
  void check_keys(const TomlValue& value, const std::vector<std::string>& known);
  /// Runs `step` and keeps its faults, so that reading goes on. Tells whether there were none.
  bool attempt(const std::function<void()>& step);
  /// Attempts `read` on the value of `key`, if `parent` has one.
  void with(const TomlValue& parent, std::string_view key,
            const std::function<void(const TomlValue&)>& read);
  /// Attempts `read` on each entry of the table `key`, if `parent` has one.
  void for_each(const TomlValue& parent, std::string_view key,
                const std::function<void(const TomlValue&)>& read);
  /// Keeps a fault, unless it is a repeat. Past `max_faults`, all are thrown.
  void keep(const Diagnostic& fault);
  [[nodiscard]] bool has_faults() const { return !faults_.empty(); }
  /// Throws the faults kept, if any, in the order of the file.
  void throw_faults();
  /// Throws the faults kept and this one, through every `attempt`.
  [[noreturn]] void give_up(const TomlValue& value, const std::string& message);

 private:
  void expect(const TomlValue& value, bool holds, const char* kind) const;

  std::string name_;
  TomlValue root_;
  std::vector<Diagnostic> faults_;
  bool gave_up_ = false;
};

/// Reads a `[solver]` table into `options`.
void read_solver_table(TomlFile& file, const TomlValue& table, Options& options);

}  // namespace corbel::detail
