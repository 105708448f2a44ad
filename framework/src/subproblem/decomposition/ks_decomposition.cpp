#include "subproblem/decomposition/ks_decomposition.hpp"

#include <algorithm>
#include <utility>

namespace corbel::detail {
namespace {

constexpr int most_cycles = 100;
/// A child whose optimum lies below this is far from active.
constexpr double far_level = -0.3;

/// The children for the first cycle. Where they far outnumber the parent's variables, few can be
/// active, and an even sample finds the neighbourhood of the optimum as well as all would.
std::vector<Index> first_children(const Tree& tree) {
  const auto all = tree.children(0);
  const std::size_t stride = 1 + all.size() / (100 * (tree.variables(0).size() + 1));
  std::vector<Index> sample;
  for (std::size_t k = 0; k < all.size(); k += stride) {
    sample.push_back(all[k]);
  }
  return sample;
}

std::vector<Index> those_with_cuts(std::span<const Index> candidates, Children& children) {
  std::vector<Index> connected;
  std::copy_if(candidates.begin(), candidates.end(), std::back_inserter(connected),
               [&](Index child) { return !children.cuts(child).empty(); });
  return connected;
}

}  // namespace

KsDecomposition::KsDecomposition(const Hierarchy& hierarchy, const KsOptions& options,
                                 ParentSolver parent_solver)
    : hierarchy_(hierarchy), options_(options), parent_solver_(std::move(parent_solver)) {}

void KsDecomposition::solve(const Subproblem& problem, double accuracy, Step& step) {
  const Tree& tree = tree_for(problem);
  Children children(problem, tree, options_, 0.1 * accuracy, step.t);
  parent_.pose(problem, tree, step);
  const auto solver = [&](const Subproblem& parent, double within, Step& answer) {
    solve_parent(parent, within, answer);
  };

  std::vector<Index> connected = first_children(tree);
  children.answer(connected, far_level);
  connected = those_with_cuts(connected, children);
  for (step.effort = 1;; ++step.effort) {
    const bool held_back =
        parent_.solve(children, connected, options_.move_limit, 0.1 * accuracy, solver, step.t);
    step.converged = step.effort < most_cycles;
    if (!step.converged) {
      break;
    }
    if (children.answer(connected, 0) || held_back) {
      continue;
    }
    // The disconnected children may have become infeasible meanwhile.
    if (connected.size() == tree.children(0).size() || !children.answer(tree.children(0), 0)) {
      break;
    }
    connected = those_with_cuts(tree.children(0), children);
  }
  parent_.recover_multipliers(children, connected, step);
}

const Tree& KsDecomposition::tree_for(const Subproblem& problem) {
  bool changed = !tree_ || pattern_ != problem.pattern;
  at_root_.resize(problem.variables());
  if (changed) {
    pattern_ = problem.pattern;
    for (Index row = 0; row < problem.rows(); ++row) {
      for (Index k = pattern_.begin(row);
           k < pattern_.end(row) && problem.kinds[row] == RowKind::equality; ++k) {
        at_root_[pattern_.columns[k]] = true;
      }
    }
  }
  for (Index i = 0; i < problem.variables(); ++i) {
    if (problem.objective.slopes[i] != 0 && !at_root_[i]) {
      at_root_[i] = changed = true;
    }
  }
  if (changed) {
    tree_.emplace(hierarchy_, pattern_, at_root_);
  }
  return *tree_;
}

void KsDecomposition::solve_parent(const Subproblem& parent, double accuracy, Step& step) {
  if (!parent_solver_ || !parent_solver_(parent, accuracy, step)) {
    interior_point_.solve(parent, accuracy, step);
  }
}

}  // namespace corbel::detail
