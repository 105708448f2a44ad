#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <utility>
#include <vector>

#include "formula/kernel.hpp"

namespace corbel::detail::engine {

/// Work in an order in which it can be done. The steps of one stage are independent.
struct Schedule {
  /// Runs the kernel, or if there is none works on the source.
  struct Step {
    Index kernel = -1;
    Index source = -1;
  };
  struct Stage {
    /// Too small for a task, or confined to the calling thread.
    std::vector<Step> serial{};
    std::vector<Step> parallel{};
  };

  std::vector<Kernel> kernels{};
  std::vector<Stage> stages{};
  /// The sources whose slots it reads.
  std::vector<Index> reads{};
};

/// Turns parts of a graph into schedules, one after another. Terms of one domain that are ready at
/// the same time share a kernel. Terms that do not vary are left to the last schedule, `constants`.
class Scheduler {
 public:
  explicit Scheduler(Graph& graph) : graph_(graph) {}

  void add(const Store& store);
  /// Computes a source. Those of one schedule must come in their order; all others count as known.
  void fill(Index source);
  /// The same for a loop, whose body has the given schedule.
  void fill_loop(Index source, const Schedule& body);
  /// A step on a source that waits for nothing.
  void visit(Index source);
  /// Ends the schedule, and starts an empty one.
  Schedule finish();

  /// The schedule that must run once before all others: these sources, and what the others left.
  Schedule constants(const std::vector<Index>& sources);

 private:
  /// What is ready at a level can be used at that level and above.
  using Level = std::int64_t;
  /// Within a level, domains go by depth, and sources come last.
  using StageKey = std::pair<Level, Index>;

  struct Placement {
    bool reached = false;
    Level level = 0;
    /// The kernel that computes it, and the one that loaded it last, with the instruction there.
    Index kernel = -1;
    Index instruction = -1;
    Index importer = -1;
    Index import = -1;
    /// Where it is kept for other kernels.
    Index slot = -1;
  };

  Level write(const Store& store);
  Level add_step(Index source, Level level);
  void place(Index term);
  [[nodiscard]] bool is_loaded(Index term) const;
  Index kernel_for(Level level, Index domain);
  Index operand_in(Index kernel, Index domain, Index term);
  Index kept(Index term);
  Level ready(Index source);

  Graph& graph_;
  bool leaves_constants_ = true;
  std::vector<Store> left_;
  std::unordered_map<Index, Index> constant_slots_;

  Schedule schedule_;
  std::vector<Placement> placements_;
  std::vector<Index> reached_;
  std::unordered_map<Index, Level> ready_;
  std::map<std::pair<StageKey, Index>, Index> kernels_;
  std::map<StageKey, Schedule::Stage> stages_;
};

}  // namespace corbel::detail::engine
