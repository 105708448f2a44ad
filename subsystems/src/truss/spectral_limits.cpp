#include "truss/spectral_limits.hpp"

#include <fmt/core.h>

#include <numbers>

#include "fem/analysis/plan.hpp"
#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

constexpr std::size_t spare_modes = 5;
/// Stands in for the reciprocal eigenvalue of a mode that does not exist.
constexpr double vanishing = 1e-30;

/// Some of the analysis's reciprocal eigenvalues, with their labels.
struct Modes {
  const StructureState& state;
  std::vector<std::size_t> positions{};
  Subsystem::Labels labels{};

  /// From 1.
  Modes& add(std::size_t spectrum, std::size_t first, std::size_t last,
             const std::string& prefix = {}) {
    for (std::size_t mode = first; mode <= last; ++mode) {
      positions.push_back(state.plan->outputs.first_eigenvalue(spectrum) + mode - 1);
      labels.push_back(fmt::format("{}mode {}", prefix, mode));
    }
    return *this;
  }
  [[nodiscard]] Expression values() const { return take(state.outputs, positions) + vanishing; }
};

Expression periods_of(const Modes& modes) { return 2 * std::numbers::pi * sqrt(modes.values()); }

void limit_frequency(Subsystem& subsystem, const StructureState& state, const FrequencyLimit& rule,
                     const std::string& suffix, const Location& where) {
  if (rule.lower) {
    const Modes modes = Modes{state}.add(0, rule.mode, rule.mode + spare_modes);
    subsystem.require("least_frequency" + suffix, modes.labels,
                      *rule.lower * periods_of(modes) <= 1, where);
  }
  if (rule.upper) {
    const Modes modes =
        Modes{state}.add(0, rule.mode - std::min(rule.mode - 1, spare_modes), rule.mode);
    subsystem.require("greatest_frequency" + suffix, modes.labels,
                      1 / (*rule.upper * periods_of(modes)) <= 1, where);
  }
}

}  // namespace

WantedModes SpectralLimits::wanted(const Structure& structure, bool lumped_mass) const {
  WantedModes modes{.buckling = buckling ? 1 + spare_modes : 0, .lumped_mass = lumped_mass};
  for (const FrequencyLimit& rule : frequencies) {
    const Location& where = rule.where.file.empty() ? structure.where : rule.where;
    if (rule.mode < 1 || rule.mode > max_limited_mode) {
      throw InputError(
          where, fmt::format("a frequency limit's mode must be from 1 to {}", max_limited_mode));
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
    subsystem.output("frequencies", 1 / periods_of(Modes{state}.add(0, 1, state.modes.vibration)),
                     structure.where);
  }
  for (std::size_t k = 0; k < frequencies.size(); ++k) {
    limit_frequency(subsystem, state, frequencies[k], k == 0 ? "" : fmt::format("_{}", k + 1),
                    frequencies[k].where.file.empty() ? structure.where : frequencies[k].where);
  }
  if (buckling) {
    Modes modes{state};
    for (std::size_t c = 0; c < structure.cases.size(); ++c) {
      modes.add(first_buckling + c, 1, state.modes.buckling, structure.cases[c].name + ", ");
    }
    subsystem.output("buckling_factors", 1 / modes.values(), structure.where);
    subsystem.require("buckling", modes.labels, *buckling * modes.values() <= 1, structure.where);
  }
}

}  // namespace corbel::subsystems::detail
