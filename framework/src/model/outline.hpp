#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "corbel/model.hpp"
#include "formula/unit.hpp"

// What can be said of a model from its declarations alone.

namespace corbel::detail {

struct Outline {
  /// A batch of copies is one subsystem.
  struct Subsystem {
    /// Without copy numbers. Empty for the root.
    std::string path{};
    std::size_t parent = 0;
    /// The other subsystems whose values its formulas use, parameters aside.
    std::set<std::size_t> reads{};
  };

  /// The root first, and each parent before its children.
  std::vector<Subsystem> subsystems{};
};

Outline outline_of(const Model& model);

bool maximizes(const Model& model);

/// Whether some component must run on the thread that solves.
bool has_confined_component(const Model& model);

/// Of the parameter at a path, which may name one entry. Null if it has none.
const Unit* unit_of_parameter(const Model& model, std::string_view path);

/// The path of each number among the parameters: `E`, `outer.K`, and `P[1]`, `P[2]` for a list.
std::vector<std::string> parameter_entries(const Model& model);

/// A digest of the declarations, without their places. It cannot see inside a component.
std::uint64_t fingerprint(const Model& model);

}  // namespace corbel::detail
