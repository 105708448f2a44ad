#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace corbel::detail {

/// Runs body(0), ..., body(count - 1) as oneTBB tasks in the current arena. The calling thread
/// takes no unrelated task meanwhile, so it may hold a lock. An exception reaches the caller.
void run_tasks(std::size_t count, const std::function<void(std::size_t)>& body);

/// Runs `work` in an arena of that many threads, or in the current one for 0.
void with_threads(int threads, const std::function<void()>& work);

/// The same as run_tasks, but a single task costs a plain call.
template <class Body>
void parallel_for(std::size_t count, Body&& body) {
  if (count == 1) {
    body(std::size_t{0});
  } else if (count > 1) {
    run_tasks(count, std::ref(body));
  }
}

/// Calls body(begin, end) on pieces of [0, size). The cuts depend on `grain` alone, never on the
/// number of threads.
template <class Body>
void for_each_chunk(std::size_t size, std::size_t grain, Body&& body) {
  if (size > grain) {
    parallel_for((size + grain - 1) / grain,
                 [&](std::size_t k) { body(k * grain, std::min(size, (k + 1) * grain)); });
  } else if (size > 0) {
    body(std::size_t{0}, size);
  }
}

/// Adds up body(begin, end) over those pieces with `+=`, in order: the same bits on any threads.
template <class Total, class Body>
Total sum_over_chunks(std::size_t size, std::size_t grain, Body&& body) {
  if (size <= grain) {
    return body(std::size_t{0}, size);
  }
  std::vector<Total> parts((size + grain - 1) / grain);
  for_each_chunk(size, grain, [&](std::size_t begin, std::size_t end) {
    parts[begin / grain] = body(begin, end);
  });
  for (std::size_t k = 1; k < parts.size(); ++k) {
    parts[0] += parts[k];
  }
  return parts[0];
}

}  // namespace corbel::detail
