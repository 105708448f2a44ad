#pragma once

#include <optional>
#include <vector>

#include "stock/slots.hpp"

namespace corbel::subsystems::detail {

/// For each slot, a position in the catalogue.
using Choice = std::vector<std::size_t>;

/// A choice, and what the true model says of it.
struct Trial {
  Choice choice{};
  Analysis analysis{};
  double mass = 0;
  bool passes = false;

  /// Passing comes first, then the mass; of two that fail, the one that is nearer to passing.
  [[nodiscard]] bool beats(const Trial& other) const;
};

/// Puts choices of stock sections to the model.
class Trials {
 public:
  Trials(const Model& model, const Result& optimum, std::vector<StockSection> sections,
         Options options);

  Trial run(Choice choice);

  /// The nearest section within bounds, from `section` on, in the direction `step` of +1 or -1.
  [[nodiscard]] std::optional<std::size_t> fitting(std::size_t slot, std::size_t section,
                                                   int step) const;
  [[nodiscard]] double mass_of(const Analysis& analysis) const;
  [[nodiscard]] bool should_stop() const { return options_.should_stop && options_.should_stop(); }

  [[nodiscard]] const Result& optimum() const { return optimum_; }
  [[nodiscard]] const std::vector<Slot>& slots() const { return slots_; }
  /// By rising area.
  [[nodiscard]] const std::vector<StockSection>& catalogue() const { return catalogue_; }
  [[nodiscard]] double feasibility() const { return options_.feasibility; }
  [[nodiscard]] int count() const { return count_; }

 private:
  const Model& model_;
  const Result& optimum_;
  std::vector<StockSection> catalogue_;
  Options options_;
  std::vector<Slot> slots_;
  std::vector<std::size_t> masses_;
  int count_ = 0;
};

/// Rounds the continuous optimum up, then enlarges sections until every limit holds.
Trial round_up(Trials& trials);

/// Looks for lighter choices nearby, as far as the size of the truss allows.
Trial lighten(Trials& trials, Trial best);

}  // namespace corbel::subsystems::detail
