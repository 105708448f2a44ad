#pragma once

#include <vector>

#include "formula/schedule.hpp"
#include "model/compile/chain.hpp"

namespace corbel::detail::engine {

/// How a loop y = F(y, e) is evaluated, where y are its unknowns and e the slots outside that it
/// reads.
///
/// Unknowns that do not depend on each other, such as those of different copies, lie in different
/// blocks, and each block converges by itself.
struct LoopPlan {
  /// One Gauss-Seidel sweep, which computes F.
  Schedule sweep{};
  /// Together these compute ∂F/∂y and ∂F/∂e.
  Schedule partials{};
  Chain chain{};

  /// Each block's unknowns, and its slots e.
  Pattern unknowns{};
  Pattern externals{};
  /// For each entry of F, where its derivatives go in its block's matrix [∂F/∂y ∂F/∂e].
  Pattern slopes{};
  /// Where in the array of derivatives the first of them is.
  Index first_slope = 0;
};

/// Fills in the blocks from the total derivatives of F, and gives the links of the unknowns: each
/// depends on all the slots e of its block. Throws TooLarge.
Pattern find_loop_blocks(const Source& unknowns, const ChainBuilder::Totals& totals,
                         LoopPlan& plan);

}  // namespace corbel::detail::engine
