#include "subproblem/decomposition/parent_problem.hpp"

#include <algorithm>

namespace corbel::detail {

void ParentProblem::pose(const Subproblem& whole, const Tree& tree, const Step& start) {
  whole_ = &whole;
  tree_ = &tree;
  const auto pick = [](const std::vector<double>& all, std::span<const Index> items,
                       std::vector<double>& some) {
    some.resize(items.size());
    std::transform(items.begin(), items.end(), some.begin(), [&](Index k) { return all[k]; });
  };
  const auto variables = tree.variables(0);
  pick(whole.lower, variables, problem_.lower);
  pick(whole.upper, variables, problem_.upper);
  pick(whole.beta, variables, problem_.beta);
  pick(whole.objective.slopes, variables, problem_.objective.slopes);
  pick(whole.objective.curvatures, variables, problem_.objective.curvatures);
  pick(start.t, variables, step_.t);
  pick(start.multipliers, tree.rows(0), step_.multipliers);
  problem_.elastic_cost = whole.elastic_cost;
  problem_.keep_rows(0);
  for (const Index row : tree.rows(0)) {
    problem_.copy_row(whole, row);
  }
  for (Index& column : problem_.pattern.columns) {
    column = tree.position_of(column);
  }
}

void ParentProblem::replace_cuts(Children& children, std::span<const Index> connected) {
  const auto own_rows = static_cast<Index>(tree_->rows(0).size());
  problem_.keep_rows(own_rows);
  step_.multipliers.resize(own_rows);
  for (const Index child : connected) {
    for (const Cut& cut : children.cuts(child)) {
      for (const Cut::Term& term : cut.terms) {
        problem_.add_term(tree_->position_of(term.variable), term.slope, term.curvature);
      }
      problem_.end_row(cut.constant, RowKind::inequality);
      step_.multipliers.push_back(cut.multiplier);
    }
  }
}

bool ParentProblem::solve(Children& children, std::span<const Index> connected, double move_limit,
                          double accuracy, const SubproblemSolver& solver, std::span<double> t) {
  const auto variables = tree_->variables(0);
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const double reach = move_limit * (1 + problem_.beta[k] * step_.t[k]);
    problem_.lower[k] = std::max(whole_->lower[variables[k]], step_.t[k] - reach);
    problem_.upper[k] = std::min(whole_->upper[variables[k]], step_.t[k] + reach);
  }
  replace_cuts(children, connected);
  screen_.solve(problem_, accuracy, step_, solver);

  std::size_t row = tree_->rows(0).size();
  for (const Index child : connected) {
    for (Cut& cut : children.cuts(child)) {
      cut.multiplier = step_.multipliers[row++];
    }
  }
  bool held_back = false;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const Index i = variables[k];
    const double near = 1e-3 * (problem_.upper[k] - problem_.lower[k]);
    t[i] = step_.t[k];
    held_back = held_back ||
                (t[i] < problem_.lower[k] + near && problem_.lower[k] > whole_->lower[i]) ||
                (t[i] > problem_.upper[k] - near && problem_.upper[k] < whole_->upper[i]);
  }
  return held_back;
}

void ParentProblem::recover_multipliers(Children& children, Step& step) const {
  step.relaxed = step_.relaxed;
  std::vector<double>& multipliers = step.multipliers;
  std::fill(multipliers.begin(), multipliers.end(), 0.0);
  const auto rows = tree_->rows(0);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    multipliers[rows[k]] = step_.multipliers[k];
  }
  children.hand_down(multipliers);
}

}  // namespace corbel::detail
