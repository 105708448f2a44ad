#pragma once

#include <functional>
#include <optional>
#include <string>

#include "numerics/mpi/ranks.hpp"
#include "study/crew.hpp"
#include "study/store.hpp"

// How ranks share a study. Rank 0 owns the store and the backlog, and solves cases like any other.
// Each other rank repeats one exchange: it sends the rows that it has finished and asks for cases,
// and gets a range of them. Nothing is owed to a rank that is lost: its cases are simply not in
// the store, and the next run solves them.

namespace corbel::detail {

/// Rank 0's side.
class Dispatcher {
 public:
  Dispatcher(Ranks& ranks, const Identity& identity);
  Dispatcher(const Dispatcher&) = delete;
  Dispatcher& operator=(const Dispatcher&) = delete;
  /// Stops the ranks that are still at work, so that a failure here leaves none waiting.
  ~Dispatcher();

  /// After a short sleep, stores the rows that have arrived and hands out cases from the crew's
  /// backlog. Says whether all other ranks have ended. Throws InputError if one of them runs a
  /// different study.
  bool serve(Crew& crew, Store& store);

 private:
  Ranks& ranks_;
  Identity identity_;
  int working_;
};

/// The encoded row of a case, or nothing if the flag stopped its solve.
using SolveCase =
    std::function<std::optional<std::string>(std::size_t index, const std::atomic<bool>& stopping)>;

/// The other ranks' side: solves what rank 0 hands out, until that ends or `should_stop` is true.
void work_for_rank_zero(Ranks& ranks, const Identity& identity, int threads, const SolveCase& solve,
                        const std::function<bool()>& should_stop);

}  // namespace corbel::detail
