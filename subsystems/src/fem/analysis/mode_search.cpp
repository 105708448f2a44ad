#include "fem/analysis/mode_search.hpp"

#include <algorithm>
#include <stdexcept>

#include "numerics/vectors.hpp"

namespace corbel::subsystems::fem {
namespace {

using corbel::detail::Eigenpairs;

/// M φ = μ (K + σ M) φ, whose right side is definite even where K is not: μ = 1/(ω² + σ).
class ShiftedPencil final : public corbel::detail::Pencil {
 public:
  ShiftedPencil(const Eigenproblem& problem, const Statics& statics, Index restraints, double shift)
      : problem_(problem), shift_(shift), factor_(statics.plan().held[restraints].symbolic) {
    SparseRows triangle{statics.plan().assembler(restraints).pattern(),
                        statics.stiffness(restraints).values};
    corbel::detail::add_multiple(shift, problem.nodal_matrix(), triangle.values);
    if (!factor_.factorize(triangle.values).is_definite()) {
      throw std::domain_error("the structure has a mechanism that moves no mass");
    }
    matrix_ = mirrored(triangle);
  }

  [[nodiscard]] Index size() const override { return problem_.size(); }
  void multiply_a(const double* x, double* y) const override { problem_.multiply_a(x, y); }
  void multiply_b(const double* x, double* y) const override {
    multiply(matrix_, {x, x + size()}, {y, y + size()});
  }
  void solve_b(double* x) const override { factor_.solve(std::span(x, size())); }
  [[nodiscard]] Index count_above(double value) const override {
    return value * shift_ < 1 ? problem_.count_above(value / (1 - value * shift_)) : 0;
  }

 private:
  const Eigenproblem& problem_;
  double shift_;
  SparseRows matrix_;
  corbel::detail::SparseLdlt factor_;
};

/// The best shift is near the wanted eigenvalues. The first is just large enough to be felt, and
/// its eigenvalues give the second.
Eigenpairs floating_pairs(const Eigenproblem& problem, const Statics& statics, Index restraints,
                          Index count, double& shift) {
  const Pattern& pattern = statics.plan().assembler(restraints).pattern();
  double stiffness = 0;
  double mass = 0;
  for (Index row = 0; row < pattern.rows(); ++row) {
    stiffness += statics.stiffness(restraints).values[pattern.begin(row)];
    mass += problem.nodal_matrix()[pattern.begin(row)];
  }
  if (!(mass > 0)) {
    return {};
  }
  shift = 1e-8 * stiffness / mass;
  const auto solve = [&] {
    return largest_eigenpairs(ShiftedPencil(problem, statics, restraints, shift), count, 1e-10);
  };
  Eigenpairs pairs = solve();
  if (const double highest = pairs.values.empty() ? 0 : 1 / pairs.values.back() - shift;
      highest > 1e4 * shift) {
    shift = 1e-2 * highest;
    return solve();
  }
  return pairs;
}

}  // namespace

std::vector<FoundMode> find_modes(const Statics& statics, std::span<const double> static_outputs,
                                  const Spectrum& spectrum, ModeRange range) {
  Eigenproblem problem(statics, spectrum);
  problem.assemble(static_outputs);
  const Index skipped = range.lowest > 0 ? problem.count_above(1 / range.lowest) : 0;
  Index count = skipped + range.count;
  if (std::isfinite(range.highest)) {
    count = std::min(count, range.highest > 0 ? problem.count_above(1 / range.highest) : 0);
  }
  double shift = 0;
  const Eigenpairs pairs = statics.plan().held[spectrum.restraints].floats
                               ? floating_pairs(problem, statics, spectrum.restraints, count, shift)
                               : problem.largest_pairs(count);
  std::vector<FoundMode> modes;
  for (std::size_t k = skipped; k < pairs.values.size(); ++k) {
    modes.push_back({std::max(1 / pairs.values[k] - shift, 0.0), problem.shape(pairs.vectors[k])});
  }
  return modes;
}

}  // namespace corbel::subsystems::fem
