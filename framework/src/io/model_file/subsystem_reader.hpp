#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "corbel/model_file.hpp"
#include "io/model_file/toml_file.hpp"

namespace corbel::detail {

/// Declares what a model file's tables hold, expanding types. Faults are kept in the file, and a
/// faulty entry still declares its name, so that one mistake does not cause a string of others.
class SubsystemReader {
 public:
  SubsystemReader(TomlFile& file, const Registry& registry);

  /// The keys that the root, a type and a subsystem all take, after `own`.
  static std::vector<std::string> keys_with(std::vector<std::string> own);
  /// Declares the content of those keys. Parameters that `use` also has are left to it.
  void read_content(const TomlValue& table, Subsystem target, const TomlValue* use = nullptr);
  /// Finds the faults in types that nothing uses.
  void check_unused_types();
  /// False if a subsystem is missing some of its names, which formulas may well refer to.
  [[nodiscard]] bool declared_all_names() const { return declared_all_names_; }

 private:
  using Inputs = std::vector<std::string>;

  void read_child(const TomlValue& table, Subsystem parent);
  /// `given` are the inputs that `target` already has.
  void fill(const TomlValue& table, Subsystem target, Inputs given);
  void expand(const TomlValue& type, const TomlValue& use, const Subsystem& target);
  void build(const Registry::Type& type, const TomlValue& use, const Subsystem& target);
  void match_inputs(const TomlValue& use, const Inputs& needed, const Inputs& given,
                    Subsystem target);
  void read_output(const TomlValue& output, Subsystem target);
  Expression expression_or_stand_in(const TomlValue& value);

  TomlFile& file_;
  const Registry& registry_;
  std::map<std::string, const TomlValue*> types_;
  std::set<std::string> used_types_;
  std::vector<const TomlValue*> open_types_;
  std::size_t depth_ = 0;
  std::size_t expanded_bytes_ = 0;
  bool declared_all_names_ = true;
};

}  // namespace corbel::detail
