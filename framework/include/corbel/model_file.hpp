#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/model.hpp"

namespace corbel {

namespace detail {
struct SettingsState;
}

/// The keys of a model-file table, as a ready-made type reads them. A missing key, or one of the
/// wrong kind, throws InputError. A key that the type never asks about is reported as unknown.
/// It is valid only until the type's `build` returns.
class Settings {
 public:
  [[nodiscard]] bool has(std::string_view key) const;
  /// In the order of the file.
  [[nodiscard]] std::vector<std::string> keys() const;
  /// The key's place, or with no key the table's.
  [[nodiscard]] Location where(std::string_view key = {}) const;

  [[nodiscard]] bool flag(std::string_view key) const;
  [[nodiscard]] double number(std::string_view key) const;
  [[nodiscard]] std::vector<double> numbers(std::string_view key) const;
  [[nodiscard]] std::string text(std::string_view key) const;
  /// A list of strings or whole numbers.
  [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
  /// A number, a list of numbers or a formula.
  [[nodiscard]] Expression expression(std::string_view key) const;
  /// `{ lower, upper, start }`.
  [[nodiscard]] Range range(std::string_view key) const;
  /// An input file, named relative to the model file.
  [[nodiscard]] std::filesystem::path file(std::string_view key) const;
  [[nodiscard]] Settings table(std::string_view key) const;
  [[nodiscard]] std::vector<Settings> tables(std::string_view key) const;

  /// Fills `target` with the type that `key` names: the file's own, or else a ready-made one.
  /// The key holds a name, or a table with `type` and that type's settings.
  /// `inputs` are the names that the caller has already given to `target`.
  void instantiate(std::string_view key, Subsystem target,
                   const std::vector<std::string>& inputs) const;

 private:
  friend struct detail::Access;
  explicit Settings(std::shared_ptr<detail::SettingsState> state);

  std::shared_ptr<detail::SettingsState> state_;
};

/// What the reader knows beyond formulas: ready-made types and further file formats.
struct Registry {
  struct Type {
    /// The names that the subsystem's `inputs` must give; `formula(name)` reads them.
    std::vector<std::string> inputs{};
    std::function<void(Subsystem, const Settings&)> build{};
  };
  using Format = std::function<Model(const std::filesystem::path&)>;

  std::map<std::string, Type> types{};
  /// By extension in lower case, such as ".bdf".
  std::map<std::string, Format> formats{};
};

/// Reads a model file (TOML), an AMPL `.nl` file, a QPS file, or a format of the registry.
/// Throws one InputError with every fault found.
Model load(const std::filesystem::path& file, const Registry& registry = {});

/// Adds `NAME=NUMBER` or `NAME=[NUMBER, ...]` to `options.parameters`. Throws InputError.
void set_parameter(Options& options, std::string_view setting,
                   const Location& where = Location::here());

/// Applies TOML text with the keys of a `[solver]` table, as in `ks.rho = 80`. Throws InputError.
void set_options(Options& options, std::string_view text);

/// Every file that `load` read for this model: the model file first, then its tables and includes.
std::vector<std::filesystem::path> input_files(const Model& model);

}  // namespace corbel
