#pragma once

#include "corbel/options.hpp"
#include "discrete/discrete_problem.hpp"

namespace corbel::detail {

struct SearchResult {
  /// The best that passes, or else the nearest to passing.
  Choice choice{};
  Verdict verdict{};
  bool passes = false;
  /// Whether every choice was analysed.
  bool is_exhaustive = false;
  bool was_interrupted = false;
};

/// Sequential discrete approximation, after Schmit and Fleury, within an iterated local search:
///
///  1. Descend: approximate the problem by a knapsack, anneal that, and analyse what it proposes.
///     A growing proximal term brings the sequence to rest on a design that passes.
///  2. Explore: force one slot of a good design to change, and descend again.
///  3. Analyse each swap of one option that a hopeful approximation cannot rule out, until none
///     of them is better.
///
/// A problem with few choices is enumerated. Of the options, `feasibility`, `should_stop` and
/// `observer` count; the observer gets each new best design, numbered from 0.
SearchResult search_choices(DiscreteProblem& problem, const Choice& start, const Options& options);

}  // namespace corbel::detail
