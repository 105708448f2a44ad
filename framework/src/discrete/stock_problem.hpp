#pragma once

#include <functional>
#include <memory>
#include <string>

#include "corbel/result.hpp"
#include "discrete/relaxation.hpp"

namespace corbel::detail {

/// A subsystem's own account of the choice of its stock parts. Its objective is their mass.
class StockProblem : public BlendableProblem {
 public:
  /// The model's variable that stands for an option.
  [[nodiscard]] virtual double value_of(std::size_t slot, Option option) const = 0;
  [[nodiscard]] virtual std::string name_of(std::size_t slot, Option option) const = 0;
  /// How many of the model's constraints it answers for.
  [[nodiscard]] virtual std::size_t constraints() const = 0;
};

/// Attached to a model by such a subsystem.
struct StockedSubsystem {
  Location where{};
  /// Paths without brackets: the list with a variable for each slot, and the mass.
  std::string variables{};
  std::string mass{};
  /// From an analysis of the model that has a value.
  std::function<std::unique_ptr<StockProblem>(const Analysis&)> problem{};
};

}  // namespace corbel::detail
