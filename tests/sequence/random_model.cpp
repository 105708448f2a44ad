#include "sequence/random_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <tuple>

namespace corbel::testing {
namespace {

constexpr double least_y = 0.05;
constexpr double most_y = 20;

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  double between(double a, double b) { return std::uniform_real_distribution(a, b)(engine_); }
  int below(std::size_t count) { return static_cast<int>(engine_() % count); }
  double power_of_ten(double decades) { return std::pow(10, between(-decades, decades)); }

 private:
  std::mt19937 engine_;
};

}  // namespace

double RandomModel::Function::at(std::span<const double> y) const {
  double value = 0;
  for (const Term& term : terms) {
    value += term.weight * std::pow(y[term.variable], term.power);
  }
  return value;
}

double RandomModel::Function::size(std::span<const double> y) const {
  double total = 0;
  for (const Term& term : terms) {
    total += std::abs(term.weight) * std::pow(y[term.variable], term.power);
  }
  return total;
}

RandomModel::RandomModel(const Recipe& recipe, unsigned seed) {
  Dice dice(seed);
  std::vector<int> depths{1};
  std::vector<double> feasible;
  for (int k = 0; k < static_cast<int>(parents_.size()); ++k) {
    for (int count = 1 + dice.below(3); count > 0; --count) {
      variables_.push_back({k, dice.power_of_ten(recipe.decades), dice.power_of_ten(1)});
      feasible.push_back(dice.between(0.5, 2));
    }
    for (int count = depths[k] < recipe.levels ? 1 + dice.below(3) : 0; count > 0; --count) {
      parents_.push_back(k);
      depths.push_back(depths[k] + 1);
    }
  }

  const auto term = [&](int variable) {
    return Term{variable, dice.between(0.2, 2),
                std::array{-2.0, -1.0, -0.5, 1.0, 2.0}.at(dice.below(5))};
  };
  const auto add_row = [&](Function row) {
    row.unit = dice.power_of_ten(recipe.decades);
    if (recipe.quadratic) {
      for (Term& part : row.terms) {
        part = {part.variable, part.weight * part.power, 1};
      }
    }
    row.limit =
        row.at(feasible) + (row.equality ? 0 : dice.between(0.02, 0.3) * row.size(feasible));
    rows_.push_back(std::move(row));
  };
  const auto descends = [&](int subsystem, int ancestor) {
    for (; subsystem > ancestor; subsystem = parents_[subsystem]) {
    }
    return subsystem == ancestor;
  };
  const int n = static_cast<int>(variables_.size());
  objective_.unit = dice.power_of_ten(recipe.decades);
  for (int i = 0; i < n; ++i) {
    const int owner = variables_[i].owner;
    Function row{.terms = {term(i)}, .owner = owner};
    for (int other = 0; other < n; ++other) {
      if (other != i && descends(owner, variables_[other].owner) && dice.below(2) == 0) {
        row.terms.push_back(term(other));
      }
    }
    add_row(row);
    add_row({.terms = {{i, 1, row.terms[0].power < 0 ? 1.0 : -1.0}, term(0)}, .owner = owner});
    if (owner == 0 || (recipe.cross_links && dice.below(12) == 0)) {
      objective_.terms.push_back({i, dice.between(0.5, 2), 1.0 + dice.below(2)});
    }
    if (recipe.cross_links && dice.below(10) == 0) {
      add_row({.terms = {term(i), term(dice.below(n))}, .owner = owner});
    }
    if (recipe.cross_links && i > 0 && dice.below(25) == 0) {
      add_row({.terms = {{i, 1, 1}, {dice.below(i), 2, 1}}, .owner = owner, .equality = true});
    }
  }
  if (recipe.infeasible) {
    const int i = dice.below(n);
    rows_.push_back({.terms = {{i, 1, 1}}, .limit = feasible[i]});
    const double least = feasible[i] / dice.between(0.5, 0.99);
    rows_.push_back(recipe.quadratic ? Function{.terms = {{i, -1, 1}}, .limit = -least}
                                     : Function{.terms = {{i, 1, -1}}, .limit = 1 / least});
  }
}

std::string RandomModel::prefix(int subsystem) const {
  return subsystem == 0 ? "" : prefix(parents_[subsystem]) + "s" + std::to_string(subsystem) + ".";
}

Model RandomModel::build(bool flat) const {
  Model model;
  std::vector<Subsystem> subsystems{model};
  for (std::size_t k = 1; k < parents_.size(); ++k) {
    subsystems.push_back(flat ? subsystems[0]
                              : subsystems[parents_[k]].subsystem("s" + std::to_string(k)));
  }
  std::vector<Expression> y;
  for (const auto& [owner, unit, start] : variables_) {
    const Range range{least_y * unit, most_y * unit, start * unit};
    y.push_back(subsystems[owner].variable("x" + std::to_string(y.size()), range) / unit);
  }
  const auto written = [&](const Function& function) {
    Expression total = 0;
    for (const Term& term : function.terms) {
      total = total + term.weight * pow(y[term.variable], term.power);
    }
    return function.unit * total;
  };
  for (std::size_t j = 0; j < rows_.size(); ++j) {
    const Function& row = rows_[j];
    const double limit = row.unit * row.limit;
    subsystems[row.owner].require("g" + std::to_string(j),
                                  row.equality ? written(row) == limit : written(row) <= limit);
  }
  model.minimize(written(objective_));
  return model;
}

std::size_t RandomModel::position(const Values& values, int owner, const char* letter,
                                  std::size_t number) const {
  const std::string name = letter + std::to_string(number);
  const auto in_flat_form = values.find(name);
  return in_flat_form ? *in_flat_form : values.find(prefix(owner) + name).value();
}

std::vector<double> RandomModel::design(const Result& result) const {
  std::vector<double> y;
  y.reserve(variables_.size());
  for (const Variable& variable : variables_) {
    const std::size_t k = position(result.variables, variable.owner, "x", y.size());
    y.push_back(result.variables.numbers()[k] / variable.unit);
  }
  return y;
}

double RandomModel::violation(std::span<const double> y) const {
  double worst = 0;
  for (const double value : y) {
    worst = std::max({worst, 1 - value / least_y, value / most_y - 1});
  }
  for (const Function& row : rows_) {
    const double excess = (row.at(y) - row.limit) / std::max(row.size(y), std::abs(row.limit));
    worst = std::max(worst, row.equality ? std::abs(excess) : excess);
  }
  return worst;
}

double RandomModel::lower_bound(const Result& result) const {
  std::vector<Function> by_variable(variables_.size());
  const auto add = [&](const Function& function, double weight) {
    for (const Term& term : function.terms) {
      by_variable[term.variable].terms.push_back({0, weight * term.weight, term.power});
    }
  };
  add(objective_, 1);
  double bound = 0;
  for (std::size_t j = 0; j < rows_.size(); ++j) {
    const std::size_t k = position(result.constraints, rows_[j].owner, "g", j);
    const double multiplier = result.multipliers.at(k) * rows_[j].unit / objective_.unit;
    const double weight = rows_[j].equality ? multiplier : std::max(multiplier, 0.0);
    add(rows_[j], weight);
    bound -= weight * rows_[j].limit;
  }
  for (const Function& function : by_variable) {
    std::array<double, 2> ends{least_y, most_y};
    const auto at = [&](double y) { return function.at({&y, 1}); };
    for (int step = 0; step < 70; ++step) {
      const double third = (ends[1] - ends[0]) / 3;
      const bool falls = at(ends[0] + third) > at(ends[1] - third);
      ends.at(falls ? 0 : 1) += falls ? third : -third;
    }
    bound += at(ends[0]);
  }
  return bound;
}

std::string RandomModel::objection(const Result& result) const {
  const std::vector<double> y = design(result);
  const double objective = objective_.at(y);
  const double misreport = std::abs(result.objective / objective_.unit / objective - 1);
  for (const auto& [what, found, allowed] :
       {std::tuple("violation", violation(y), 2e-6), std::tuple("misreport", misreport, 1e-9),
        std::tuple("gap", 1 - lower_bound(result) / objective, 1e-4)}) {
    if (!(found < allowed)) {
      return fmt::format("{} of {}", what, found);
    }
  }
  return "";
}

}  // namespace corbel::testing
