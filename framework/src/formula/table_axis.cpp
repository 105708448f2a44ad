#include "formula/table_axis.hpp"

#include <utility>

namespace corbel::detail::engine {
namespace {

/// A term with the operators of a number.
struct Symbolic {
  Graph* graph;
  Index term;

  [[nodiscard]] Symbolic with(Op op, Symbolic other) const {
    return {graph, graph->apply(op, term, other.term)};
  }
  Symbolic operator+(Symbolic other) const { return with(Op::add, other); }
  Symbolic operator-(Symbolic other) const { return with(Op::subtract, other); }
  Symbolic operator*(Symbolic other) const { return with(Op::multiply, other); }
  Symbolic operator/(Symbolic other) const { return with(Op::divide, other); }
  Symbolic operator*(double factor) const {
    return *this * Symbolic{graph, graph->literal(factor)};
  }
};

/// One equation of a tridiagonal system.
struct Band {
  Symbolic below;
  Symbolic diagonal;
  Symbolic above;
  Symbolic side;
};

/// Thomas's algorithm.
std::vector<Index> solve_bands(std::vector<Band> rows) {
  for (std::size_t k = 1; k < rows.size(); ++k) {
    const Symbolic factor = rows[k].below / rows[k - 1].diagonal;
    rows[k].diagonal = rows[k].diagonal - factor * rows[k - 1].above;
    rows[k].side = rows[k].side - factor * rows[k - 1].side;
  }
  std::vector<Index> solution(rows.size());
  Symbolic later = rows.back().side / rows.back().diagonal;
  solution.back() = later.term;
  for (std::size_t k = rows.size() - 1; k-- > 0;) {
    later = (rows[k].side - rows[k].above * later) / rows[k].diagonal;
    solution[k] = later.term;
  }
  return solution;
}

}  // namespace

TableAxis::TableAxis(Graph& graph, Kinks& kinks, Shape shape, Index x, std::vector<Index> knots,
                     Index domain)
    : graph_(graph),
      shape_(knots.size() == 2 ? Shape::linear : shape),
      x_(x),
      knots_(std::move(knots)),
      cell_(cell_of(x)) {
  if (shape_ == Shape::spline || knots_.size() == 2 || graph.term(x).dependence.degree == 0) {
    return;
  }
  const Index on_knot = graph.apply(Op::equal, x, entry(knots_, cell_));
  Kink kink{.domain = domain,
            .is_table = true,
            .envelope = x,
            .piece = cell_,
            .tied = graph.apply(Op::multiply, on_knot, graph.apply(Op::sign, cell_))};
  if (kinks.is_epigraph()) {
    knot_ = kinks.next_knot(domain);
    kink.sides = {{x, domain}, {entry(knots_, knot_), domain}};
    kink.envelope = graph.apply(Op::maximum, x, kink.sides[1].term);
  }
  right_ = kinks.add(std::move(kink));
}

/// The number of inner knots up to x.
Index TableAxis::cell_of(Index x) {
  Index cell = graph_.literal(0);
  for (std::size_t k = 1; k + 1 < knots_.size(); ++k) {
    cell = graph_.apply(Op::add, cell, graph_.apply(Op::less_equal, knots_[k], x));
  }
  return cell;
}

Index TableAxis::entry(std::span<const Index> list, Index position) {
  Index found = list[0];
  for (Index k = 1; k < count_of(list); ++k) {
    found = graph_.apply(Op::select, graph_.apply(Op::less_equal, graph_.literal(k), position),
                         list[k], found);
  }
  return found;
}

Index TableAxis::line(std::span<const Index> values, Index cell, Index x) {
  const auto at = [&](std::span<const Index> list, std::size_t end) {
    return Symbolic{&graph_, entry(list.subspan(end, list.size() - 1), cell)};
  };
  const Symbolic part = (Symbolic{&graph_, x} - at(knots_, 0)) / (at(knots_, 1) - at(knots_, 0));
  return (at(values, 0) + part * (at(values, 1) - at(values, 0))).term;
}

/// Cut at a knot k, the table is f(max(x, k)) + f(min(x, k)) − f(k), and min(x, k) is
/// x + k − max(x, k). Each half keeps to its own cells.
Index TableAxis::read(std::span<const Index> values) {
  if (shape_ == Shape::spline) {
    return cubic(values);
  }
  if (knot_ < 0) {
    return line(values, cell_, x_);
  }
  const auto of = [&](Index term) { return Symbolic{&graph_, term}; };
  const Index left = (of(x_) + of(entry(knots_, knot_)) - of(right_)).term;
  const Symbolic last_left = of(knot_) - of(graph_.literal(1));
  const Symbolic left_cell = (of(cell_of(left)) * -1).with(Op::maximum, last_left * -1) * -1;
  const Index right_cell = graph_.apply(Op::maximum, cell_of(right_), knot_);
  return (of(line(values, right_cell, right_)) + of(line(values, left_cell.term, left)) -
          of(entry(values, knot_)))
      .term;
}

/// The slopes of the cubic spline whose third derivative is continuous at the second knot from each
/// end: de Boor's "not-a-knot" condition. Three knots give a parabola.
std::vector<Index> TableAxis::spline_slopes(std::span<const Index> values) {
  const auto of = [&](Index term) { return Symbolic{&graph_, term}; };
  const auto width = [&](std::size_t k) { return of(knots_[k + 1]) - of(knots_[k]); };
  const auto secant = [&](std::size_t k) { return (of(values[k + 1]) - of(values[k])) / width(k); };
  const Symbolic one = of(graph_.literal(1));
  const auto end_row = [&](std::size_t outer, std::size_t inner) -> Band {
    if (knots_.size() == 3) {
      return {one, one, one, secant(outer) * 2};
    }
    const Symbolic a = width(outer);
    const Symbolic b = width(inner);
    return {a + b, b, a + b,
            ((a * 3 + b * 2) * b * secant(outer) + a * a * secant(inner)) / (a + b)};
  };
  std::vector<Band> rows{end_row(0, 1)};
  for (std::size_t k = 1; k + 1 < knots_.size(); ++k) {
    rows.push_back({width(k), (width(k - 1) + width(k)) * 2, width(k - 1),
                    (width(k) * secant(k - 1) + width(k - 1) * secant(k)) * 3});
  }
  rows.push_back(end_row(knots_.size() - 2, knots_.size() - 3));
  return solve_bands(std::move(rows));
}

/// Hermite's form within the cell, and the tangents beyond the ends.
Index TableAxis::cubic(std::span<const Index> values) {
  const std::vector<Index> slopes = spline_slopes(values);
  const auto of = [&](Index term) { return Symbolic{&graph_, term}; };
  const auto at = [&](std::span<const Index> list, std::size_t end) {
    return of(entry(list.subspan(end, list.size() - 1), cell_));
  };
  const Symbolic width = at(knots_, 1) - at(knots_, 0);
  const Symbolic secant = (at(values, 1) - at(values, 0)) / width;
  const Symbolic run = of(x_) - at(knots_, 0);
  const Symbolic part = run / width;
  const Symbolic third = at(slopes, 0) + at(slopes, 1) - secant * 2;
  const Symbolic second = secant - at(slopes, 0) - third;
  const Symbolic inside = at(values, 0) + run * (at(slopes, 0) + part * (second + part * third));

  const auto tangent = [&](std::size_t k) {
    return (of(values[k]) + of(slopes[k]) * (of(x_) - of(knots_[k]))).term;
  };
  return graph_.apply(Op::select, graph_.apply(Op::less, x_, knots_.front()), tangent(0),
                      graph_.apply(Op::select, graph_.apply(Op::less, knots_.back(), x_),
                                   tangent(knots_.size() - 1), inside.term));
}

}  // namespace corbel::detail::engine
