#include "steel/reanalysis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/parallel/chunks.hpp"

namespace corbel::subsystems::detail {
namespace {

constexpr int most_conjugate_steps = 30;
/// Of the change that a swap makes, in the energy norm.
constexpr double reanalysis_accuracy = 2e-3;
/// By order of the analysis: the utilisation beyond 1 that no error of a reanalysis explains.
constexpr std::array certain_failure{0.0, 0.002, 0.02};

class SwapReanalysis {
 public:
  SwapReanalysis(const CheckedStructure& structure, Swap& swap)
      : structure_(structure),
        analysis_(structure.analysis),
        swap_(swap),
        sections_(analysis_.sections()),
        response_(analysis_.response(swap.situation)),
        direction_(analysis_.matrix().freedoms()) {
    sections_[swap.group] =
        SectionProperties::of(structure.loaded.definition->section(swap.group, swap.option));
    residual = analysis_.restart(sections_, swap.situation, response_);
    is_sound_ = !residual.empty();
    residual.resize(direction_.size());
  }

  /// `preconditioned` is the old stiffness's answer to the residual.
  void step(const std::vector<double>& preconditioned) {
    const double product =
        std::inner_product(residual.begin(), residual.end(), preconditioned.begin(), 0.0);
    first_product_ = first_product_ > 0 ? first_product_ : product;
    is_converged_ =
        is_converged_ || product <= reanalysis_accuracy * reanalysis_accuracy * first_product_;
    if (is_finished()) {
      return;
    }
    const double kept = last_product_ > 0 ? product / last_product_ : 0;
    last_product_ = product;
    std::ranges::transform(preconditioned, direction_, direction_.begin(),
                           [=](double fresh, double old) { return fresh + kept * old; });
    std::vector<double> forces(direction_.size());
    for (std::size_t m = 0; m < response_.members.size(); ++m) {
      analysis_.matrix().add_end_forces(
          m, response_.members[m].element.forces(analysis_.matrix().strains(m, direction_)), 1,
          forces);
    }
    const double curvature =
        std::inner_product(forces.begin(), forces.end(), direction_.begin(), 0.0);
    is_sound_ = curvature > 0;
    for (std::size_t k = 0; k < forces.size() && is_sound_; ++k) {
      response_.motions[k] += product / curvature * direction_[k];
      residual[k] -= product / curvature * forces[k];
    }
  }

  [[nodiscard]] bool is_finished() const { return is_converged_ || !is_sound_; }

  void judge(const std::vector<RetainedLimit>& limits) {
    if (!is_converged_ || !is_sound_) {
      return;
    }
    analysis_.recover_forces(response_);
    const LoadedStructure& loaded = structure_.loaded;
    double worst = 0;
    for (const std::size_t member : loaded.definition->members_by_group[swap_.group]) {
      worst = std::max(worst,
                       loaded.situations[swap_.situation].is_checked ? utilisation_of(member) : 0);
    }
    for (const RetainedLimit& limit : limits) {
      if (const auto [item, within] = limit.instances.front();
          limit.situation == swap_.situation && feels_swap(limit)) {
        worst = std::max(worst, limit.group ? utilisation_of(item)
                                            : std::abs(structure_.limited_motion(
                                                  item, within, response_.motions)));
      }
    }
    swap_.fails = worst > 1 + certain_failure[loaded.definition->rules.code.order];
  }

  std::vector<double> residual;

 private:
  [[nodiscard]] bool feels_swap(const RetainedLimit& limit) const {
    return std::ranges::binary_search(limit.slopes, swap_.group, {}, &RetainedLimit::Slopes::group);
  }

  double utilisation_of(std::size_t member) {
    structure_.demands.find(member, response_.members[member], demand_);
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (demand_.sways[axis]) {
        demand_.length_factor[axis] = structure_.demands.sway_factor(member, axis, sections_);
      }
    }
    const std::size_t group = structure_.loaded.structure().members[member].group;
    const Option option =
        group == swap_.group ? swap_.option : structure_.blend()[group].front().option;
    return structure_.demands.utilisation(
        member, structure_.loaded.definition->section(group, option), demand_);
  }

  const CheckedStructure& structure_;
  const SteelAnalysis& analysis_;
  Swap& swap_;
  std::vector<SectionProperties> sections_;
  SteelAnalysis::Response response_;
  std::vector<double> direction_;
  double first_product_ = 0;
  double last_product_ = 0;
  bool is_converged_ = false;
  bool is_sound_ = true;
  Demand demand_;
};

}  // namespace

void reanalyze(const CheckedStructure& structure, const std::vector<RetainedLimit>& limits,
               std::span<Swap> swaps) {
  corbel::detail::for_each_chunk(
      swaps.size(), Pack::lanes, [&](std::size_t begin, std::size_t end) {
        std::vector<SwapReanalysis> lanes;
        for (Swap& swap : swaps.subspan(begin, end - begin)) {
          lanes.emplace_back(structure, swap);
        }
        std::vector<std::vector<double>> vectors(lanes.size());
        for (int step = 0; step < most_conjugate_steps &&
                           !std::ranges::all_of(lanes, &SwapReanalysis::is_finished);
             ++step) {
          std::ranges::transform(lanes, vectors.begin(), &SwapReanalysis::residual);
          structure.analysis.matrix().solve(structure.analysis.elastic_factor(), vectors);
          for (std::size_t k = 0; k < lanes.size(); ++k) {
            lanes[k].step(vectors[k]);
          }
        }
        for (SwapReanalysis& lane : lanes) {
          lane.judge(limits);
        }
      });
}

}  // namespace corbel::subsystems::detail
