#include "study/backlog.hpp"

#include <algorithm>

namespace corbel::detail {

void Backlog::add(CaseRange range) {
  if (range.begin < range.end) {
    begin_by_end_[range.end] = range.begin;
    size_ += range.end - range.begin;
  }
}

bool Backlog::remove(std::size_t index) {
  const auto found = begin_by_end_.upper_bound(index);
  if (found == begin_by_end_.end() || index < found->second) {
    return false;
  }
  const CaseRange range{found->second, found->first};
  begin_by_end_.erase(found);
  size_ -= range.end - range.begin;
  add({range.begin, index});
  add({index + 1, range.end});
  return true;
}

CaseRange Backlog::take(std::size_t count) {
  if (size_ == 0) {
    return {};
  }
  auto& [end, begin] = *begin_by_end_.begin();
  const CaseRange taken{begin, begin + std::min(count, end - begin)};
  size_ -= taken.end - taken.begin;
  begin = taken.end;
  if (begin == end) {
    begin_by_end_.erase(begin_by_end_.begin());
  }
  return taken;
}

}  // namespace corbel::detail
