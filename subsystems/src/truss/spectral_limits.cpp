#include "truss/spectral_limits.hpp"

#include <fmt/core.h>

#include <numbers>

#include "fem/analysis/plan.hpp"
#include "solvers/newton/tune.hpp"
#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

constexpr std::size_t spare_modes = 3;
/// Stands in for the reciprocal eigenvalue of a mode that does not exist.
constexpr double vanishing = 1e-30;
/// The mixtures are held a little inside the limit. Where two modes meet, their smooth rows then
/// take the multipliers, and not the rows of the sorted eigenvalues.
#define mixture_margin TUNE(MIX, 1e-6)

/// Some of the analysis's outputs, with their labels.
struct Quotients {
  std::vector<std::size_t> positions{};
  Subsystem::Labels labels{};
};

/// Adds modes `first` to `last`, from 1, of a spectrum; and their mixtures.
void select(const fem::Plan& plan, std::size_t spectrum, std::size_t first, std::size_t last,
            const std::string& prefix, Quotients& modes, Quotients& mixtures) {
  const std::size_t start = plan.outputs.first_eigenvalue(spectrum);
  const std::size_t count = plan.mesh.spectra[spectrum].modes;
  for (std::size_t mode = first; mode <= last; ++mode) {
    modes.positions.push_back(start + mode - 1);
    modes.labels.push_back(fmt::format("{}mode {}", prefix, mode));
    for (std::size_t k = 0; k < fem::mixtures_of_pair && mode < last && mixture_margin >= 0; ++k) {
      mixtures.positions.push_back(start + count + (mode - 1) * fem::mixtures_of_pair + k);
      mixtures.labels.push_back(fmt::format("{}modes {} and {}, mixture {}", prefix, mode, mode + 1, k + 1));
    }
  }
}

/// `relation(quotients, factor)` must hold with the limit tightened by that factor.
template <class Limit>
void require(Subsystem& subsystem, const std::string& name, const StructureState& state,
             Quotients modes, Quotients mixtures, const Limit& relation, const Location& where) {
  subsystem.require(name, std::move(modes.labels), relation(take(state.outputs, modes.positions), 1), where);
  if (!mixtures.labels.empty()) {
    subsystem.require(name + "_mixed", std::move(mixtures.labels),
                      relation(take(state.outputs, mixtures.positions), 1 + mixture_margin), where);
  }
}

Expression period_of(const Expression& quotient) {
  return 2 * std::numbers::pi * sqrt(quotient + vanishing);
}

void limit_frequency(Subsystem& subsystem, const StructureState& state, const FrequencyLimit& rule,
                     const std::string& suffix, const Location& where) {
  if (rule.lower) {
    Quotients modes;
    Quotients mixtures;
    select(*state.plan, 0, rule.mode, rule.mode + spare_modes, "", modes, mixtures);
    require(subsystem, "least_frequency" + suffix, state, modes, mixtures,
            [&](const Expression& quotients, double factor) { return factor * *rule.lower * period_of(quotients) <= 1; }, where);
  }
  if (rule.upper) {
    Quotients modes;
    Quotients mixtures;
    select(*state.plan, 0, rule.mode - std::min(rule.mode - 1, spare_modes), rule.mode, "", modes, mixtures);
    require(subsystem, "greatest_frequency" + suffix, state, modes, mixtures,
            [&](const Expression& quotients, double factor) { return factor <= *rule.upper * period_of(quotients); }, where);
  }
}

}  // namespace

WantedModes SpectralLimits::wanted(const Structure& structure, bool lumped_mass) const {
  WantedModes modes{.buckling = buckling ? 1 + spare_modes : 0, .lumped_mass = lumped_mass};
  for (const FrequencyLimit& rule : frequencies) {
    const Location& where = rule.where.file.empty() ? structure.where : rule.where;
    if (rule.mode < 1 || rule.mode > max_limited_mode) {
      throw InputError(where, fmt::format("a frequency limit's mode must be from 1 to {}", max_limited_mode));
    }
    if (!rule.lower && !rule.upper) {
      throw InputError(where, "a frequency limit needs 'lower' or 'upper'");
    }
    modes.vibration = std::max(modes.vibration, rule.mode + (rule.lower ? spare_modes : 0));
  }
  if (buckling && structure.cases.empty()) {
    throw InputError(structure.where, "a buckling limit needs loads");
  }
  return modes;
}

void SpectralLimits::declare(Subsystem& subsystem, const Structure& structure,
                             const StructureState& state) const {
  const std::size_t first_buckling = frequencies.empty() ? 0 : 1;
  if (!frequencies.empty()) {
    Quotients modes;
    Quotients mixtures;
    select(*state.plan, 0, 1, state.modes.vibration, "", modes, mixtures);
    subsystem.output("frequencies", 1 / period_of(take(state.outputs, modes.positions)), structure.where);
  }
  for (std::size_t k = 0; k < frequencies.size(); ++k) {
    limit_frequency(subsystem, state, frequencies[k], k == 0 ? "" : fmt::format("_{}", k + 1),
                    frequencies[k].where.file.empty() ? structure.where : frequencies[k].where);
  }
  if (buckling) {
    Quotients modes;
    Quotients mixtures;
    for (std::size_t c = 0; c < structure.cases.size(); ++c) {
      select(*state.plan, first_buckling + c, 1, state.modes.buckling, structure.cases[c].name + ", ", modes, mixtures);
    }
    subsystem.output("buckling_factors", 1 / (take(state.outputs, modes.positions) + vanishing), structure.where);
    require(subsystem, "buckling", state, modes, mixtures,
            [&](const Expression& quotients, double factor) { return factor * *buckling * quotients <= 1; }, structure.where);
  }
}

}  // namespace corbel::subsystems::detail
