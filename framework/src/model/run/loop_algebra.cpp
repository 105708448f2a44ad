#include <Eigen/LU>

#include "model/run/loop_solver.hpp"
#include "numerics/parallel/chunks.hpp"

namespace corbel::detail::engine {
namespace {

/// One block of a loop, linearized at the latest sweep. The unknowns are divided by their scales,
/// so that their units do not decide the pivots.
class LinearBlock {
 public:
  void read(const LoopPlan& plan, Index block, const double* derivatives,
            std::span<const double> scales) {
    const auto members = plan.unknowns.row(block);
    const auto size = std::ssize(members);
    matrix_.setIdentity(size, size);
    sides.setZero(size, std::ssize(plan.externals.row(block)));
    scales_.resize(size);
    for (Eigen::Index row = 0; row < size; ++row) {
      const Index member = members[row];
      scales_(row) = scales[member];
      for (Index k = plan.slopes.begin(member); k < plan.slopes.end(member); ++k) {
        const Index column = plan.slopes.columns[k];
        const double slope = derivatives[plan.first_slope + k];
        if (column < size) {
          matrix_(row, column) -= slope * scales[members[column]] / scales[member];
        } else {
          sides(row, column - size) = slope;
        }
      }
    }
  }

  /// Replaces `sides` by (I − ∂F/∂y)⁻¹ sides. False if the matrix is singular.
  bool solve() {
    if (matrix_.rows() == 1) {
      sides /= matrix_(0, 0);
      return matrix_(0, 0) != 0;
    }
    factors_.compute(matrix_);
    sides.array().colwise() /= scales_;
    sides = factors_.solve(sides).eval();
    sides.array().colwise() *= scales_;
    return (factors_.matrixLU().diagonal().array() != 0).all();
  }

  /// At first ∂F/∂e.
  Eigen::MatrixXd sides;

 private:
  Eigen::MatrixXd matrix_;
  Eigen::ArrayXd scales_;
  Eigen::PartialPivLU<Eigen::MatrixXd> factors_;
};

}  // namespace

/// Calls use(block, its LinearBlock) for every block, and gives the first failure.
template <class Use>
Failure LoopSolver::for_each_linearized(Use&& use) {
  if (Failure failure = machine_.run(plan_.partials, Machine::Task::partials)) {
    return failure;
  }
  plan_.chain.run(machine_.arrays);
  FirstFailure first;
  for_each_chunk(blocks_.size(), 1024, [&](std::size_t begin, std::size_t end) {
    LinearBlock linear;
    for (auto block = static_cast<Index>(begin); block < static_cast<Index>(end); ++block) {
      linear.read(plan_, block, machine_.arrays[Array::derivatives], scale_);
      first.add(block, use(block, linear));
    }
  });
  return first.take();
}

/// Where there is no Newton step, a plain sweep's step stands in.
Failure LoopSolver::find_newton_steps() {
  return for_each_linearized([&](Index block, LinearBlock& linear) {
    const auto members = plan_.unknowns.row(block);
    linear.sides.resize(std::ssize(members), 1);
    for (Index row = 0; row < count_of(members); ++row) {
      linear.sides(row, 0) = residual_[members[row]];
    }
    const bool solved = linear.solve() && linear.sides.allFinite();
    for (Index row = 0; row < count_of(members); ++row) {
      step_[members[row]] = solved ? linear.sides(row, 0) : residual_[members[row]];
    }
    return Failure();
  });
}

Failure LoopSolver::differentiate() {
  const Links& links = machine_.program.links[loop_.source];
  double* partials = machine_.arrays[Array::derivatives] + links.first;
  return for_each_linearized([&](Index block, LinearBlock& linear) -> Failure {
    if (linear.sides.cols() > 0 && !linear.solve()) {
      return called() + " does not determine its outputs here, so they have no derivatives";
    }
    const auto members = plan_.unknowns.row(block);
    for (Index row = 0; row < count_of(members); ++row) {
      for (Index column = 0; column < linear.sides.cols(); ++column) {
        partials[links.inputs.begin(members[row]) + column] = linear.sides(row, column);
      }
    }
    return {};
  });
}

}  // namespace corbel::detail::engine
