#include "subproblem/decomposition/children.hpp"

#include <algorithm>
#include <limits>

#include "numerics/parallel/chunks.hpp"
#include "subproblem/decomposition/local_problem.hpp"

namespace corbel::detail {
namespace {

constexpr int most_sweeps = 100;

/// Adds up the terms that share a variable.
void merge_alike(std::vector<Cut::Term>& terms) {
  std::stable_sort(terms.begin(), terms.end(),
                   [](const auto& a, const auto& b) { return a.variable < b.variable; });
  std::size_t kept = 0;
  for (const Cut::Term term : terms) {
    if (kept > 0 && terms[kept - 1].variable == term.variable) {
      terms[kept - 1].slope += term.slope;
      terms[kept - 1].curvature += term.curvature;
    } else {
      terms[kept++] = term;
    }
  }
  terms.resize(kept);
}

}  // namespace

Children::Children(const Subproblem& problem, const Tree& tree, const KsOptions& options,
                   double accuracy, std::span<double> t)
    : problem_(problem),
      tree_(tree),
      options_(options),
      accuracy_(accuracy),
      t_(t),
      cuts_(tree.subsystems()),
      transferred_(has_team() ? cuts_.size() : 0) {}

bool Children::answer(std::span<const Index> siblings, double level) {
  const bool have_children = !siblings.empty() && !tree_.children(siblings[0]).empty();
  const std::size_t grain = have_children && siblings.size() > 8 ? 4 : 64;
  const auto part = [&](std::size_t task) {
    return siblings.subspan(task * grain, std::min(grain, siblings.size() - task * grain));
  };
  std::vector<int> new_cuts((siblings.size() + grain - 1) / grain);
  share({.count = new_cuts.size(),
         .run =
             [&](std::size_t task) {
               for (const Index child : part(task)) {
                 new_cuts[task] += static_cast<int>(answer(child, level));
               }
             },
         .transfer =
             [&](std::size_t task, Wire& wire) {
               wire.item(new_cuts[task]);
               for (const Index child : part(task)) {
                 transfer(child, wire);
               }
             }});
  return std::ranges::any_of(new_cuts, [](int count) { return count > 0; });
}

// Nested Benders decomposition, in sweeps down and up the whole subtree. Cycling each level to the
// end would take time exponential in the depth.
//
// The first cuts are made before anything moves. Near the optimum they are then exact, whereas
// closing in from afar would leave the multipliers in error by the root of the accuracy.
bool Children::answer(Index child, double level) {
  sweep_children(child, level, false);
  bool is_new = make_cut(child, level);
  for (int sweep = 0; sweep < most_sweeps && sweep_children(child, 0, true); ++sweep) {
    is_new = make_cut(child, level) || is_new;
  }
  return is_new;
}

/// Returns whether any descendant made a cut.
bool Children::sweep_children(Index subsystem, double level, bool move_first) {
  const auto children = tree_.children(subsystem);
  return sum_over_chunks<int>(children.size(), 64, [&](std::size_t begin, std::size_t end) {
           int cuts = 0;
           for (const Index child : children.subspan(begin, end - begin)) {
             cuts += static_cast<int>(move_first && make_cut(child, level));
             const bool has_news = sweep_children(child, level, move_first);
             cuts += static_cast<int>(has_news);
             cuts += static_cast<int>((has_news || !move_first) && make_cut(child, level));
           }
           return cuts;
         }) > 0;
}

bool Children::make_cut(Index subsystem, double level) {
  double known = level;
  for (const Cut& cut : cuts(subsystem)) {
    double value = cut.constant;
    for (const Cut::Term& term : cut.terms) {
      value += value_of(term);
    }
    known = std::max(known, value);
  }
  std::optional<Cut> cut = minimize(subsystem, level, known + accuracy_);
  if (cut) {
    if (options_.printed && !cuts_[subsystem].empty()) {
      cuts_[subsystem].back().multiplier = 0;
    }
    cuts_[subsystem].push_back(std::move(*cut));
  }
  return cut.has_value();
}

void Children::transfer(Index subsystem, Wire& wire) {
  for (const Index i : tree_.variables(subsystem)) {
    wire.item(t_[i]);
  }
  std::vector<Cut>& cuts = cuts_[subsystem];
  std::size_t count = cuts.size();
  wire.item(count);
  cuts.resize(count);
  for (Cut& cut : std::span(cuts).subspan(std::exchange(transferred_[subsystem], count))) {
    wire.item(cut.constant);
    wire.list(cut.terms);
    wire.list(cut.weights);
  }
  for (const Index child : tree_.children(subsystem)) {
    transfer(child, wire);
  }
}

void Children::hand_down(std::span<double> multipliers) {
  for (Index subsystem = 1; subsystem < tree_.subsystems(); ++subsystem) {
    for (const Cut& cut : std::span(cuts_[subsystem])) {
      for (const auto [child, item, weight] : cut.weights) {
        (child == Cut::own_row ? multipliers[item] : cuts_[child][item].multiplier) +=
            weight > 1e-12 ? cut.multiplier * weight : 0;
      }
    }
  }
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
    visit(problem_.constants[row], Cut::Weight{Cut::own_row, row, 1}, [&](auto take) {
      for (Index k = problem_.pattern.begin(row); k < problem_.pattern.end(row); ++k) {
        take(Cut::Term{problem_.pattern.columns[k], problem_.terms.slopes[k],
                       problem_.terms.curvatures[k]});
      }
    });
  }
  for (const Index child : tree_.children(subsystem)) {
    for (std::size_t k = first_in_force(child); k < cuts_[child].size(); ++k) {
      const Cut& cut = cuts_[child][k];
      visit(cut.constant, Cut::Weight{child, static_cast<Index>(k), 1},
            [&](auto take) { std::for_each(cut.terms.begin(), cut.terms.end(), take); });
    }
  }
}

void Children::pose(Index subsystem, LocalProblem& local) const {
  local.clear();
  for (const Index i : tree_.variables(subsystem)) {
    local.add_variable({t_[i], problem_.lower[i], problem_.upper[i], problem_.beta[i]});
  }
  each_row(subsystem, [&](double constant, Cut::Weight, auto each_term) {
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
  each_row(subsystem, [&](double constant, Cut::Weight origin, auto each_term) {
    const double weight = *next++;
    if (weight == 0) {
      return;
    }
    cut.constant += weight * constant;
    cut.weights.push_back({origin.child, origin.item, weight});
    each_term([&](const Cut::Term& term) {
      if (tree_.level_of(term.variable) == subsystem) {
        cut.constant += weight * value_of(term);
      } else {
        cut.terms.push_back({term.variable, weight * term.slope, weight * term.curvature});
      }
    });
  });
  merge_alike(cut.terms);
  return cut;
}

double Children::value_of(const Cut::Term& term) const {
  const double t = t_[term.variable];
  return term.slope * t + term.curvature * ConlinTerm(t, problem_.beta[term.variable]).value;
}

}  // namespace corbel::detail
