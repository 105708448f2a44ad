#include "solvers/sqp/dense_qp.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>

#include "solvers/sqp/matrix_limit.hpp"

namespace corbel::detail::sqp {
namespace {

using Eigen::ArrayXd;
using Eigen::VectorXd;

constexpr int most_iterations = 60;
constexpr double least_gap = 1e-13;

/// Nonnegative quantities with their multipliers, and a step of both.
struct Pairs {
  ArrayXd value;
  ArrayXd multiplier;
  ArrayXd value_step;
  ArrayXd multiplier_step;
  /// What value × multiplier is to change by, over the multiplier.
  ArrayXd target;

  Pairs(const ArrayXd& values, const ArrayXd& multipliers)
      : value(values),
        multiplier(multipliers),
        value_step(0 * values),
        multiplier_step(0 * values) {}

  [[nodiscard]] double reach() const {
    const double fall = value.size() == 0 ? 0
                                          : std::max((-value_step / value).maxCoeff(),
                                                     (-multiplier_step / multiplier).maxCoeff());
    return 1 / std::max(fall, 1e-3);
  }
  [[nodiscard]] double gap_after(double length) const {
    return ((value + length * value_step) * (multiplier + length * multiplier_step)).sum();
  }
};

/// The same for a limit on a matrix.
struct MatrixRows {
  MatrixPair slack{};
  MatrixPair excess{};
  Eigen::MatrixXd slack_scaling{};
  Eigen::MatrixXd excess_scaling{};
  Eigen::MatrixXd weights{};
  VectorXd misfit{};
};

/// A row is values + J d + slack − excess = 0 with the multiplier z. The excess has the multiplier
/// cost − z. The slack has the multiplier z, or for an equality cost + z.
class InteriorPoint {
 public:
  explicit InteriorPoint(const DenseQp& problem)
      : qp_(problem),
        step_((problem.lower.cwiseMax(-1) + problem.upper.cwiseMin(1)) / 2),
        slack_cost_(problem.values.size()),
        pairs_{start()} {
    for (const DenseQp::MatrixLimit& limit : qp_.matrices) {
      const Eigen::MatrixXd matrix = unpacked(limit.values + limit.jacobian * step_);
      const Eigen::MatrixXd unit = Eigen::MatrixXd::Identity(matrix.rows(), matrix.cols());
      const Eigen::MatrixXd excess = (matrix.norm() + 1 / qp_.cost) * unit;
      const Eigen::MatrixXd zero = 0 * unit;
      matrices_.push_back({{excess - matrix + unit, unit, zero, zero},
                           {excess, (qp_.cost - 1) * unit, zero, zero}});
      orders_ += matrix.rows();
    }
  }

  QpSolution solve() {
    QpSolution best;
    const auto count = static_cast<double>(2 * (step_.size() + qp_.values.size() + orders_));
    for (; best.iterations < most_iterations && gap_after(0) > least_gap * count;
         ++best.iterations) {
      if (!factorize()) {
        break;
      }
      find_direction(0, false);
      const double ratio = gap_after(std::min(1.0, reach())) / gap_after(0);
      find_direction(
          std::max(ratio * ratio * ratio, matrices_.empty() ? 1e-4 : 0.03) * gap_after(0) / count,
          true);
      const double length = std::min(1.0, (matrices_.empty() ? 0.995 : 0.95) * reach());
      if (!direction_.allFinite()) {
        break;
      }
      step_ += length * direction_;
      for (Pairs& pairs : pairs_) {
        pairs.value += length * pairs.value_step;
        pairs.multiplier += length * pairs.multiplier_step;
      }
      for (MatrixRows& rows : matrices_) {
        for (MatrixPair* pair : {&rows.slack, &rows.excess}) {
          pair->value += length * pair->value_step;
          pair->multiplier += length * pair->multiplier_step;
        }
      }
    }
    for (const MatrixRows& rows : matrices_) {
      best.matrix_multipliers.push_back(packed(rows.slack.multiplier));
    }
    const auto& [below, above, slack, excess] = pairs_;
    const auto holds = [](const Pairs& pairs) { return pairs.multiplier > 1e-3 * pairs.value; };
    const auto is_on = [](const Pairs& pairs) {
      return pairs.multiplier > 1e3 * pairs.value && pairs.value < 1e-8;
    };
    best.step = is_on(below).select(qp_.lower, is_on(above).select(qp_.upper, step_));
    best.multipliers = holds(slack).select(slack.multiplier - slack_cost_, 0);
    best.bound_multipliers =
        holds(above).select(above.multiplier, 0) - holds(below).select(below.multiplier, 0);
    return best;
  }

 private:
  std::array<Pairs, 4> start() {
    for (Eigen::Index j = 0; j < slack_cost_.size(); ++j) {
      slack_cost_[j] = qp_.equalities[j] ? qp_.cost : 0;
    }
    const ArrayXd rows = qp_.values + qp_.jacobian * step_;
    const ArrayXd multipliers = (slack_cost_ > 0).select(0 * rows, std::min(1.0, qp_.cost / 2));
    const double centre =
        std::max(1.0, 0.1 * qp_.cost *
                          rows.abs().min((slack_cost_ > 0).select(rows.abs(), rows.max(0))).sum() /
                          static_cast<double>(rows.size() + 1));
    const ArrayXd below = step_ - qp_.lower;
    const ArrayXd above = qp_.upper - step_;
    const ArrayXd margin = centre / (slack_cost_ + multipliers);
    return {Pairs(below, centre / below), Pairs(above, centre / above),
            Pairs((-rows).max(0) + margin, slack_cost_ + multipliers),
            Pairs(rows.max(0) + centre / qp_.cost, qp_.cost - multipliers)};
  }

  [[nodiscard]] double reach() const {
    double least =
        std::min({pairs_[0].reach(), pairs_[1].reach(), pairs_[2].reach(), pairs_[3].reach()});
    for (const MatrixRows& rows : matrices_) {
      least = std::min({least, rows.slack.reach(), rows.excess.reach()});
    }
    return least;
  }
  [[nodiscard]] double gap_after(double length) const {
    double gap = 0;
    for (const Pairs& pairs : pairs_) {
      gap += pairs.gap_after(length);
    }
    for (const MatrixRows& rows : matrices_) {
      gap += rows.slack.gap_after(length) + rows.excess.gap_after(length);
    }
    return gap;
  }

  bool factorize() {
    const auto& [below, above, slack, excess] = pairs_;
    weights_ = 1 / (slack.value / slack.multiplier + excess.value / excess.multiplier + 1e-12);
    Eigen::MatrixXd matrix = qp_.hessian;
    matrix.diagonal().array() += below.multiplier / below.value + above.multiplier / above.value;
    if (weights_.size() > 0) {
      matrix.selfadjointView<Eigen::Lower>().rankUpdate(qp_.jacobian.transpose() *
                                                        weights_.sqrt().matrix().asDiagonal());
    }
    for (std::size_t k = 0; k < matrices_.size(); ++k) {
      MatrixRows& rows = matrices_[k];
      rows.slack_scaling = rows.slack.scaling();
      rows.excess_scaling = rows.excess.scaling();
      const auto unit =
          Eigen::MatrixXd::Identity(rows.slack_scaling.rows(), rows.slack_scaling.cols());
      rows.weights = (rows.slack_scaling + rows.excess_scaling + 1e-12 * unit).ldlt().solve(unit);
      matrix += qp_.matrices[k].jacobian.transpose() * rows.weights * qp_.matrices[k].jacobian;
    }
    matrix.diagonal() *= 1 + 1e-14;
    return factor_.compute(matrix).info() == Eigen::Success;
  }

  void find_direction(double centre, bool corrects) {
    for (Pairs& pairs : pairs_) {
      pairs.target = (centre - (corrects ? 1 : 0) * pairs.value_step * pairs.multiplier_step) /
                         pairs.multiplier -
                     pairs.value;
    }
    auto& [below, above, slack, excess] = pairs_;
    const ArrayXd misfit = (qp_.values + qp_.jacobian * step_).array() + slack.value +
                           slack.target - excess.value - excess.target;
    const ArrayXd pull = below.multiplier * (1 + below.target / below.value) -
                         above.multiplier * (1 + above.target / above.value);
    direction_ = factor_.solve(
        pull.matrix() - matrix_forces(centre) - qp_.gradient - qp_.hessian * step_ -
        qp_.jacobian.transpose() * (slack.multiplier - slack_cost_ + weights_ * misfit).matrix());
    slack.multiplier_step = weights_ * (misfit + (qp_.jacobian * direction_).array());
    excess.multiplier_step = -slack.multiplier_step;
    below.value_step = direction_;
    above.value_step = -direction_;
    for (Pairs* pairs : {&slack, &excess}) {
      pairs->value_step = pairs->target - pairs->value / pairs->multiplier * pairs->multiplier_step;
    }
    for (Pairs* pairs : {&below, &above}) {
      pairs->multiplier_step =
          (pairs->target - pairs->value_step) * pairs->multiplier / pairs->value;
    }
    for (std::size_t k = 0; k < matrices_.size(); ++k) {
      MatrixRows& rows = matrices_[k];
      const VectorXd change = rows.weights * (rows.misfit + qp_.matrices[k].jacobian * direction_);
      rows.slack.multiplier_step = unpacked(change);
      rows.excess.multiplier_step = -rows.slack.multiplier_step;
      rows.slack.value_step = unpacked(rows.slack.target(centre) - rows.slack_scaling * change);
      rows.excess.value_step = unpacked(rows.excess.target(centre) + rows.excess_scaling * change);
    }
  }

  VectorXd matrix_forces(double centre) {
    VectorXd forces = VectorXd::Zero(step_.size());
    for (std::size_t k = 0; k < matrices_.size(); ++k) {
      const DenseQp::MatrixLimit& limit = qp_.matrices[k];
      MatrixRows& rows = matrices_[k];
      rows.misfit = limit.values + limit.jacobian * step_ +
                    packed(rows.slack.value - rows.excess.value) + rows.slack.target(centre) -
                    rows.excess.target(centre);
      forces +=
          limit.jacobian.transpose() * (packed(rows.slack.multiplier) + rows.weights * rows.misfit);
    }
    return forces;
  }

  const DenseQp& qp_;
  VectorXd step_;
  ArrayXd slack_cost_;
  /// The distances to the lower and upper bounds, the slacks and the excesses.
  std::array<Pairs, 4> pairs_;
  std::vector<MatrixRows> matrices_;
  Eigen::Index orders_ = 0;
  ArrayXd weights_;
  Eigen::LLT<Eigen::MatrixXd> factor_;
  VectorXd direction_;
};

}  // namespace

QpSolution solve(const DenseQp& problem) { return InteriorPoint(problem).solve(); }

}  // namespace corbel::detail::sqp
