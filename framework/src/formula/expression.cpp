#include "corbel/expression.hpp"

#include <cmath>
#include <utility>

#include "formula/node.hpp"

namespace corbel {
namespace {

using detail::Access;
using detail::Node;
using detail::engine::Op;
using Sign = Node::Comparison::Sign;

template <class... Operands>
Expression applied(Op op, const Operands&... operands) {
  return Access::make(op, {Access::node(operands)...});
}

Expression called(Node::Call function, const std::vector<Expression>& operands) {
  if (operands.empty()) {
    throw InputError({}, "min and max need an operand");
  }
  return Access::make(function, Access::node(concat(operands))->operands);
}

Relation compared(const Expression& a, Sign sign, const Expression& b) {
  return Access::make<Relation>(Node::Comparison{{sign}}, {Access::node(a), Access::node(b)});
}

Relation extended(const Relation& chain, Sign sign, const Expression& next) {
  const Node& node = *Access::node(chain);
  Node::Comparison comparison = *node.as<Node::Comparison>();
  comparison.signs.push_back(sign);
  std::vector<detail::NodePtr> sides = node.operands;
  sides.push_back(Access::node(next));
  return Access::make<Relation>(std::move(comparison), std::move(sides));
}

}  // namespace

detail::Node::~Node() {
  // The outermost destructor on this thread frees what the inner ones hand over.
  thread_local std::vector<NodePtr>* orphans = nullptr;
  if (orphans != nullptr) {
    std::move(operands.begin(), operands.end(), std::back_inserter(*orphans));
    return;
  }
  orphans = &operands;
  while (!operands.empty()) {
    const NodePtr last = std::move(operands.back());
    operands.pop_back();
  }
  orphans = nullptr;
}

Expression detail::named(std::string path, Location where) {
  return Access::make(std::make_unique<Node::Name>(Node::Name{std::move(path), std::move(where)}));
}

Expression detail::quantity(double number, std::string_view unit, const Location& where) {
  return number * Access::make(std::make_unique<Unit>(parse_unit(unit, where)));
}

Expression detail::invalid_expression() { return Access::make(Node::Invalid{}); }

Expression::Expression(double value) : Expression(Access::make(value)) {}
Expression::Expression(std::vector<double> values) : Expression(Access::make(std::move(values))) {}
Expression::Expression(std::shared_ptr<const Node> node) : node_(std::move(node)) {}
Relation::Relation(std::shared_ptr<const Node> node) : node_(std::move(node)) {}

Relation Relation::relative_to(double size) const {
  if (!(size > 0 && std::isfinite(size))) {
    throw InputError({}, "a constraint can only be relative to a positive, finite size");
  }
  return Access::make<Relation>(Node::Comparison{node_->as<Node::Comparison>()->signs, size},
                                node_->operands);
}

Relation Relation::relative_to_slopes() const { return detail::relative_to_slopes(*this, 0); }

Relation detail::relative_to_slopes(const Relation& relation, double bound) {
  const NodePtr& node = Access::node(relation);
  return Access::make<Relation>(
      Node::Comparison{node->as<Node::Comparison>()->signs, std::max(1.0, std::abs(bound)), true},
      node->operands);
}

Expression operator-(const Expression& a) { return applied(Op::negate, a); }
Expression operator+(const Expression& a, const Expression& b) { return applied(Op::add, a, b); }
Expression operator-(const Expression& a, const Expression& b) {
  return applied(Op::subtract, a, b);
}
Expression operator*(const Expression& a, const Expression& b) {
  return applied(Op::multiply, a, b);
}
Expression operator/(const Expression& a, const Expression& b) { return applied(Op::divide, a, b); }
Expression pow(const Expression& base, const Expression& exponent) {
  return applied(Op::pow, base, exponent);
}

Expression sqrt(const Expression& a) { return applied(Op::sqrt, a); }
Expression exp(const Expression& a) { return applied(Op::exp, a); }
Expression log(const Expression& a) { return applied(Op::log, a); }
Expression log10(const Expression& a) { return applied(Op::log10, a); }
Expression sin(const Expression& a) { return applied(Op::sin, a); }
Expression cos(const Expression& a) { return applied(Op::cos, a); }
Expression tan(const Expression& a) { return applied(Op::tan, a); }
Expression asin(const Expression& a) { return applied(Op::asin, a); }
Expression acos(const Expression& a) { return applied(Op::acos, a); }
Expression atan(const Expression& a) { return applied(Op::atan, a); }
Expression tanh(const Expression& a) { return applied(Op::tanh, a); }
Expression abs(const Expression& a) { return applied(Op::abs, a); }

Expression sum(const Expression& list) { return Access::make(Node::Sum{}, {Access::node(list)}); }

Expression concat(const std::vector<Expression>& parts) {
  std::vector<detail::NodePtr> nodes;
  nodes.reserve(parts.size());
  for (const Expression& part : parts) {
    nodes.push_back(Access::node(part));
  }
  return Access::make(Node::Concat{}, std::move(nodes));
}

Expression take(const Expression& list, std::vector<std::size_t> positions) {
  return Access::make(Node::Take{std::move(positions)}, {Access::node(list)});
}

Expression if_else(const Relation& condition, const Expression& then, const Expression& otherwise) {
  return applied(Op::select, condition, then, otherwise);
}

Expression entry(const Expression& list, const Expression& number) {
  return called(Node::Call::entry, {list, number});
}

Expression min(const std::vector<Expression>& operands) {
  return called(Node::Call::minimum, operands);
}
Expression max(const std::vector<Expression>& operands) {
  return called(Node::Call::maximum, operands);
}
Expression min(const Expression& a, const Expression& b) {
  return called(Node::Call::minimum, {a, b});
}
Expression max(const Expression& a, const Expression& b) {
  return called(Node::Call::maximum, {a, b});
}

Expression previous(const Expression& value, const Expression& first) {
  return called(Node::Call::previous, {value, first});
}
Expression next(const Expression& value, const Expression& last) {
  return called(Node::Call::next, {value, last});
}

Expression interpolate(const Expression& x, const Expression& xs, const Expression& values) {
  return called(Node::Call::interpolate, {x, xs, values});
}
Expression spline(const Expression& x, const Expression& xs, const Expression& values) {
  return called(Node::Call::spline, {x, xs, values});
}
Expression interpolate(const Expression& x, const Expression& y, const Expression& xs,
                       const Expression& ys, const Expression& values) {
  return called(Node::Call::interpolate, {x, y, xs, ys, values});
}
Expression spline(const Expression& x, const Expression& y, const Expression& xs,
                  const Expression& ys, const Expression& values) {
  return called(Node::Call::spline, {x, y, xs, ys, values});
}

Relation operator<=(const Expression& a, const Expression& b) {
  return compared(a, Sign::less_equal, b);
}
Relation operator>=(const Expression& a, const Expression& b) {
  return compared(a, Sign::greater_equal, b);
}
Relation operator==(const Expression& a, const Expression& b) {
  return compared(a, Sign::equal, b);
}
Relation operator<(const Expression& a, const Expression& b) { return compared(a, Sign::less, b); }
Relation operator>(const Expression& a, const Expression& b) {
  return compared(a, Sign::greater, b);
}
Relation operator<=(const Relation& chain, const Expression& next) {
  return extended(chain, Sign::less_equal, next);
}
Relation operator>=(const Relation& chain, const Expression& next) {
  return extended(chain, Sign::greater_equal, next);
}

}  // namespace corbel
