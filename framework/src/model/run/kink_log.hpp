#pragma once

#include <vector>

#include "model/run/evaluator.hpp"

namespace corbel::detail::engine {

/// Follows which piece of each kink applies, from one analysis to the next.
class KinkLog {
 public:
  explicit KinkLog(const Program& program) : program_(program) {}

  /// After each successful evaluation.
  void record(Evaluator& evaluator);
  /// Forgets all. From now on, a lane circles once it has turned back more often than this.
  void restart(int patience);
  /// Crossing what an epigraph holds is no circling. The modes must outlive this.
  void excuse(std::span<const double> modes) { modes_ = modes; }

  /// Whether the latest analyses have gone back and forth over some kink.
  [[nodiscard]] bool is_circling() const;
  /// Whether the latest lies exactly on a kink.
  [[nodiscard]] bool is_tied() const;
  /// The knot of a table, or else 1, that a lane has crossed last or lies on; 0 if there is none.
  [[nodiscard]] Index crossed(const Kink& kink, Index lane) const;
  /// At the latest analysis.
  [[nodiscard]] double envelope(Index lane) const { return numbers_[2 * lanes_.size() + lane]; }

 private:
  struct Lane {
    Index piece = 0;
    /// The piece before, or the same.
    Index other = 0;
    int turns = 0;
  };

  void move(Lane& lane, Index piece, bool is_table, double mode);

  const Program& program_;
  std::span<const double> modes_;
  std::vector<double> numbers_;
  std::vector<Lane> lanes_;
  int patience_ = 0;
  int analyses_ = 0;
  /// The last analysis at which a lane turned back once too often.
  int circled_ = -1;
};

}  // namespace corbel::detail::engine
