#pragma once

#include <cstddef>
#include <map>

namespace corbel::detail {

/// The cases from `begin` up to, and without, `end`.
struct CaseRange {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Cases that are still to be solved. They are kept as ranges, so memory follows the number of
/// gaps that an interruption left, and not the number of cases.
class Backlog {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }

  /// The range must not overlap what is there.
  void add(CaseRange range);
  /// Says whether the case was there.
  bool remove(std::size_t index);
  /// Removes and returns the first cases: at most `count`, and fewer where a gap follows.
  CaseRange take(std::size_t count);

 private:
  std::map<std::size_t, std::size_t> begin_by_end_;
  std::size_t size_ = 0;
};

}  // namespace corbel::detail
