#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <future>
#include <mutex>
#include <optional>

#include "study/backlog.hpp"

namespace corbel::detail {

/// The threads of one process, working through a backlog in the background. They share one oneTBB
/// arena with the solves, so a thread that finds no case left helps with those still running.
/// The owner's thread stays free to show progress and to talk to other ranks.
class Crew {
 public:
  /// Solves one case, or gives up once the flag is set. An exception stops the whole crew.
  using Work = std::function<void(std::size_t index, const std::atomic<bool>& stopping)>;

  /// 0 threads are as many as the caller's arena has. The crew runs until it is closed or stopped.
  Crew(int threads, Backlog backlog, Work work);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  void add(CaseRange cases);
  /// Gives cases away: at most `count`, and at most one of `shares` equal parts of those left.
  CaseRange take(std::size_t count, std::size_t shares);
  /// How many more cases would keep the threads busy for that long, at the pace of the latest.
  std::size_t appetite(std::chrono::duration<double> time);

  /// No more cases will be added.
  void close();
  /// Abandons the backlog and the running cases.
  void stop();
  [[nodiscard]] bool stopping() const { return stopping_; }

  /// Returns early if a thread lacks a case or all have ended, and says whether they have.
  bool wait(std::chrono::milliseconds longest);
  /// After the end: throws what a thread threw.
  void rethrow() { running_.get(); }

 private:
  void run_threads();
  void work_through_backlog();
  std::optional<std::size_t> next_case(std::chrono::duration<double> time_of_last);

  int threads_;
  Work work_;
  std::atomic<bool> stopping_ = false;

  std::mutex mutex_;
  std::condition_variable supplied_;
  std::condition_variable needs_owner_;
  Backlog backlog_;
  bool closed_ = false;
  bool ended_ = false;
  std::size_t idle_ = 0;
  /// A running mean; 0 until a case has ended.
  std::chrono::duration<double> time_per_case_{};

  /// Last, so that the threads start after the other members and end before them.
  std::future<void> running_;
};

}  // namespace corbel::detail
