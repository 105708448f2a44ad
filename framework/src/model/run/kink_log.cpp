#include "model/run/kink_log.hpp"

namespace corbel::detail::engine {
namespace {

/// An overshoot and its correction turn back once or twice on a smooth problem too.
constexpr int most_turns = 2;
constexpr int recent_analyses = 3;

}  // namespace

void KinkLog::record(Evaluator& evaluator) {
  if (program_.kink_lanes == 0) {
    return;
  }
  lanes_.resize(program_.kink_lanes);
  numbers_.resize(3 * lanes_.size());
  evaluator.watch(program_.pieces, numbers_);
  for (std::size_t k = 0; k < lanes_.size(); ++k) {
    Lane& lane = lanes_[k];
    const auto piece = static_cast<Index>(numbers_[k]);
    if (analyses_ == 0) {
      lane = {piece, piece};
    } else if (piece != lane.piece) {
      const bool turns =
          lane.other != lane.piece && (piece < lane.piece) == (lane.other < lane.piece);
      lane = {piece, lane.piece, lane.turns + (turns ? 1 : 0)};
      circled_ = lane.turns > most_turns ? analyses_ : circled_;
    }
  }
  ++analyses_;
}

void KinkLog::clear() {
  analyses_ = 0;
  circled_ = -1;
}

bool KinkLog::is_circling() const {
  return circled_ >= 0 && analyses_ - circled_ <= recent_analyses;
}

bool KinkLog::is_tied() const {
  return std::ranges::any_of(std::span(numbers_).subspan(lanes_.size(), lanes_.size()),
                             [](double tied) { return tied != 0; });
}

Index KinkLog::crossed(const Kink& kink, Index lane) const {
  if (analyses_ == 0) {
    return 0;
  }
  const Lane& seen = lanes_[kink.first + lane];
  const bool is_tied = numbers_[lanes_.size() + kink.first + lane] != 0;
  if (!is_tied && seen.piece == seen.other) {
    return 0;
  }
  if (!kink.is_table) {
    return 1;
  }
  return !is_tied && seen.other > seen.piece ? seen.piece + 1 : seen.piece;
}

}  // namespace corbel::detail::engine
