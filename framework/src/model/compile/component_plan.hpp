#pragma once

#include <cstdint>
#include <vector>

#include "formula/graph.hpp"
#include "model/tree.hpp"

namespace corbel::detail::engine {

/// How the Jacobian of one copy of a component is obtained. Only the inputs that depend on the
/// design have columns.
struct JacobianPlan {
  enum class Method : std::uint8_t {
    none,
    given,
    products,
    transposed_products,
    projection,
    differences,
  };

  Method method = Method::none;
  /// Whether the entries are only a part of the Jacobian, and transposed products give all of it.
  bool partial = false;
  /// The inputs that have columns.
  std::vector<Index> varying{};
  /// For each output, its inputs.
  Pattern entries{};
  /// Whether that is all of `varying`, for every output.
  bool dense = false;
  /// Given: where each entry is in what the user's function writes.
  std::vector<Index> places{};
  /// Inputs that share no output, and so can share a run: each row is a group.
  Pattern groups{};
  std::vector<Index> group_of{};

  /// Calls use(entry, output, input) for the entries in a group's columns.
  template <class Use>
  void for_each_entry(Index group, Use&& use) const {
    for (Index output = 0; output < entries.rows(); ++output) {
      if (dense) {
        use(entries.begin(output) + group, output, varying[group]);
        continue;
      }
      for (Index k = entries.begin(output); k < entries.end(output); ++k) {
        if (group_of[entries.columns[k]] == group) {
          use(k, output, entries.columns[k]);
        }
      }
    }
  }
};

/// The plans of a component's copies, which may differ in their inputs.
struct ComponentPlan {
  std::vector<JacobianPlan> plans{};
  std::vector<Index> plan_of_copy{};
};

/// `inputs` are the links of the component's input source. With `may_be_partial`, a large Jacobian
/// is not formed. Throws TooLarge.
ComponentPlan plan_component(const ComponentType& type, const Source& source, Index copies,
                             const Pattern& inputs, bool may_be_partial);

}  // namespace corbel::detail::engine
