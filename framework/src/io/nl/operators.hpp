#pragma once

#include <span>

#include "corbel/expression.hpp"

namespace corbel::detail::nl {

using Operands = std::span<const Expression>;

/// One of AMPL's operators. Truth values are the numbers 1 and 0.
struct Operator {
  /// For `operands`: the file gives their number, or a piecewise-linear term's number of slopes.
  static constexpr int listed = -1;
  static constexpr int piecewise = -2;

  int code = 0;
  const char* name = "";
  int operands = 0;
  /// Null if the operator is not supported.
  Expression (*apply)(Operands) = nullptr;
};

/// Null if AMPL has no such code.
const Operator* find_operator(int code);

/// As a balanced tree, so that a long sum is not deep. The sum of nothing is 0.
Expression add_up(Operands terms);

}  // namespace corbel::detail::nl
