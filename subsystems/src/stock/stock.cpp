#include "stock/trials.hpp"

namespace corbel::subsystems {

StockDesign choose_stock(const Model& model, const Result& optimum,
                         const std::vector<StockSection>& catalogue, const Options& options) {
  detail::Trials trials(model, optimum, catalogue, options);
  const detail::Trial best = detail::lighten(trials, detail::round_up(trials));
  StockDesign design{.feasible = best.passes,
                     .analysis = best.analysis,
                     .trusses = truss_results(model, best.analysis),
                     .mass = best.mass,
                     .excess = best.mass / trials.mass_of(optimum) - 1,
                     .analyses = trials.count()};
  auto section = best.choice.begin();
  for (TrussResult& truss : design.trusses) {
    for (TrussResult::Group& group : truss.groups) {
      group.stock = trials.catalogue()[*section++].name;
    }
  }
  return design;
}

}  // namespace corbel::subsystems
