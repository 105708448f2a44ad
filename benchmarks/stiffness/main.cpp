// bench_stiffness DECK: the flops and the entries of the factor of a deck's stiffness matrix, and
// the seconds for a factorization and for a solve.
#include <fmt/core.h>

#include "../trial.hpp"
#include "corbel/model_file.hpp"
#include "corbel/subsystems/registry.hpp"
#include "fem/analysis/statics.hpp"
#include "nastran/deck_structure.hpp"
#include "structure/attachments.hpp"

namespace corbel::bench {
namespace {

template <class Work>
double least_seconds(const Work& work) {
  double least = HUGE_VAL;
  for (int k = 0; k < 8; ++k) {
    least = std::min(least, timed(1, work).wall);
  }
  return least;
}

void time_stiffness(const char* deck) {
  namespace fem = subsystems::fem;
  const Model model = load(deck, subsystems::registry());
  const fem::Plan& plan =
      *subsystems::detail::attached<subsystems::detail::DeckStructure>(model).at(0)->state.plan;
  fem::Statics statics(plan);
  std::vector<double> outputs(plan.outputs.static_size());
  statics.solve({}, outputs);
  fem::Stiffness stiffness = statics.stiffness(0);
  const detail::SymbolicFactor& symbolic = *plan.held[0].symbolic;
  std::vector<detail::Pack> sides(symbolic.size(), detail::Pack{detail::Pack::Vector{1, 2, 3, 4}});
  fmt::print("{} {} {} {}\n", symbolic.flops, symbolic.entries, least_seconds([&] {
               static_cast<void>(stiffness.factor.factorize(stiffness.values));
             }),
             least_seconds([&] { stiffness.factor.solve(sides); }));
}

}  // namespace
}  // namespace corbel::bench

int main(int argc, char** argv) {
  try {
    corbel::bench::time_stiffness(argc == 2 ? argv[1] : "");
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
