#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

/// The machinery that compiles and evaluates a model.
namespace corbel::detail::engine {

/// An operation on numbers. The order matters: the groups have 0, 1, 2 and 3 operands.
enum class Op : std::uint8_t {
  literal,
  position,  ///< A whole number that depends on the lane alone, such as a copy's index.
  load,

  store,
  negate,
  sqrt,
  exp,
  log,
  log10,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  tanh,
  abs,
  sign,

  add,
  subtract,
  multiply,
  divide,
  pow,
  chain,   ///< See chain_product.
  larger,  ///< The larger magnitude.
  size,    ///< See constraint_size.
  less,
  less_equal,
  equal,

  select,
  utilisation,  ///< See constraint_utilisation.

  maximum,  ///< Has 2 operands.
};

constexpr int arity(Op op) {
  if (op == Op::maximum) {
    return 2;
  }
  return static_cast<int>(op >= Op::store) + static_cast<int>(op >= Op::add) +
         static_cast<int>(op >= Op::select);
}

/// The product in the chain rule: what has no influence has none, even through an infinite slope.
inline double chain_product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/// Undefined if either is.
inline double maximum_of(double a, double b) { return a < b || std::isnan(b) ? b : a; }

/// What the violation of a constraint with these two sides is relative to.
inline double constraint_size(double a, double b) {
  return a == 0 || b == 0 ? 1 : std::max(std::abs(a), std::abs(b));
}

inline double constraint_utilisation(double lesser, double greater, double size) {
  if (lesser > 0 && greater > 0) {
    return lesser / greater;
  }
  if (lesser < 0 && greater < 0) {
    return greater / lesser;
  }
  return std::max(0.0, 1 + (lesser - greater) / size);
}

/// Calls `use` with the function of three numbers that `op` stands for, so that a loop inside `use`
/// is compiled once for each operation.
template <class Use>
auto with_function(Op op, Use&& use) {
  using D = double;
  // clang-format off
  switch (op) {
    case Op::negate:      return use([](D a, D, D) { return -a; });
    case Op::sqrt:        return use([](D a, D, D) { return std::sqrt(a); });
    case Op::exp:         return use([](D a, D, D) { return std::exp(a); });
    case Op::log:         return use([](D a, D, D) { return std::log(a); });
    case Op::log10:       return use([](D a, D, D) { return std::log10(a); });
    case Op::sin:         return use([](D a, D, D) { return std::sin(a); });
    case Op::cos:         return use([](D a, D, D) { return std::cos(a); });
    case Op::tan:         return use([](D a, D, D) { return std::tan(a); });
    case Op::asin:        return use([](D a, D, D) { return std::asin(a); });
    case Op::acos:        return use([](D a, D, D) { return std::acos(a); });
    case Op::atan:        return use([](D a, D, D) { return std::atan(a); });
    case Op::tanh:        return use([](D a, D, D) { return std::tanh(a); });
    case Op::abs:         return use([](D a, D, D) { return std::abs(a); });
    case Op::sign:        return use([](D a, D, D) { return a == 0 ? 0 : std::copysign(1.0, a); });
    case Op::add:         return use([](D a, D b, D) { return a + b; });
    case Op::subtract:    return use([](D a, D b, D) { return a - b; });
    case Op::multiply:    return use([](D a, D b, D) { return a * b; });
    case Op::divide:      return use([](D a, D b, D) { return a / b; });
    case Op::pow:         return use([](D a, D b, D) { return std::pow(a, b); });
    case Op::chain:       return use([](D a, D b, D) { return chain_product(a, b); });
    case Op::larger:      return use([](D a, D b, D) { return std::max(std::abs(a), std::abs(b)); });
    case Op::size:        return use([](D a, D b, D) { return constraint_size(a, b); });
    case Op::less:        return use([](D a, D b, D) { return a < b ? 1.0 : 0.0; });
    case Op::less_equal:  return use([](D a, D b, D) { return a <= b ? 1.0 : 0.0; });
    case Op::equal:       return use([](D a, D b, D) { return a == b ? 1.0 : 0.0; });
    case Op::select:      return use([](D a, D b, D c) { return a != 0 ? b : c; });
    case Op::utilisation: return use([](D a, D b, D c) { return constraint_utilisation(a, b, c); });
    case Op::maximum:     return use([](D a, D b, D) { return maximum_of(a, b); });
    default:              return use([](D a, D, D) { return a; });
  }
  // clang-format on
}

inline double compute(Op op, double a, double b, double c) {
  return with_function(op, [&](auto function) { return function(a, b, c); });
}

}  // namespace corbel::detail::engine
