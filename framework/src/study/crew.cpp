#include "study/crew.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>

namespace corbel::detail {

Crew::Crew(int threads, Backlog backlog, Work work)
    : threads_(threads > 0 ? threads : tbb::this_task_arena::max_concurrency()),
      work_(std::move(work)),
      backlog_(std::move(backlog)),
      running_(std::async(std::launch::async, [this] { run_threads(); })) {}

Crew::~Crew() { stop(); }

void Crew::add(CaseRange cases) {
  const std::lock_guard lock(mutex_);
  backlog_.add(cases);
  supplied_.notify_all();
}

CaseRange Crew::take(std::size_t count, std::size_t shares) {
  const std::lock_guard lock(mutex_);
  return backlog_.take(std::min(count, backlog_.size() / shares + 1));
}

std::size_t Crew::appetite(std::chrono::duration<double> time) {
  const std::lock_guard lock(mutex_);
  const double stock = time_per_case_.count() > 0 ? threads_ * time / time_per_case_ : 0;
  const std::size_t wanted = idle_ + static_cast<std::size_t>(stock);
  return closed_ ? 0 : wanted - std::min(wanted, backlog_.size());
}

void Crew::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  supplied_.notify_all();
}

void Crew::stop() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  closed_ = true;
  backlog_ = {};
  supplied_.notify_all();
}

bool Crew::wait(std::chrono::milliseconds longest) {
  std::unique_lock lock(mutex_);
  needs_owner_.wait_for(lock, longest,
                        [&] { return ended_ || (!closed_ && idle_ > backlog_.size()); });
  return ended_;
}

void Crew::run_threads() {
  // A failure must not leave the loop as an exception: oneTBB would cancel the parallel loops of
  // the other running solves, which would then go on with half-made numbers.
  std::exception_ptr failure;
  std::once_flag first;
  tbb::task_arena(threads_).execute([&] {
    const auto guarded = [&](int) {
      try {
        work_through_backlog();
      } catch (...) {
        std::call_once(first, [&] { failure = std::current_exception(); });
        stop();
      }
    };
    tbb::parallel_for(0, threads_, guarded, tbb::simple_partitioner());
  });

  const std::lock_guard lock(mutex_);
  ended_ = true;
  needs_owner_.notify_all();
  if (failure) {
    std::rethrow_exception(failure);
  }
}

void Crew::work_through_backlog() {
  std::chrono::duration<double> time{};
  while (const auto index = next_case(time)) {
    const auto began = std::chrono::steady_clock::now();
    work_(*index, stopping_);
    time = std::chrono::steady_clock::now() - began;
  }
}

std::optional<std::size_t> Crew::next_case(std::chrono::duration<double> time_of_last) {
  std::unique_lock lock(mutex_);
  time_per_case_ += (time_of_last - time_per_case_) / (time_per_case_.count() > 0 ? 16 : 1);
  ++idle_;
  while (backlog_.size() == 0 && !closed_) {
    needs_owner_.notify_all();
    supplied_.wait(lock);
  }
  --idle_;
  return backlog_.size() == 0 || stopping_ ? std::nullopt : std::optional(backlog_.take(1).begin);
}

}  // namespace corbel::detail
