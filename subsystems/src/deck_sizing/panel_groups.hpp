#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "nastran/deck_file.hpp"

namespace corbel::subsystems::detail {

/// A shell property of a deck, as a panel.
struct PanelGroup {
  const Card* property = nullptr;
  std::vector<const Card*> elements{};
  /// From the table.
  std::string title{};
  std::string section{};
  std::map<std::string, double> columns{};
  Location where{};
  /// From the table, or else from the mesh.
  Vector axis{};

  [[nodiscard]] std::string name() const { return std::to_string(property->integer(0)); }
};

struct PanelGroups {
  /// In the order of the properties' numbers. Each has the columns `length` and `width`.
  std::vector<PanelGroup> groups{};
  std::vector<std::array<std::size_t, 2>> neighbours{};
  /// The names of the table's columns of numbers, and those two.
  std::set<std::string> columns{"length", "width"};
};

/// With no axis in the table, a panel has `usual_axis`, or else that of its longest extent. With no
/// column `neighbour`, panels are neighbours where they share an edge without a fold.
/// Throws InputError.
PanelGroups panel_groups(const DeckFile& file, const std::optional<std::filesystem::path>& table,
                         const std::optional<Vector>& usual_axis);

}  // namespace corbel::subsystems::detail
