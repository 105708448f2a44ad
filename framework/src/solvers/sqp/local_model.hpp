#pragma once

#include <span>
#include <vector>

#include "solvers/newton/scaled_model.hpp"
#include "solvers/sqp/dense_qp.hpp"

namespace corbel::detail::sqp {

using newton::Derivatives;
using newton::Position;
using newton::Vector;

/// A step of the quadratic model, with multipliers for all rows.
struct Proposal {
  Eigen::VectorXd step{};
  Vector multipliers{};
  /// Those of the clusters' couplings, and what they add to the Lagrangian's gradient.
  Vector couplings{};
  Vector coupling_forces{};
  /// The change of the objective with the Lagrangian's curvature, the sum of the violations
  /// that are left, and what each unit of them cost.
  double change = 0;
  double violation = 0;
  double cost = 0;
  int iterations = 0;

  /// Whether the last proposal's active set, which is the first guess, solved this program too.
  [[nodiscard]] bool keeps_active_set() const { return iterations == 1; }
};

/// The quadratic model of the scaled problem at one point, on the rows that are near their limits.
///
/// Its Hessian is the exact reduced one. It is made convex by
/// penalizing moves off the active constraints, which does not change a step that stays on them,
/// and only then by mirroring negative eigenvalues.
class LocalModel {
 public:
  LocalModel(const Layout& layout, const newton::ScaledModel& model)
      : layout_(layout), model_(model) {}

  /// For the point that was analysed last. Rows with multipliers are retained.
  void linearize(const Position& here, const Derivatives& derivatives,
                 std::span<const double> multipliers);
  /// Takes the Hessian, which those multipliers have weighed.
  void take_hessian(const Position& here, const Derivatives& derivatives, const Proposal& weights);

  /// Within a trust region of that radius. With `derivatives`, which must still be those of the
  /// latest analysis, it takes in any further rows that the step would break.
  Proposal propose(const Position& here, double radius, const Derivatives* derivatives);

 private:
  void retain(const Position& here, const Derivatives& derivatives, std::span<const Index> rows);
  void retain_clusters(const Position& here, const Derivatives& derivatives);
  void convexify(const Position& here, const Proposal& weights);
  bool retain_broken_rows(const Position& here, const Derivatives& derivatives,
                          const Eigen::VectorXd& step);
  QpSolution solve_program();

  const Layout& layout_;
  const newton::ScaledModel& model_;
  /// The scalar rows of the program, and each row's place among them: negative if it has none.
  std::vector<Index> rows_;
  std::vector<Index> places_;
  DenseQp qp_;
  Eigen::VectorXd at_;
  Eigen::VectorXd gradient_;
  Eigen::MatrixXd hessian_;
  /// Of the last program that was solved; the first by the problem's rows.
  Eigen::VectorXd row_multipliers_;
  Eigen::VectorXd bound_multipliers_;
  std::vector<newton::Cluster> clusters_;
};

}  // namespace corbel::detail::sqp
