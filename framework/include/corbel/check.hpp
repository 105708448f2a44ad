#pragma once

#include <cstddef>
#include <iosfwd>
#include <string>
#include <vector>

#include "corbel/model.hpp"
#include "corbel/result.hpp"

namespace corbel {

/// What can be said of a model before it is solved. Paths have no copy numbers, except those of
/// single constraints.
struct Findings {
  /// A subsystem, or a batch of copies.
  struct Node {
    std::string path{};
    /// The position in `subsystems`; -1 for the root.
    int parent = -1;
    /// In each copy of its parent; on average, where that varies.
    std::size_t copies = 1;
    /// A variable is global if a constraint of a descendant, of another branch or of another copy
    /// depends on it.
    std::vector<std::string> global_variables{};
    std::vector<std::string> local_variables{};
  };

  /// Values of one subsystem that depend on the design, and that another reads.
  struct Coupling {
    /// Positions in `subsystems`.
    std::size_t from = 0;
    std::size_t to = 0;
    std::vector<std::string> names{};
  };

  /// Derivatives at the start against differences: the whole model's, or one of a component's.
  struct DerivativeTest {
    std::string subject{};
    bool passed = true;
    /// The largest relative error, and what has it.
    double error = 0;
    std::string worst{};
  };

  std::size_t variables = 0;
  std::size_t constraints = 0;
  /// The root first, and a parent before its children.
  std::vector<Node> subsystems{};
  std::vector<Coupling> couplings{};
  BlockStructure blocks{};
  /// The outputs in each loop.
  std::vector<std::vector<std::string>> loops{};
  std::vector<std::string> unused_variables{};
  std::vector<std::string> constant_constraints{};
  std::vector<DerivativeTest> derivatives{};

  /// What keeps the model from being solved, such as having no value at the start.
  std::vector<std::string> problems{};
  /// Warnings about the input.
  std::vector<Diagnostic> notes{};

  [[nodiscard]] bool passed() const { return problems.empty(); }
};

/// Validates the model, finds its structure and tests its derivatives. Bad input throws InputError.
/// Of the options, `parameters`, `start`, `feasibility`, `differences` and `threads` count.
Findings check(const Model& model, const Options& options);
Findings check(const Model& model);

/// For people, with long lists cut short.
std::ostream& operator<<(std::ostream& out, const Findings& findings);
/// The graph of the subsystems, for Graphviz.
void write_dot(std::ostream& out, const Findings& findings);

}  // namespace corbel
