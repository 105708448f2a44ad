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
  /// The change of the objective with the Lagrangian's curvature, and the largest violation left.
  double change = 0;
  double violation = 0;
  int iterations = 0;
};

/// The quadratic model of the scaled problem at one point, on the rows that are near their limits.
///
/// Its Hessian is the exact reduced one. Where an analysis leaves second derivatives out, symmetric
/// rank-one updates learn the rest: Dennis's structured secant method. It is made convex by
/// penalizing moves off the active constraints, which does not change a step that stays on them,
/// and only then by mirroring negative eigenvalues.
class LocalModel {
 public:
  LocalModel(const Layout& layout, const newton::ScaledModel& model) : layout_(layout), model_(model) {}

  /// For the point that was analysed last, with the multipliers that weigh its Hessian.
  void build(const Position& here, const Derivatives& derivatives, std::span<const double> multipliers);

  /// Within a trust region of that radius. With `derivatives`, which must still be those of the
  /// latest analysis, it takes in any further rows that the step would break.
  Proposal propose(const Position& here, double radius, const Derivatives* derivatives);

  void forget() { learned_.resize(0, 0); }

 private:
  void retain(const Position& here, const Derivatives& derivatives, std::span<const Index> rows);
  void learn(const Position& here, const Derivatives& derivatives, std::span<const double> multipliers, const Eigen::VectorXd& before);
  void convexify(const Position& here, std::span<const double> multipliers);
  bool retain_broken_rows(const Position& here, const Derivatives& derivatives, const Eigen::VectorXd& step);

  const Layout& layout_;
  const newton::ScaledModel& model_;
  /// The rows of the program, and each row's place among them or -1.
  std::vector<Index> rows_;
  std::vector<Index> places_;
  DenseQp qp_;
  Eigen::VectorXd at_;
  Eigen::VectorXd gradient_;
  Eigen::MatrixXd hessian_;
  Eigen::MatrixXd learned_;
  Eigen::VectorXd bound_multipliers_;
};

}  // namespace corbel::detail::sqp
