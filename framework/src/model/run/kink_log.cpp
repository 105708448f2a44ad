#include "model/run/kink_log.hpp"

namespace corbel::detail::engine {
namespace {

constexpr int recent_analyses = 3;

}  // namespace

void KinkLog::record(Evaluator& evaluator) {
  if (program_.kink_lanes == 0) {
    return;
  }
  lanes_.resize(program_.kink_lanes);
  numbers_.resize(3 * lanes_.size());
  evaluator.watch(program_.pieces, numbers_);
  for (const Kink& kink : program_.kinks) {
    for (Index k = kink.first; k < kink.first + program_.graph.domains.lanes(kink.domain); ++k) {
      const auto piece = static_cast<Index>(numbers_[k]);
      if (analyses_ == 0) {
        lanes_[k] = {piece, piece};
      } else if (piece != lanes_[k].piece) {
        move(lanes_[k], piece, kink.is_table, modes_.empty() ? 0 : modes_[k]);
      }
    }
  }
  ++analyses_;
}

void KinkLog::move(Lane& lane, Index piece, bool is_table, double mode) {
  const bool is_held =
      mode > 0 &&
      (!is_table || (std::max(piece, lane.piece) == mode && std::abs(piece - lane.piece) == 1));
  const bool turns = !is_held && lane.other != lane.piece &&
                     (!is_table || (piece < lane.piece) == (lane.other < lane.piece));
  lane = {piece, lane.piece, lane.turns + (turns ? 1 : 0)};
  circled_ = turns && lane.turns > patience_ ? analyses_ : circled_;
}

void KinkLog::restart(int patience) {
  patience_ = patience;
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
