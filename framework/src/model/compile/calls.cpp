// Lowers min, max, abs, list[k] and the tables.

#include "formula/probe.hpp"
#include "formula/table_axis.hpp"
#include "model/compile/lowering.hpp"

namespace corbel::detail::engine {

Value Lowering::call(Index id) {
  std::vector<Value> operands = values_of(resolution_.operands(id));
  switch (const Node::Call function = *resolution_.operations[id].node->as<Node::Call>()) {
    case Node::Call::maximum:
      return maximum(std::move(operands));
    case Node::Call::minimum:
      for (Value& operand : operands) {
        operand = lists_.apply(Op::negate, {operand});
      }
      return lists_.apply(Op::negate, {maximum(std::move(operands))});
    case Node::Call::entry:
      return entry(operands[0], lists_.single(operands[1]));
    default:
      return table(operands, function == Node::Call::spline);
  }
}

Value Lowering::maximum(std::vector<Value> operands) {
  if (operands.size() == 1) {
    return lists_.number(kinks_.largest_entry(operands[0]));
  }
  return lists_.apply(std::move(operands),
                      [&](std::span<const Index> sides) { return kinks_.largest(sides); });
}

Value Lowering::entry(const Value& list, Index number) {
  settle_constants();
  const Index domain = graph_.domains.deeper(list.owner, graph_.term(number).domain);
  const Offsets lengths = lists_.offsets(list, list.owner);
  std::vector<Index> positions(graph_.domains.lanes(domain));
  for (Index lane = 0; lane < count_of(positions); ++lane) {
    const double k = Probe(graph_, constants_, domain, lane).value(number);
    const Index length = length_at(lengths, graph_.domains.lane_in(list.owner, domain, lane));
    if (!(std::round(k) >= 1 && std::round(k) <= length &&
          std::abs(k - std::round(k)) <= 1e-12 * k)) {
      throw Refusal("there is no entry " + spelled(k) + " in a list of " + std::to_string(length) +
                    "; entries count from 1");
    }
    positions[lane] = static_cast<Index>(std::round(k)) - 1;
  }
  return lists_.pick(list, domain, LaneMap::of(std::move(positions)));
}

/// Points that are computed as a long list go into slots while those can still be settled.
void Lowering::store_table_points() {
  for (Index id = 0; id < count_of(resolution_.operations); ++id) {
    for (const Index shaping : resolution_.shaping_operands(id)) {
      if (values_[shaping]) {
        attempt(resolution_.operations[id].declaration, [&] { lists_.entries(*values_[shaping]); });
      }
    }
  }
}

/// Whether the knots fall. They must rise or fall throughout, in every copy alike.
bool Lowering::knots_fall(const std::vector<Index>& knots, Index domain) {
  if (knots.size() < 2) {
    throw Refusal("a table needs two points at least");
  }
  settle_constants();
  std::optional<bool> falls;
  for (Index lane = 0; lane < graph_.domains.lanes(domain); ++lane) {
    Probe probe(graph_, constants_, domain, lane);
    for (std::size_t k = 1; k < knots.size(); ++k) {
      const double before = probe.value(knots[k - 1]);
      const double after = probe.value(knots[k]);
      falls = falls.value_or(after < before);
      if (!((*falls ? before - after : after - before) > 0 && std::isfinite(after - before))) {
        throw Refusal("a table's points must rise or fall throughout, but point " +
                      std::to_string(k + 1) + " is " + spelled(after) + ", after " +
                      spelled(before));
      }
    }
  }
  return falls.value_or(false);
}

/// The operands are the coordinates, their knots, and the values, in which the last coordinate
/// varies fastest.
Value Lowering::table(const std::vector<Value>& operands, bool is_spline) {
  const std::size_t axes = operands.size() / 2;
  const std::vector<Index> values = lists_.entries(operands.back());
  Index owner = operands.back().owner;
  std::vector<std::vector<Index>> knots;
  std::vector<bool> falls;
  std::size_t points = 1;
  for (std::size_t a = 0; a < axes; ++a) {
    knots.push_back(lists_.entries(operands[axes + a]));
    falls.push_back(knots_fall(knots[a], operands[axes + a].owner));
    std::reverse(knots[a].begin(), falls[a] ? knots[a].end() : knots[a].begin());
    owner = graph_.domains.deeper(owner, operands[axes + a].owner);
    points *= knots[a].size();
  }
  if (points != values.size()) {
    throw Refusal("the table has " + std::to_string(points) + " points, but " +
                  std::to_string(values.size()) + " values");
  }

  const auto read = [&](std::span<const Index> coordinates) {
    Index domain = owner;
    for (const Index x : coordinates) {
      domain = graph_.domains.deeper(domain, graph_.term(x).domain);
    }
    std::vector<Index> rest = values;
    for (std::size_t a = axes; a-- > 0;) {
      result_.readings.push_back(
          {graph_.origin, domain, {coordinates[a], knots[a].front(), knots[a].back()}});
      TableAxis axis(graph_, kinks_,
                     is_spline ? TableAxis::Shape::spline : TableAxis::Shape::linear,
                     coordinates[a], knots[a], domain);
      const std::size_t length = knots[a].size();
      for (std::size_t row = 0; row < rest.size() / length; ++row) {
        const std::span<Index> along = std::span(rest).subspan(row * length, length);
        std::reverse(along.begin(), falls[a] ? along.end() : along.begin());
        rest[row] = axis.read(along);
      }
      rest.resize(rest.size() / length);
    }
    return rest[0];
  };
  std::vector<Value> coordinates(operands.begin(), operands.begin() + std::ssize(knots));
  // A list of coordinates is repeated in each copy that has a table of its own.
  coordinates.push_back({{graph_.literal(0)}, false, owner});
  return lists_.apply(std::move(coordinates), read);
}

}  // namespace corbel::detail::engine
