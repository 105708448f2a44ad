#pragma once

#include <span>
#include <vector>

#include "fem/analysis/plan.hpp"

namespace corbel::subsystems::fem {

/// Linear statics, K(p) u = f(p): solved once for each basic case, and added into the result cases.
class Statics {
 public:
  explicit Statics(const Plan& plan);

  /// Writes the static outputs. Throws std::domain_error where K is not positive definite.
  void solve(Inputs inputs, std::span<double> outputs);

  /// All that follows is of the latest solve.
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] Inputs inputs() const { return inputs_; }
  [[nodiscard]] const ElementMatrices& matrices() const { return *matrices_; }
  [[nodiscard]] const Stiffness& stiffness(Index restraints) const {
    return *stiffness_[restraints];
  }
  /// By freedom.
  [[nodiscard]] std::span<const Pack> displacements(std::size_t pack) const {
    return std::span(rows_[pack]).subspan(plan_.list.resultants);
  }
  /// The forces of the supports on the structure: by freedom, and then result case.
  [[nodiscard]] std::vector<double> reactions() const;

 private:
  void factorize();
  void solve_pack(std::size_t number);
  /// forces −= K u.
  void subtract_elastic_forces(std::span<const Pack> displacements, std::span<Pack> forces) const;

  const Plan& plan_;
  std::vector<double> inputs_;
  /// The plan's own, where they are constant.
  std::shared_ptr<ElementMatrices> matrices_;
  std::vector<std::shared_ptr<Stiffness>> stiffness_;
  /// By pack: the rows of the outputs.
  std::vector<std::vector<Pack>> rows_;
};

/// Adds each pack's rows into the result cases. `rows(pack)` gives the first row's address.
template <class Rows>
void combine_cases(const Plan& plan, const Rows& rows, std::span<double> combined) {
  const std::size_t cases = plan.outputs.cases();
  const std::size_t grain = 1 + 32768 / (cases + 1);
  corbel::detail::for_each_chunk(
      cases > 0 ? combined.size() / cases : 0, grain, [&](std::size_t begin, std::size_t end) {
        std::fill(combined.begin() + begin * cases, combined.begin() + end * cases, 0.0);
        for (std::size_t pack = 0; pack < plan.packs.size(); ++pack) {
          const Pack* own = rows(pack);
          for (const auto& [result_case, lane, factor] : plan.packs[pack].shares) {
            for (std::size_t row = begin; row < end; ++row) {
              combined[row * cases + result_case] += factor * own[row][lane];
            }
          }
        }
      });
}

}  // namespace corbel::subsystems::fem
