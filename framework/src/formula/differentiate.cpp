#include "formula/differentiate.hpp"

#include <numbers>
#include <utility>

#include "formula/postorder.hpp"

namespace corbel::detail::engine {
namespace {

/// The most loads for which a gradient is carried forwards.
constexpr std::size_t widest_forward = 6;

}  // namespace

Differentiator::Differentiator(Graph& graph) : graph_(graph), states_(graph.terms()) {}

std::vector<Partial> Differentiator::gradient(Index term) {
  const auto enter = [&](Index id) {
    State& state = states_[id];
    if (state.width != State::Width::unknown) {
      return false;
    }
    state.width = State::Width::narrow;
    return graph_.term(id).dependence.degree > 0;
  };
  in_postorder(
      term, enter, [&](Index id) { return graph_.operands(id); }, [&](Index id) { forward(id); });
  if (states_[term].width == State::Width::wide) {
    return backward(term);
  }
  const auto partials = narrow_gradient(term);
  return {partials.begin(), partials.end()};
}

std::span<const Partial> Differentiator::narrow_gradient(Index term) const {
  return std::span(narrow_).subspan(states_[term].first, states_[term].count);
}

void Differentiator::forward(Index term) {
  const Term made = graph_.term(term);
  std::vector<Partial> partials;
  if (made.op == Op::load) {
    partials.push_back({term, graph_.literal(1)});
  }
  for (const Index operand : graph_.operands(term)) {
    if (states_[operand].width == State::Width::wide) {
      states_[term].width = State::Width::wide;
      return;
    }
  }
  for (int k = 0; k < arity(made.op); ++k) {
    for (const Partial& inner : narrow_gradient(made.operands[k])) {
      partials.push_back({inner.load, graph_.apply(Op::chain, slope(term, k), inner.slope)});
    }
  }
  merge(partials);
  if (partials.size() > widest_forward) {
    states_[term].width = State::Width::wide;
    return;
  }
  states_[term].first = count_of(narrow_);
  states_[term].count = count_of(partials);
  narrow_.insert(narrow_.end(), partials.begin(), partials.end());
}

std::vector<Partial> Differentiator::backward(Index term) {
  const auto wide = [&](Index id) { return states_[id].width == State::Width::wide; };
  std::vector<Index> order;
  in_postorder(
      term, [&](Index id) { return !std::exchange(states_[id].reached, true); },
      [&](Index id) { return wide(id) ? graph_.operands(id) : std::span<const Index>(); },
      [&](Index id) { order.push_back(id); });

  std::vector<Partial> partials;
  states_[term].adjoint = graph_.literal(1);
  std::reverse(order.begin(), order.end());
  for (const Index id : order) {
    const Index adjoint = std::exchange(states_[id].adjoint, -1);
    states_[id].reached = false;
    for (const Partial& inner : narrow_gradient(id)) {
      partials.push_back({inner.load, graph_.apply(Op::chain, adjoint, inner.slope)});
    }
    const Term made = graph_.term(id);
    for (int k = 0; wide(id) && k < arity(made.op); ++k) {
      if (graph_.term(made.operands[k]).dependence.degree > 0) {
        const Index share = graph_.apply(Op::chain, adjoint, slope(id, k));
        Index& total = states_[made.operands[k]].adjoint;
        total = total < 0 ? share : graph_.apply(Op::add, total, share);
      }
    }
  }
  merge(partials);
  return partials;
}

/// Adds up the slopes of each load, and drops those that are zero everywhere.
void Differentiator::merge(std::vector<Partial>& partials) {
  std::sort(partials.begin(), partials.end(), [](const Partial& a, const Partial& b) {
    return std::pair(a.load, a.slope) < std::pair(b.load, b.slope);
  });
  std::size_t kept = 0;
  for (const Partial& partial : partials) {
    if (kept > 0 && partials[kept - 1].load == partial.load) {
      partials[kept - 1].slope = graph_.apply(Op::add, partials[kept - 1].slope, partial.slope);
    } else {
      partials[kept++] = partial;
    }
  }
  partials.resize(kept);
  std::erase_if(partials, [&](const Partial& partial) { return graph_.is(partial.slope, 0); });
}

/// The derivative of a term with respect to one of its operands.
Index Differentiator::slope(Index term, int operand) {
  Graph& g = graph_;
  const Op op = g.term(term).op;
  const Index a = g.term(term).operands[0];
  const Index b = g.term(term).operands[1];
  const bool first = operand == 0;
  switch (op) {
    case Op::add:
      return g.literal(1);
    case Op::subtract:
      return g.literal(first ? 1 : -1);
    case Op::multiply:
    case Op::chain:
      return first ? b : a;
    case Op::divide: {
      const Index inverse = g.apply(Op::divide, g.literal(1), b);
      return first ? inverse : g.apply(Op::negate, g.apply(Op::multiply, term, inverse));
    }
    case Op::pow:
      return first ? g.apply(Op::chain, b, g.apply(Op::pow, a, g.apply(Op::add, b, g.literal(-1))))
                   : g.apply(Op::chain, term, g.apply(Op::log, a));
    case Op::maximum:
      return first ? g.apply(Op::less_equal, b, a) : g.apply(Op::less, a, b);
    case Op::select:
      // A condition is 0 or 1.
      if (first) {
        return g.literal(0);
      }
      return operand == 1 ? a : g.apply(Op::subtract, g.literal(1), a);
    default:
      return slope_of_function(op, a, term);
  }
}

Index Differentiator::slope_of_function(Op op, Index a, Index result) {
  Graph& g = graph_;
  const Index one = g.literal(1);
  const auto over = [&](double numerator, Index b) {
    return g.apply(Op::divide, g.literal(numerator), b);
  };
  const auto square = [&](Index b) { return g.apply(Op::multiply, b, b); };
  switch (op) {
    case Op::negate:
      return g.literal(-1);
    case Op::sqrt:
      return over(0.5, result);
    case Op::exp:
      return result;
    case Op::log:
      return over(1, a);
    case Op::log10:
      return over(std::numbers::log10e, a);
    case Op::sin:
      return g.apply(Op::cos, a);
    case Op::cos:
      return g.apply(Op::negate, g.apply(Op::sin, a));
    case Op::tan:
      return g.apply(Op::add, one, square(result));
    case Op::asin:
    case Op::acos:
      return over(op == Op::asin ? 1 : -1,
                  g.apply(Op::sqrt, g.apply(Op::subtract, one, square(a))));
    case Op::atan:
      return over(1, g.apply(Op::add, one, square(a)));
    case Op::tanh:
      return g.apply(Op::subtract, one, square(result));
    case Op::abs:
      return g.apply(Op::sign, a);
    default:
      return g.literal(0);
  }
}

}  // namespace corbel::detail::engine
