#pragma once

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

#include "corbel/errors.hpp"

namespace corbel {

namespace detail {
struct Node;
struct Access;
}  // namespace detail

/// A number or a list of numbers that may depend on the design. Immutable and cheap to copy.
/// Operations act on lists element by element, and a single number goes with a list of any length.
class Expression {
 public:
  Expression(double value);
  Expression(std::vector<double> values);

 private:
  friend struct detail::Access;
  explicit Expression(std::shared_ptr<const detail::Node> node);
  std::shared_ptr<const detail::Node> node_;
};

/// `a <= b`, `a >= b`, `a == b`, or a chain such as `a <= b <= c`.
class Relation {
 public:
  /// The same relation, with its violation measured against `size` instead of its own sides.
  [[nodiscard]] Relation relative_to(double size) const;
  /// The same, measured against its sides or its largest term x ∂g/∂x, whichever is more. It suits
  /// a row such as g(x) <= 0, whose sides say nothing of its units.
  [[nodiscard]] Relation relative_to_slopes() const;

 private:
  friend struct detail::Access;
  explicit Relation(std::shared_ptr<const detail::Node> node);
  std::shared_ptr<const detail::Node> node_;
};

/// Parses the model file's notation. Names are looked up, when the model is solved, from the
/// subsystem that uses the result, so they may be declared later. Throws InputError on bad syntax.
Expression formula(std::string_view text, const Location& where = Location::here());
Relation relation(std::string_view text, const Location& where = Location::here());

Expression operator-(const Expression& a);
Expression operator+(const Expression& a, const Expression& b);
Expression operator-(const Expression& a, const Expression& b);
Expression operator*(const Expression& a, const Expression& b);
Expression operator/(const Expression& a, const Expression& b);
Expression pow(const Expression& base, const Expression& exponent);

Expression sqrt(const Expression& a);
Expression exp(const Expression& a);
Expression log(const Expression& a);
Expression log10(const Expression& a);
Expression sin(const Expression& a);
Expression cos(const Expression& a);
Expression tan(const Expression& a);
Expression asin(const Expression& a);
Expression acos(const Expression& a);
Expression atan(const Expression& a);
Expression tanh(const Expression& a);
Expression abs(const Expression& a);

Expression sum(const Expression& list);
Expression concat(const std::vector<Expression>& parts);
/// The entries of `list` at `positions`, counted from 0.
Expression take(const Expression& list, std::vector<std::size_t> positions);
/// `then` where the condition holds, `otherwise` elsewhere. The other branch may be undefined.
Expression if_else(const Relation& condition, const Expression& then, const Expression& otherwise);
/// `list[number]`, counted from 1. The number may depend on parameters and a copy's index.
Expression entry(const Expression& list, const Expression& number);

/// Of one operand, its least or largest entry; of several, element by element. Exact: an optimum
/// may lie on the kink.
Expression min(const std::vector<Expression>& operands);
Expression max(const std::vector<Expression>& operands);
Expression min(const Expression& a, const Expression& b);
Expression max(const Expression& a, const Expression& b);

/// In a batch: the value in the copy before or after this one, or at the end the second argument.
/// An output reads itself as `previous(formula("load"), 0)`.
Expression previous(const Expression& value, const Expression& first);
Expression next(const Expression& value, const Expression& last);

/// Reads a table along straight lines, or along a cubic spline. The points may depend on parameters
/// alone. Outside them the table goes straight on, and the result has a note.
Expression interpolate(const Expression& x, const Expression& xs, const Expression& values);
Expression spline(const Expression& x, const Expression& xs, const Expression& values);
/// In two dimensions, `values` has a row for each of `xs`, one after another.
Expression interpolate(const Expression& x, const Expression& y, const Expression& xs,
                       const Expression& ys, const Expression& values);
Expression spline(const Expression& x, const Expression& y, const Expression& xs,
                  const Expression& ys, const Expression& values);

Relation operator<=(const Expression& a, const Expression& b);
Relation operator>=(const Expression& a, const Expression& b);
Relation operator==(const Expression& a, const Expression& b);
Relation operator<=(const Relation& chain, const Expression& next);
Relation operator>=(const Relation& chain, const Expression& next);
/// Strict comparisons are for `if_else` alone.
Relation operator<(const Expression& a, const Expression& b);
Relation operator>(const Expression& a, const Expression& b);

}  // namespace corbel
