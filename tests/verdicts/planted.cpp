#include "verdicts/planted.hpp"

#include <cmath>
#include <random>
#include <string>

namespace corbel::testing {

/// In y = x/unit, with 0 <= y <= 4, each row is Σ a (y − y*) + Σ c (y − y*)² + 1 <= 1 + slack. The
/// objective's slopes cancel those of the active rows, or leave a bound to hold the variable.
Planted::Planted(const Recipe& recipe, unsigned seed) {
  std::mt19937 random(seed);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() % 10'000) / 10'000;
  };
  const auto unit = [&] { return std::pow(10, between(-recipe.decades, recipe.decades)); };
  constexpr int shared = 2;
  constexpr int own = 2;
  const int children = 1 + static_cast<int>(seed % 4);
  std::vector<Expression> moves;
  std::vector<double> slopes;
  const auto declare = [&](Subsystem owner) {
    const double scale = unit();
    const bool is_on_bound = random() % 4 == 0;
    const double start = recipe.start == Start::zero ? 0
                         : recipe.start == Start::on_bounds
                             ? 4.0 * static_cast<double>(random() % 2)
                             : between(0, 4);
    const Expression x =
        owner.variable("x" + std::to_string(moves.size()), {0, 4 * scale, start * scale});
    moves.push_back(x / scale - (is_on_bound ? 0 : between(0.5, 3)));
    slopes.push_back(is_on_bound ? between(0.2, 1) : 0);
  };
  for (int k = 0; k < shared; ++k) {
    declare(model);
  }
  for (int c = 0; c < children; ++c) {
    Subsystem child = model.subsystem("part" + std::to_string(c));
    for (int k = 0; k < own; ++k) {
      declare(child);
    }
    for (int r = 0; r < 3; ++r) {
      const bool is_active = r < 2 || recipe.degenerate;
      const double multiplier = r < 2 ? between(0.3, 2) : 0;
      Expression row = 1;
      for (const int i :
           {static_cast<int>(random() % shared), shared + own * c, shared + own * c + 1}) {
        // Every row falls with two of its variables, so the limits leave room.
        const double slope = i == shared + own * c + 1 ? between(-1, 1) : -between(0.2, 1);
        row = row + slope * moves[i] + between(0, 0.3) * moves[i] * moves[i];
        slopes[i] -= multiplier * slope;
      }
      for (int copy = 0; copy < (recipe.degenerate && r == 0 ? 2 : 1); ++copy) {
        const double scale = unit();
        child.require("row" + std::to_string(2 * r + copy),
                      scale * row <= scale * (is_active ? 1 : 1.5));
      }
    }
  }
  Expression objective = 10;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    objective = objective + slopes[i] * moves[i] + 0.05 * moves[i] * moves[i];
  }
  if (recipe.shortfall != 0) {
    model.require("budget", objective <= 10 * (1 - recipe.shortfall));
  }
  optimum = 10 * unit();
  model.minimize(optimum / 10 * objective);
}

}  // namespace corbel::testing
