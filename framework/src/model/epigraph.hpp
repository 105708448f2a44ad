#pragma once

#include <span>
#include <vector>

#include "model/program_problem.hpp"

namespace corbel::detail::engine {

/// A model in epigraph form: a held kink max(a, b, ...) is replaced by a variable t, with the rows
/// a <= t, b <= t, ... These follow the model's own variables and rows.
///
/// The problem is smooth there, and a relaxation of the model. Where the Lagrangian rises with the
/// kink's value, t comes down onto the largest side, and the rows' multipliers are the weights of
/// the subgradient that shows the optimum. Where it falls, no optimum lies on the kink.
class Epigraph final : public ProgramProblem {
 public:
  /// `model` is the layout of the model itself.
  Epigraph(std::shared_ptr<const Program> program, const Parameters& parameters,
           const Layout& model, const DifferenceOptions& differences);

  /// Chooses what to hold, and starts at x. No kink is held with which the Lagrangian falls, and a
  /// table's knot only once it has been crossed. Tells whether anything is held.
  bool hold(const KinkLog& seen, std::span<const double> x, std::span<const double> multipliers);
  /// Lets go of the kinks whose t lies above all sides at this point: the first time until they are
  /// crossed, and then for good. False if there is none.
  bool release_loose(std::span<const double> x);

  /// Where to solve from, after `hold`.
  [[nodiscard]] std::span<const double> start() const { return start_; }
  /// As `Kinks` describes them.
  [[nodiscard]] std::span<const double> modes() const { return modes_; }

 private:
  template <class Use>
  void for_each_lane(Use&& use) const;
  void apply_modes();
  void size_variables();
  /// ∂L/∂t with nothing held. Empty if the model has no value.
  std::vector<double> weights_at_start(std::span<const double> multipliers);

  Index own_variables_;
  Index own_rows_;
  /// Whether kinks are held before they have been crossed.
  bool anticipates_ = true;
  std::vector<double> modes_;
  std::vector<double> start_;
  /// The mode in which each lane has been released, or 0.
  std::vector<double> released_;
};

}  // namespace corbel::detail::engine
