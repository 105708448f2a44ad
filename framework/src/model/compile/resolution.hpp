#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "model/tree.hpp"
#include "problem/problem.hpp"

namespace corbel::detail::engine {

/// One step of a formula, or one declaration, with every name looked up.
struct Operation {
  enum class Kind : std::uint8_t {
    declaration,
    number,
    numbers,
    function,
    sum,
    concat,
    take,
    over_copies,
    call,
    /// Its first operand in the copy that lies `number` further on, and whether there is one.
    shift,
    has_neighbour,
    /// Applies `op` to its operand and `number`, the size of a unit.
    scale
  };

  Kind kind = Kind::declaration;
  Op op = Op::literal;
  /// Its fault has been reported, and it has no value.
  bool broken = false;
  /// It depends on parameters alone.
  bool fixed = true;
  /// A number of copies, the number of an entry or the points of a table depend on it.
  bool structural = false;
  /// It is an output in the middle of a long chain of them.
  bool is_link = false;
  /// The declaration that it is, or the first in which it stands.
  Index declaration = 0;
  /// Over copies: the batch, each of whose copies sees a list of its own. Shift: the batch.
  Index viewer = 0;
  double number = 0;
  /// What the user wrote, where that holds more than the kind says.
  const Node* node = nullptr;
  /// Its range in `Resolution::operand_list`.
  Index first = 0;
  Index count = 0;
};

/// One comparison of a constraint, by the operations that give its three figures.
struct Comparand {
  enum class Part : std::uint8_t { whole, lower, upper };

  Index declaration = 0;
  Part part = Part::whole;
  bool equality = false;
  RowSize sized_by = RowSize::sides;
  Index value = 0;
  Index size = 0;
  Index utilisation = 0;
};

/// Outputs that depend on each other: a strongly connected component of the operations.
struct Cycle {
  /// Its range in `Resolution::order`, which is one Gauss-Seidel sweep.
  Index begin = 0;
  Index end = 0;
  /// The outputs that a sweep reads before it computes them: the loop's unknowns.
  std::vector<Index> torn{};
  std::vector<Index> outputs{};
  /// Whether each copy waits only for its neighbour on one side. Then the shifts are what is torn.
  bool is_recurrence = false;
};

/// A model's formulas as one graph. It holds for any values of the parameters.
struct Resolution {
  /// The first are the declarations, under their own numbers.
  std::vector<Operation> operations{};
  std::vector<Index> operand_list{};
  /// The operations for each declaration's formulas; -1 where it has none.
  Pattern formulas{};
  std::vector<Comparand> comparands{};

  /// Operands before their users, except in cycles. The structural operations come first.
  std::vector<Index> order{};
  Index structural = 0;
  std::vector<Cycle> cycles{};

  std::vector<Diagnostic> faults{};
  std::vector<Diagnostic> notes{};
  /// The symbols of the declarations' units, stated or inferred.
  std::map<Index, std::string> units{};

  [[nodiscard]] std::span<const Index> operands(Index operation) const {
    return std::span(operand_list)
        .subspan(operations[operation].first, operations[operation].count);
  }
  /// The operands whose values are needed to compile an operation.
  [[nodiscard]] std::span<const Index> shaping_operands(Index operation) const;
};

/// Looks up every name and orders the operations. Faults are collected, not thrown.
Resolution resolve(const Tree& tree);

/// The second half of `resolve`: finds the order and the cycles, and what may not vary but does.
void put_in_order(const Tree& tree, Resolution& resolution);

/// The last part, for a model with units: finds what does not fit together, and the units.
void check_dimensions(const Tree& tree, Resolution& resolution);

/// "'a', 'b' and 'c'", cut short if there are many.
std::string listed(const Tree& tree, const std::vector<Index>& declarations);

}  // namespace corbel::detail::engine
