#pragma once

#include <cstddef>
#include <vector>

#include "fem/assembly/freedoms.hpp"

namespace corbel::subsystems::fem {

/// Where the results of statics stand among its outputs. Each quantity has a row, which holds its
/// values in all result cases side by side: resultants, then displacements, then reactions.
class Outputs {
 public:
  explicit Outputs(const Mesh& mesh);

  [[nodiscard]] std::size_t size() const { return at(rows_, 0); }
  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cases() const { return cases_; }
  /// Components of a displacement or a reaction: 3, or 6 with rotations.
  [[nodiscard]] int width() const { return width_; }
  /// The nodes that any set of restraints supports, in rising order. Only they have reactions.
  [[nodiscard]] const std::vector<Index>& supported() const { return supported_; }

  [[nodiscard]] std::size_t resultant(Index set, Index element, int component, Index c) const {
    return at(resultant_row(set, element) + component, c);
  }
  [[nodiscard]] std::size_t displacement(Index node, int component, Index c) const {
    return at(displacements_ + width_ * node + component, c);
  }
  /// The force of the supports on node `supported()[k]`.
  [[nodiscard]] std::size_t reaction(Index k, int component, Index c) const {
    return at(reactions_ + width_ * k + component, c);
  }

  [[nodiscard]] Index resultant_row(Index set, Index element) const {
    return sets_[set].first + sets_[set].resultants * element;
  }
  [[nodiscard]] Index first_displacement_row() const { return displacements_; }
  [[nodiscard]] Index first_reaction_row() const { return reactions_; }

 private:
  struct SetRows {
    Index first = 0;
    int resultants = 0;
  };

  [[nodiscard]] std::size_t at(Index row, Index c) const {
    return static_cast<std::size_t>(row) * cases_ + c;
  }

  Index cases_;
  int width_;
  std::vector<SetRows> sets_;
  std::vector<Index> supported_;
  Index displacements_ = 0;
  Index reactions_ = 0;
  Index rows_ = 0;
};

}  // namespace corbel::subsystems::fem
