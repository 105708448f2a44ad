#include "problems.hpp"

#include <cmath>
#include <numbers>

namespace corbel::bench {
namespace {

using std::numbers::pi;

Sum times(Sum sum, double factor, Term::Power first = {}, Term::Power second = {}) {
  for (Term& term : sum) {
    term = term.times(factor, first, second);
  }
  return sum;
}

struct Load {
  double horizontal;
  double vertical;
};

/// Three-bar trusses that share their two areas. Each has its own diameters and load cases.
Problem three_bar_trusses(const std::vector<std::vector<Load>>& loads) {
  constexpr double modulus = 2.2e11;
  constexpr double strength = 1e9;
  Problem problem;
  const int outer_area = problem.variable({1e-6, 0.1}, 1e-3, 1e-3);
  const int middle_area = problem.variable({1e-6, 0.1}, 1e-3, 1e-3);
  std::vector<int> diameters(2 * loads.size());
  for (int& diameter : diameters) {
    diameter = problem.variable({1e-3, 1}, 0.1, 0.1);
  }
  const int vertical_area = problem.linear({{1, {{{outer_area, 1}}}}, {4, {{{middle_area, 1}}}}});
  problem.minimize({{8, {{{outer_area, 1}}}}, {2, {{{middle_area, 1}}}}});

  const auto require_bar = [&](const Tube& tube, const Sum& stress) {
    problem.require(times(stress, 1 / strength), {-1, 1});
    require_stability(problem, tube, stress);
  };
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const Tube outer{outer_area, diameters[k], 4, modulus};
    const Tube middle{middle_area, diameters[loads.size() + k], 2, modulus};
    require_wall(problem, outer, 1e-3);
    require_wall(problem, middle, 1e-3);
    for (const Load& load : loads[k]) {
      const Term across{load.horizontal / std::sqrt(3), {{{outer_area, -1}}}};
      const Term along{-load.vertical, {{{vertical_area, -1}}}};
      require_bar(middle, {along.times(4)});
      require_bar(outer, {along, across});
      if (load.horizontal != 0) {
        require_bar(outer, {along, across.times(-1)});
      }
    }
  }
  return problem;
}

}  // namespace

void require_wall(Problem& problem, const Tube& tube, double thinnest) {
  constexpr double usual_area = 1e-3;
  const Sum shortfall{{thinnest * pi, {{{tube.diameter, 1}}}}, {-1, {{{tube.area, 1}}}}};
  problem.require(times(shortfall, 1 / usual_area), {.upper = 0});
  problem.require({{5 / pi, {{{tube.area, 1}, {tube.diameter, -2}}}}}, {.upper = 1});
}

void require_stability(Problem& problem, const Tube& tube, const Sum& stress) {
  const double buckling = pi * pi * tube.modulus / (8 * tube.length * tube.length);
  const double crippling = 0.2 * tube.modulus / pi;
  problem.require(times(stress, -1 / buckling, {tube.diameter, -2}), {.upper = 1});
  problem.require(times(stress, -1 / crippling, {tube.diameter, 2}, {tube.area, -1}), {.upper = 1});
}

Problem three_bar() { return three_bar_trusses({{{2e5, 2e5}, {0, 3e5}}}); }

Problem many_trusses(int count) {
  std::vector<std::vector<Load>> loads;
  for (int k = 1; k <= count; ++k) {
    const double angle = pi / 2 * k / count;
    loads.push_back({{3e5 * std::cos(angle), 3e5 * std::sin(angle)}});
  }
  return three_bar_trusses(loads);
}

Problem stepped_beam(int segments) {
  constexpr double load = 50000;
  constexpr double modulus = 2e7;
  constexpr double span = 500;
  Problem problem;
  for (int k = 0; k < segments; ++k) {
    problem.variable({1, 100}, 5, 5);
  }
  const double length = span / segments;
  Sum volume;
  Sum tip;
  for (int width = 0; width < segments; ++width) {
    const int height = problem.variable({5, 100}, 40, 40);
    const double arm = span - width * length;
    const double bending = 4 * load * (std::pow(arm, 3) - std::pow(arm - length, 3)) / modulus;
    volume.push_back({length, {{{width, 1}, {height, 1}}}});
    tip.push_back({bending, {{{width, -1}, {height, -3}}}});
    problem.require({{6 * load * arm / 14000, {{{width, -1}, {height, -2}}}}}, {.upper = 1});
    problem.require({{1.0 / 40, {{{height, 1}}}}, {-0.5, {{{width, 1}}}}}, {.upper = 0});
  }
  problem.minimize(volume);
  problem.require(times(tip, 1 / 2.5), {.upper = 1});
  return problem;
}

}  // namespace corbel::bench
