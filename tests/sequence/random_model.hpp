#pragma once

#include <span>
#include <string>
#include <vector>

#include "corbel/corbel.hpp"

namespace corbel::testing {

/// A random convex problem on a tree of subsystems, kept as plain numbers, so that it can be
/// written as a hierarchy or flat, and judged without the library.
class RandomModel {
 public:
  struct Recipe {
    int levels = 2;
    /// Rows that read across branches, equalities, and objective terms in local variables.
    bool cross_links = false;
    /// Units spread over this many powers of ten to either side.
    double decades = 0;
    bool infeasible = false;
    /// Linear rows, and an objective of degree 2.
    bool quadratic = false;
  };

  RandomModel(const Recipe& recipe, unsigned seed);

  [[nodiscard]] Model as_hierarchy() const { return build(false); }
  [[nodiscard]] Model as_flat() const { return build(true); }

  /// What keeps a result, of either form, from being proved the optimum; "" if nothing does.
  /// Its multipliers are not trusted: by weak duality, wrong ones can only lower the bound.
  [[nodiscard]] std::string objection(const Result& result) const;

 private:
  /// weight · y^power, with y the variable over its unit. Convex: the power is not in (0, 1), and
  /// only a linear term has a negative weight.
  struct Term {
    int variable;
    double weight;
    double power;
  };
  struct Function {
    std::vector<Term> terms;
    double unit = 1;
    double limit = 0;
    int owner = 0;
    bool equality = false;

    [[nodiscard]] double at(std::span<const double> y) const;
    /// The sum of the terms' magnitudes.
    [[nodiscard]] double size(std::span<const double> y) const;
  };
  struct Variable {
    int owner;
    double unit;
    double start;
  };

  [[nodiscard]] Model build(bool flat) const;
  [[nodiscard]] std::string prefix(int subsystem) const;
  [[nodiscard]] std::size_t position(const Values& values, int owner, const char* letter,
                                     std::size_t number) const;
  [[nodiscard]] std::vector<double> design(const Result& result) const;
  [[nodiscard]] double violation(std::span<const double> y) const;
  /// The least of the Lagrangian within the bounds, which no feasible objective is below.
  [[nodiscard]] double lower_bound(const Result& result) const;

  std::vector<int> parents_{-1};
  std::vector<Variable> variables_;
  std::vector<Function> rows_;
  Function objective_;
};

}  // namespace corbel::testing
