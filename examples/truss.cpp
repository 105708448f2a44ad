// Builds a wall bracket in code, sizes it, and prints each member's stress.
#include <corbel/corbel.hpp>
#include <corbel/subsystems/truss.hpp>
#include <corbel/subsystems/truss_results.hpp>
#include <iostream>

int main() {
  using namespace corbel::subsystems;
  const TrussLayout layout{
      .nodes = {{"foot", {0, 0}, "xy"}, {"head", {0, 0.9}, "xy"}, {"tip", {1.2, 0}}},
      .members = {{"strut", "foot", "tip"}, {"tie", "head", "tip"}},
      .loads = {{"hoist", "tip", {0, -3e4}}}};
  const TrussDesign design{.modulus = 2.1e11,
                           .density = 7850,
                           .area = {.lower = 1e-5, .upper = 5e-3},
                           .tension_limit = 2e8,
                           .compression_limit = 2e8,
                           .section = [](const corbel::Subsystem& section, const Bars& bars) {
                             solid_bar(section, bars, {.modulus = 2.1e11});
                           }};

  corbel::Model model;
  model.minimize(truss(model.subsystem("bracket"), layout, design).mass);
  const corbel::Result result = corbel::solve(model);

  for (const TrussResult& bracket : truss_results(model, result)) {
    for (const TrussResult::Member& member : bracket.members) {
      std::cout << member.id << ": " << member.stress[0] << " Pa, " << member.governing_limit
                << '\n';
    }
  }
  return result.status == corbel::Status::optimal ? 0 : 1;
}
