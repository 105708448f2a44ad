#include "formula/probe.hpp"

#include <optional>
#include <sstream>

#include "formula/postorder.hpp"

namespace corbel::detail::engine {
namespace {

std::string spelled_operation(Op op, double a, double b) {
  constexpr std::array names{"-",   "sqrt", "exp",  "log",  "log10", "sin", "cos",
                             "tan", "asin", "acos", "atan", "tanh",  "abs", "sign",
                             " + ", " - ",  " * ",  " / ",  " ^ "};
  const char* name = names.at(static_cast<std::size_t>(op) - static_cast<std::size_t>(Op::negate));
  return arity(op) == 1 ? name + ("(" + spelled(a) + ")") : spelled(a) + name + spelled(b);
}

/// Follows operands that are not finite, down to a leaf or to a term whose operands all are.
Index first_bad_term(const Graph& graph, Probe& probe, Index term) {
  while (true) {
    std::span<const Index> operands = graph.operands(term);
    if (graph.term(term).op == Op::select) {
      operands = operands.subspan(probe.value(operands[0]) != 0 ? 1 : 2, 1);
    }
    const auto bad = std::find_if(operands.begin(), operands.end(), [&](Index operand) {
      return !std::isfinite(probe.value(operand));
    });
    if (bad == operands.end()) {
      return term;
    }
    term = *bad;
  }
}

std::pair<const Store*, Index> writer_of(const Graph& graph, const Source& assembly, Index place) {
  for (const Store& store : assembly.stores) {
    for (Index lane = 0; lane < graph.domains.lanes(store.domain); ++lane) {
      if (store.places(lane) == place) {
        return {&store, lane};
      }
    }
  }
  return {nullptr, 0};
}

std::optional<Index> bad_summand(const Graph& graph, std::span<const double> slots,
                                 const Source& sum, Index lane) {
  const Index first = graph.source(sum.input).first;
  for (Index slot = first + sum.shares(lane); slot < first + sum.shares(lane + 1); ++slot) {
    if (!std::isfinite(slots[slot])) {
      return slot;
    }
  }
  return std::nullopt;
}

}  // namespace

std::string spelled(double number, int digits) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(digits);
  text << number;
  return std::isnan(number) ? "NaN" : text.str();
}

Index Probe::place(Index term) const {
  return graph_.leaf(term).places(graph_.domains.lane_in(graph_.term(term).domain, domain_, lane_));
}

double Probe::value(Index term) {
  const auto evaluate = [&](Index id) -> double {
    const Op op = graph_.term(id).op;
    if (op == Op::literal) {
      return graph_.number(id);
    }
    if (arity(op) == 0) {
      return op == Op::load ? slots_[place(id)] : place(id);
    }
    std::array<double, 3> operands{};
    for (int k = 0; k < arity(op); ++k) {
      operands[k] = values_[graph_.operands(id)[k]];
    }
    return compute(op, operands[0], operands[1], operands[2]);
  };
  in_postorder(
      term, [&](Index id) { return values_.try_emplace(id).second; },
      [&](Index id) { return graph_.operands(id); }, [&](Index id) { values_[id] = evaluate(id); });
  return values_[term];
}

Culprit find_culprit(const Graph& graph, std::span<const double> slots, Index source, Index place) {
  Culprit culprit;
  while (true) {
    const Source& holder = graph.source(source);
    if (holder.carried > 0) {
      // The first copy that hands on no value is the one to blame.
      const auto handed = slots.subspan(holder.first, holder.size);
      source = holder.last;
      place = graph.source(source).first +
              static_cast<Index>(
                  std::ranges::find_if(handed, [](double x) { return !std::isfinite(x); }) -
                  handed.begin());
      continue;
    }
    if (holder.kind == Source::Kind::sum || holder.kind == Source::Kind::maximum) {
      const auto summand = bad_summand(graph, slots, holder, place - holder.first);
      if (!summand) {
        culprit.cause = "a sum overflows";
        return culprit;
      }
      source = holder.input;
      place = *summand;
      continue;
    }
    const auto [store, lane] = writer_of(graph, holder, place);
    if (store == nullptr) {
      culprit.cause = "it reads a number that is " + spelled(slots[place]);
      return culprit;
    }
    Probe probe(graph, slots, store->domain, lane);
    const Index term = first_bad_term(graph, probe, store->term);
    const Term& made = graph.term(term);
    if (made.op == Op::load) {
      source = graph.leaf(term).source;
      place = probe.place(term);
    } else if (made.op == Op::literal) {
      return {"it holds the number " + spelled(graph.number(term))};
    } else {
      const auto operands = graph.operands(term);
      return {
          spelled_operation(made.op, probe.value(operands.front()), probe.value(operands.back())) +
              (std::isnan(probe.value(term)) ? " is undefined" : " is infinite"),
          made.origin, store->domain, lane};
    }
  }
}

}  // namespace corbel::detail::engine
