#include <algorithm>
#include <cmath>

#include "fem/analysis/sensitivities.hpp"

namespace corbel::subsystems::fem {

using corbel::detail::StateEquations;

/// With c basic cases, each unknown of K becomes 2c, so the factor has (2c)² times the entries and
/// takes (2c)³ times the flops.
double Sensitivities::full_space_cost(const Plan& plan) {
  // Measured, for each entry of a factor, in the time of one flop of a factorization.
  constexpr double product_time = 240;
  constexpr double assembly_time = 300;
  constexpr double most_entries = 2.5e8;
  double entries = 0;
  double flops = 0;
  for (const HeldMesh& held : plan.held) {
    entries = std::max(entries, static_cast<double>(held.symbolic->entries));
    flops = std::max(flops, held.symbolic->flops);
  }
  const double growth = 2.0 * static_cast<double>(plan.mesh.cases.size());
  if (entries == 0 || growth == 0 || growth * growth * entries > most_entries) {
    return HUGE_VAL;
  }
  return growth * growth * (growth * flops + assembly_time * entries) /
         (product_time * entries * static_cast<double>(plan.packs.size()));
}

void Sensitivities::append_case(std::size_t pack, int lane, StateEquations& equations) const {
  const CasePack& cases = plan_.packs[pack];
  const SparseRows& recovery = partials_.recovery(cases.restraints);
  const Partials::Matrices& by_direction = partials_.by_direction();
  const Pattern& stiffness = plan_.assembler(cases.restraints).pattern();
  const Index unknowns = stiffness.rows();
  const Index first_row = equations.states;
  const Index first_column = equations.first_state + first_row;
  equations.states += unknowns;

  auto shares = cases.shares;
  std::erase_if(shares, [&](const auto& share) { return share.lane != lane; });
  const auto add_output = [&](Index row, Index column, double slope) {
    for (const auto& share : shares) {
      const auto output = static_cast<Index>(plan_.outputs.at(row, share.result_case));
      equations.outputs.push_back({equations.first_output + output, column, share.factor * slope});
    }
  };
  for (Index row = 0; row < recovery.rows(); ++row) {
    recovery.for_each_entry(
        row, [&](Index unknown, double slope) { add_output(row, first_column + unknown, slope); });
  }
  for (Index row = 0; row < unknowns; ++row) {
    for (Index k = stiffness.begin(row); k < stiffness.end(row); ++k) {
      const double value = statics_.stiffness(cases.restraints).values[k];
      const Index column = stiffness.columns[k];
      equations.residuals.push_back({first_row + row, first_column + column, value});
      if (column != row) {
        equations.residuals.push_back({first_row + column, first_column + row, value});
      }
    }
  }
  const Pattern& changes = by_direction.reaches[cases.restraints].pattern();
  for (Index column = 0; column < changes.rows(); ++column) {
    for (Index k = changes.begin(column); k < changes.end(column); ++k) {
      const Index place = changes.columns[k];
      const double slope = by_direction.of_equilibrium[pack][k][lane];
      if (place >= unknowns) {
        add_output(place - unknowns, column, slope);
        continue;
      }
      const double mixed = by_direction.of_adjoint[pack][k][lane];
      equations.residuals.push_back({first_row + place, column, slope});
      equations.curvature.push_back({column, first_column + place, mixed});
      equations.curvature.push_back({first_column + place, column, mixed});
    }
  }
}

void Sensitivities::append_equations(StateEquations& equations) const {
  for (std::size_t pack = 0; pack < plan_.packs.size(); ++pack) {
    for (int lane = 0; lane < std::ssize(plan_.packs[pack].cases); ++lane) {
      append_case(pack, lane, equations);
    }
  }
  for (Index row = 0; row < directed_curvature_.rows(); ++row) {
    directed_curvature_.for_each_entry(row, [&](Index column, double value) {
      equations.curvature.push_back({row, column, value});
    });
  }
}

}  // namespace corbel::subsystems::fem
