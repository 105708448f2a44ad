#include "numerics/parallel/chunks.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

namespace corbel::detail {

void run_tasks(std::size_t count, const std::function<void(std::size_t)>& body) {
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, count, [&](std::size_t k) { body(k); }); });
}

void with_threads(int threads, const std::function<void()>& work) {
  if (threads == 0) {
    work();
    return;
  }
  tbb::task_arena arena(threads);
  arena.execute(work);
}

}  // namespace corbel::detail
