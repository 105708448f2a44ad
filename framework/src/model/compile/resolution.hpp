#pragma once

#include <cstdint>
#include <span>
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
    over_copies
  };

  Kind kind = Kind::declaration;
  Op op = Op::literal;
  /// Its fault has been reported, and it has no value.
  bool broken = false;
  /// It depends on parameters alone.
  bool fixed = true;
  /// A number of copies depends on it.
  bool structural = false;
  /// The declaration that it is, or the first in which it stands.
  Index declaration = 0;
  /// Over copies: the batch, each of whose copies sees a list of its own.
  Index viewer = 0;
  double number = 0;
  /// Where the numbers or positions are.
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

  [[nodiscard]] std::span<const Index> operands(Index operation) const {
    return std::span(operand_list)
        .subspan(operations[operation].first, operations[operation].count);
  }
};

/// Looks up every name and orders the operations. Faults are collected, not thrown.
Resolution resolve(const Tree& tree);

/// The second half of `resolve`: finds the order and the cycles, and what may not vary but does.
void put_in_order(const Tree& tree, Resolution& resolution);

/// "'a', 'b' and 'c'", cut short if there are many.
std::string listed(const Tree& tree, const std::vector<Index>& declarations);

}  // namespace corbel::detail::engine
