#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "corbel/model_file.hpp"
#include "io/model_file/toml_file.hpp"

namespace corbel::detail {

/// What a `Settings` reads, and which keys have been asked about.
struct SettingsState {
  using Instantiate =
      std::function<void(const TomlValue&, Subsystem, const std::vector<std::string>&)>;

  TomlFile& file;
  const TomlValue& table;
  Instantiate instantiate{};
  std::set<std::string, std::less<>> asked{};
  std::vector<std::shared_ptr<SettingsState>> inner{};

  /// Keeps a fault for each key, here and in the inner tables, that nobody asked about.
  void check_keys() const;
};

}  // namespace corbel::detail
