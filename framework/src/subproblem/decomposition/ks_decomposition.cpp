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

KsDecomposition::KsDecomposition(const Layout& layout, const KsOptions& options,
                                 std::function<bool()> should_stop, ParentSolver parent_solver)
    : layout_(layout),
      options_(options),
      should_stop_(std::move(should_stop)),
      parent_solver_(std::move(parent_solver)) {}

void KsDecomposition::solve(const Subproblem& problem, double accuracy, Step& step) {
  split_up(problem);
  is_undecomposed_ = false;
  if (tree_) {
    cycle(problem, *tree_, accuracy, step);
  } else {
    screen_.solve(problem, accuracy, step,
                  [&](const Subproblem& part, double within, Step& answer) {
                    solve_parent(part, within, answer);
                  });
  }
  step.solver = is_undecomposed_ ? interior_point_name : ks_name;
}

void KsDecomposition::cycle(const Subproblem& problem, const Tree& tree, double accuracy,
                            Step& step) {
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
    step.converged = step.effort < most_cycles && !should_stop_();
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
  parent_.recover_multipliers(children, step);
}

void KsDecomposition::split_up(const Subproblem& problem) {
  if (split_ && pattern_ == problem.pattern) {
    return;
  }
  pattern_ = problem.pattern;
  const Split& split = split_.emplace(layout_.hierarchy, pattern_, problem.kinds,
                                      layout_.in_objective, problem.variables());
  priced_child_.clear();
  for (Index i = 0; i < problem.variables(); ++i) {
    if (split.level[i] == 0) {
      priced_child_.push_back(split.priced_child[i]);
    }
  }
  tree_.reset();
  coordination_.reset();
  failures_ = pause_ = 0;
  if (split.cutting_children > 0) {
    tree_.emplace(layout_.hierarchy, pattern_, split.level);
  }
  if (split.priced_children > 0) {
    coordination_.emplace(options_.rho, should_stop_);
  }
}

void KsDecomposition::solve_parent(const Subproblem& parent, double accuracy, Step& step) {
  if (parent_solver_ && parent_solver_(parent, accuracy, step)) {
    return;
  }
  if (pause_ > 0) {
    --pause_;
    is_undecomposed_ = true;
  } else if (coordination_) {
    const Step start = step;
    const auto blocks = [&] {
      return blocks_of(parent.pattern, priced_child_, static_cast<Index>(priced_child_.size()));
    };
    coordination_->solve(parent, blocks, accuracy, step);
    if (step.converged || should_stop_()) {
      failures_ = 0;
      return;
    }
    step = start;
    pause_ = 2 * failures_++;
    is_undecomposed_ = true;
  }
  interior_point_.solve(parent, accuracy, step);
}

}  // namespace corbel::detail
