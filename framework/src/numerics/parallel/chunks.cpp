#include "numerics/parallel/chunks.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <future>

#include "numerics/parallel/sharing.hpp"

namespace corbel::detail {

#ifdef CORBEL_PLAIN_THREADS

// ThreadSanitizer cannot see the locks of a oneTBB that was built without it. So its build runs
// the odd and the even tasks on two plain threads, which also makes every pair of neighbours race.
void run_tasks(std::size_t count, const std::function<void(std::size_t)>& body) {
  const TeamScope alone(nullptr);
  const auto run_from = [&](std::size_t first) {
    for (std::size_t k = first; k < count; k += 2) {
      body(k);
    }
  };
  std::future<void> odd = std::async(std::launch::async, run_from, 1);
  run_from(0);
  odd.get();
}

#else

void run_tasks(std::size_t count, const std::function<void(std::size_t)>& body) {
  const TeamScope alone(nullptr);
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, count, [&](std::size_t k) { body(k); }); });
}

#endif

void with_threads(int threads, const std::function<void()>& work) {
  if (threads == 0) {
    work();
    return;
  }
  tbb::task_arena arena(threads);
  arena.execute(work);
}

}  // namespace corbel::detail
