#include "stock/trials.hpp"

#include <algorithm>
#include <cmath>

#include "corbel/solve.hpp"
#include "results/paths.hpp"

namespace corbel::subsystems::detail {

bool Trial::beats(const Trial& other) const {
  if (passes || other.passes) {
    return passes && (!other.passes || mass < other.mass * (1 - 1e-12));
  }
  return !std::isnan(analysis.max_violation) &&
         !(analysis.max_violation >= other.analysis.max_violation);
}

Trials::Trials(const Model& model, const Result& optimum, std::vector<StockSection> sections,
               Options options)
    : model_(model),
      optimum_(optimum),
      catalogue_(std::move(sections)),
      options_(std::move(options)),
      slots_(find_slots(model, optimum)) {
  check_bounds(slots_, catalogue_, optimum, {});
  std::stable_sort(catalogue_.begin(), catalogue_.end(),
                   [](const StockSection& a, const StockSection& b) { return a.area < b.area; });
  options_.start = optimum.variables;
  for (const PlacedTruss& truss : place_trusses(model, optimum)) {
    masses_.push_back(truss.find(optimum.outputs, "mass").front());
  }
}

Trial Trials::run(Choice choice) {
  const std::span<double> variables = options_.start.numbers();
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
    const StockSection& section = catalogue_[choice[slot]];
    variables[slots_[slot].area] = section.area;
    for (const auto& [name, position] : slots_[slot].dimensions) {
      variables[position] = section.dimensions.at(name);
    }
  }
  ++count_;
  Trial trial{std::move(choice), analyze(model_, options_)};
  trial.mass = mass_of(trial.analysis);
  trial.passes = trial.analysis.max_violation <= options_.feasibility;
  return trial;
}

std::optional<std::size_t> Trials::fitting(std::size_t slot, std::size_t section, int step) const {
  // Stepping down from 0 wraps round, past the end.
  for (; section < catalogue_.size(); section += step) {
    if (slots_[slot].admits(catalogue_[section], optimum_)) {
      return section;
    }
  }
  return std::nullopt;
}

double Trials::mass_of(const Analysis& analysis) const {
  double total = 0;
  for (const std::size_t position : masses_) {
    total += position < analysis.outputs.size() ? analysis.outputs.numbers()[position] : NAN;
  }
  return total;
}

}  // namespace corbel::subsystems::detail
