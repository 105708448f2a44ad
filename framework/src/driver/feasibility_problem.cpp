#include "driver/feasibility_problem.hpp"

#include <algorithm>
#include <limits>

namespace corbel::detail {
namespace {

/// Below 1 the rows hold with room to spare, so that the search passes through their limits.
constexpr double lowest_level = 0.9;

}  // namespace

FeasibilityProblem::FeasibilityProblem(Run& run, const Point& start, std::span<const Index> only)
    : run_(run), level_(run.layout().variables()), layout_(run.layout()) {
  const Layout& whole = run.layout();
  layout_.start = start.x;
  layout_.start.push_back(1 + max_violation(whole, start));
  layout_.lower.push_back(lowest_level);
  layout_.upper.push_back(std::numeric_limits<double>::infinity());
  if (!layout_.hierarchy.owner.empty()) {
    layout_.hierarchy.owner.push_back(0);
    layout_.hierarchy.designer.clear();
    layout_.in_objective.clear();
  }
  layout_.pattern = {};
  layout_.linear.clear();
  layout_.row_sizes.clear();
  for (Index k = 0; k < (only.empty() ? whole.rows() : std::ssize(only)); ++k) {
    const Index j = only.empty() ? k : only[k];
    for (int side = 0; side < (whole.kinds[j] == RowKind::equality ? 2 : 1); ++side) {
      sources_.push_back(j);
      factors_.push_back((side == 0 ? 1 : -1) / start.sizes[j]);
      std::vector<Index>& columns = layout_.pattern.columns;
      columns.insert(columns.end(), whole.pattern.row(j).begin(), whole.pattern.row(j).end());
      columns.push_back(level_);
      layout_.pattern.end_row();
      layout_.linear.push_back(whole.linear[j]);
    }
  }
  layout_.kinds.assign(sources_.size(), RowKind::inequality);
}

Failure FeasibilityProblem::evaluate(Point& point) {
  original_.x.assign(point.x.begin(), point.x.end() - 1);
  if (Failure failure = run_.evaluate(original_)) {
    original_.rows.clear();
    return failure;
  }
  point.objective = last_level_ = point.x.back();
  point.rows.resize(sources_.size());
  point.sizes.assign(sources_.size(), point.objective);
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    point.rows[k] = factors_[k] * original_.rows[sources_[k]] + (1 - point.objective);
  }
  return {};
}

Failure FeasibilityProblem::differentiate(Point& point) {
  const bool has_moved = !std::equal(original_.x.begin(), original_.x.end(), point.x.begin());
  Failure failure = has_moved ? evaluate(point) : Failure();
  if (failure || (failure = run_.differentiate(original_))) {
    return failure;
  }
  point.gradient.assign(point.x.size(), 0);
  point.gradient.back() = 1;
  point.jacobian.clear();
  const Pattern& pattern = run_.layout().pattern;
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    for (Index entry = pattern.begin(sources_[k]); entry < pattern.end(sources_[k]); ++entry) {
      point.jacobian.push_back(factors_[k] * original_.jacobian[entry]);
    }
    point.jacobian.push_back(-1);
  }
  point.left_out.resize(original_.left_out.empty() ? 0 : sources_.size());
  for (std::size_t k = 0; k < point.left_out.size(); ++k) {
    point.left_out[k] = std::abs(factors_[k]) * original_.left_out[sources_[k]];
  }
  return {};
}

std::vector<double> FeasibilityProblem::original_weights(std::span<const double> weights) const {
  std::vector<double> summed(run_.layout().rows());
  for (std::size_t k = 0; k < weights.size(); ++k) {
    summed[sources_[k]] += factors_[k] * weights[k];
  }
  return summed;
}

Failure FeasibilityProblem::add_remainder(double /*objective_weight*/,
                                          std::span<const double> row_weights,
                                          std::span<double> gradient) {
  return run_.add_remainder(0, original_weights(row_weights), gradient.first(level_));
}

Failure FeasibilityProblem::complete_gradients(const Point& /*point*/, std::span<const Index> rows,
                                               std::span<double> gradients) {
  std::vector<Index> wanted;
  for (const Index row : rows) {
    wanted.push_back(row < layout_.rows() ? sources_[row] : 0);
  }
  std::vector<double> found(rows.size() * level_);
  Failure failure = run_.complete_gradients(original_, wanted, found);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const bool is_objective = rows[r] == layout_.rows();
    const std::span<double> gradient = gradients.subspan(r * (level_ + 1), level_ + 1);
    for (Index i = 0; i < level_; ++i) {
      gradient[i] = is_objective ? 0 : factors_[rows[r]] * found[r * level_ + i];
    }
    gradient.back() = is_objective ? 1 : -1;
  }
  return failure;
}

SecondOrder* FeasibilityProblem::second_order() {
  return run_.second_order() != nullptr ? this : nullptr;
}

/// A row's capacity is w.
void FeasibilityProblem::capacities(std::span<double> values) {
  std::fill(values.begin(), values.end(), last_level_);
}

SparseRows FeasibilityProblem::capacity_gradients() {
  SparseRows gradients;
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    gradients.add(level_, 1);
    gradients.end_row();
  }
  return gradients;
}

const LiftedDerivatives& FeasibilityProblem::lift(const Point& /*point*/,
                                                  std::span<const char> retained) {
  std::vector<char> wanted(retained.empty() ? 0 : run_.layout().rows());
  for (std::size_t k = 0; k < retained.size(); ++k) {
    wanted[sources_[k]] = std::max(wanted[sources_[k]], retained[k]);
  }
  const LiftedDerivatives& whole = run_.second_order()->lift(original_, wanted);
  lifted_ = whole;
  ++lifted_.variables;
  SparseRows& jacobian = lifted_.jacobian;
  jacobian.clear();
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    whole.jacobian.for_each_entry(sources_[k], [&](Index column, double slope) {
      jacobian.add(shifted(column), factors_[k] * slope);
    });
    jacobian.add(level_, -1);
    jacobian.end_row();
  }
  jacobian.add(level_, 1);
  jacobian.end_row();
  return lifted_;
}

bool FeasibilityProblem::add_hessian(const LagrangianWeights& weights,
                                     std::vector<Triplet>& entries) {
  const std::size_t first = entries.size();
  const std::vector<double> none(run_.layout().rows());
  const bool fits = run_.second_order()->add_hessian(
      {0, original_weights(weights.rows), none, weights.inputs}, entries);
  for (Triplet& entry : std::span(entries).subspan(first)) {
    entry = {shifted(entry.row), shifted(entry.column), entry.value};
  }
  return fits;
}

}  // namespace corbel::detail
