#pragma once

#include <span>
#include <string>
#include <vector>

#include "corbel/values.hpp"
#include "model/description.hpp"
#include "model/parameters.hpp"
#include "problem/problem.hpp"

namespace corbel::detail::engine {

/// The derivatives of an optimum's objective with respect to parameters.
///
/// By the envelope theorem they are those of the Lagrangian at the optimum, bounds included. They
/// come from a second program, in which the parameters are further variables.
class Sensitivities {
 public:
  /// Adds a fault for each path that is not a parameter, or that a number of copies depends on.
  Sensitivities(Description& description, const Parameters& parameters,
                const std::vector<std::string>& paths, std::vector<Diagnostic>& faults);

  /// In the solver's sign. They are NaN if the model has no derivatives there.
  [[nodiscard]] Values at(const Point& optimum, std::span<const double> multipliers, Layout layout,
                          std::span<const double> modes, const DifferenceOptions& differences,
                          bool may_be_partial) const;

 private:
  Description& description_;
  const Parameters& parameters_;
  std::vector<Index> varied_;
  /// The numbers of all the varied parameters, one after another.
  std::vector<double> numbers_;
  /// What is asked for: a path, and a position among those numbers.
  std::vector<std::pair<std::string, Index>> wanted_;
};

}  // namespace corbel::detail::engine
