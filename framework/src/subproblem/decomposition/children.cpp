#include "subproblem/decomposition/children.hpp"

#include <algorithm>
#include <limits>

#include "numerics/parallel/chunks.hpp"
#include "subproblem/decomposition/local_problem.hpp"

namespace corbel::detail {
namespace {

constexpr int most_inner_cycles = 100;

/// Sorts the items by `key`, and adds up those that share one.
template <class Item, class Add>
void merge_alike(std::vector<Item>& items, Index Item::*key, Add add) {
  std::stable_sort(items.begin(), items.end(),
                   [&](const Item& a, const Item& b) { return a.*key < b.*key; });
  std::size_t kept = 0;
  for (const Item item : items) {
    if (kept > 0 && items[kept - 1].*key == item.*key) {
      add(items[kept - 1], item);
    } else {
      items[kept++] = item;
    }
  }
  items.resize(kept);
}

}  // namespace

Children::Children(const Subproblem& problem, const Tree& tree, const KsOptions& options,
                   double accuracy, std::span<double> t)
    : problem_(problem),
      tree_(tree),
      options_(options),
      accuracy_(accuracy),
      t_(t),
      cuts_(tree.subsystems()) {}

bool Children::answer(std::span<const Index> siblings, double level) {
  const bool have_children = !siblings.empty() && !tree_.children(siblings[0]).empty();
  const std::size_t grain = have_children && siblings.size() > 8 ? 4 : 64;
  return sum_over_chunks<int>(siblings.size(), grain, [&](std::size_t begin, std::size_t end) {
           int cuts = 0;
           for (std::size_t k = begin; k < end; ++k) {
             cuts += static_cast<int>(answer(siblings[k], level));
           }
           return cuts;
         }) > 0;
}

bool Children::answer(Index subsystem, double level) {
  double known = level;
  for (const Cut& cut : cuts_[subsystem]) {
    double value = cut.constant;
    for (const Cut::Term& term : cut.terms) {
      value += value_of(term);
    }
    known = std::max(known, value);
  }
  known += accuracy_;

  // The first cuts are made before anything moves. Near the optimum they are then exact, whereas
  // closing in from afar would leave the multipliers in error by the root of the accuracy.
  answer(tree_.children(subsystem), level);
  std::optional<Cut> cut = minimize(subsystem, level, known);
  for (int cycle = 0; cycle < most_inner_cycles && answer(tree_.children(subsystem), 0); ++cycle) {
    cut = minimize(subsystem, level, known);
  }
  if (cut) {
    if (options_.printed) {
      cuts_[subsystem].clear();
    }
    cuts_[subsystem].push_back(std::move(*cut));
  }
  return cut.has_value();
}

std::optional<Cut> Children::minimize(Index subsystem, double level, double known) {
  thread_local LocalProblem local;
  pose(subsystem, local);
  double optimum = -std::numeric_limits<double>::infinity();
  if (options_.printed && !local.rests_below(-std::numeric_limits<double>::infinity())) {
    optimum = local.minimize_plain(options_.rho);
  } else if (!local.rests_below(level)) {
    optimum = local.minimize_largest(options_.rho, accuracy_ / 2, level);
  }
  for (const Index i : tree_.variables(subsystem)) {
    t_[i] = local.t(tree_.position_of(i));
  }
  if (optimum <= known) {
    return {};
  }
  Cut cut = combine(subsystem, local.weights());
  // The unweighted KS lies above its weighted sum, and that margin goes up with it.
  cut.constant += optimum - local.weighted_sum();
  return cut;
}

template <class Visit>
void Children::each_row(Index subsystem, Visit visit) const {
  for (const Index row : tree_.rows(subsystem)) {
    const Cut::Weight itself{row, 1};
    visit(problem_.constants[row], std::span(&itself, 1), [&](auto take) {
      for (Index k = problem_.pattern.begin(row); k < problem_.pattern.end(row); ++k) {
        take(Cut::Term{problem_.pattern.columns[k], problem_.terms.slopes[k],
                       problem_.terms.curvatures[k]});
      }
    });
  }
  for (const Index child : tree_.children(subsystem)) {
    for (const Cut& cut : cuts_[child]) {
      visit(cut.constant, std::span(cut.weights),
            [&](auto take) { std::for_each(cut.terms.begin(), cut.terms.end(), take); });
    }
  }
}

void Children::pose(Index subsystem, LocalProblem& local) const {
  local.clear();
  for (const Index i : tree_.variables(subsystem)) {
    local.add_variable({t_[i], problem_.lower[i], problem_.upper[i], problem_.beta[i]});
  }
  each_row(subsystem, [&](double constant, std::span<const Cut::Weight>, auto each_term) {
    local.add_row(constant);
    each_term([&](const Cut::Term& term) {
      if (tree_.level_of(term.variable) == subsystem) {
        local.add_term(tree_.position_of(term.variable), term.slope, term.curvature);
      } else {
        local.add_to_constant(value_of(term));
      }
    });
  });
}

Cut Children::combine(Index subsystem, std::span<const double> weights) const {
  Cut cut;
  auto next = weights.begin();
  each_row(subsystem, [&](double constant, std::span<const Cut::Weight> parts, auto each_term) {
    const double weight = *next++;
    if (weight == 0) {
      return;
    }
    cut.constant += weight * constant;
    for (const Cut::Weight& part : parts) {
      cut.weights.push_back({part.row, weight * part.weight});
    }
    each_term([&](const Cut::Term& term) {
      if (tree_.level_of(term.variable) == subsystem) {
        cut.constant += weight * value_of(term);
      } else {
        cut.terms.push_back({term.variable, weight * term.slope, weight * term.curvature});
      }
    });
  });
  merge_alike(cut.weights, &Cut::Weight::row,
              [](auto& sum, const auto& more) { sum.weight += more.weight; });
  merge_alike(cut.terms, &Cut::Term::variable, [](auto& sum, const auto& more) {
    sum.slope += more.slope;
    sum.curvature += more.curvature;
  });
  return cut;
}

double Children::value_of(const Cut::Term& term) const {
  const double t = t_[term.variable];
  return term.slope * t + term.curvature * ConlinTerm(t, problem_.beta[term.variable]).value;
}

}  // namespace corbel::detail
