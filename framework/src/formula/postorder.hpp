#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace corbel::detail::engine {

/// Walks a graph of any depth from `root`, operands before their users, without recursion.
///
/// `enter(item)` says whether to visit the item, and must say no the second time. `operands(item)`
/// gives something with size() and [], and `leave(item)` does the work.
template <class Item, class Enter, class Operands, class Leave>
void in_postorder(Item root, Enter&& enter, Operands&& operands, Leave&& leave) {
  struct Frame {
    Item item;
    std::size_t next;
  };
  if (!enter(root)) {
    return;
  }
  std::vector<Frame> stack;
  stack.reserve(16);
  stack.push_back({std::move(root), 0});
  while (!stack.empty()) {
    Frame& frame = stack.back();
    const auto& all = operands(frame.item);
    if (frame.next == all.size()) {
      leave(frame.item);
      stack.pop_back();
    } else if (const Item& operand = all[frame.next++]; enter(operand)) {
      stack.push_back({operand, 0});
    }
  }
}

}  // namespace corbel::detail::engine
