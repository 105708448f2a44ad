#include "corbel/study.hpp"

#include <chrono>

#include "corbel/files.hpp"
#include "study/case_solver.hpp"
#include "study/dispatch.hpp"
#include "study/identity.hpp"
#include "study/results.hpp"

namespace corbel {
namespace detail {
namespace {

using namespace std::chrono_literals;

/// Says when an interval has passed again.
class Metronome {
 public:
  explicit Metronome(std::chrono::milliseconds interval) : interval_(interval) {}

  bool ticks() {
    const auto now = std::chrono::steady_clock::now();
    const bool is_due = now - last_ >= interval_;
    last_ = is_due ? now : last_;
    return is_due;
  }

 private:
  std::chrono::milliseconds interval_;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

/// Solves what the store lacks, here and on any other ranks, until that is done or stopped.
void fill_store(Store& store, const Options& options, const SolveCase& solve,
                std::optional<Dispatcher>& dispatcher, const std::function<void()>& observe) {
  Crew crew(options.threads, store.missing(), [&](std::size_t index, const auto& stopping) {
    if (auto line = solve(index, stopping)) {
      store.append(std::move(*line));
    }
  });
  crew.close();

  Metronome showing(100ms);
  Metronome syncing(5s);
  for (bool done = false; !done;) {
    done = dispatcher ? dispatcher->serve(crew, store) && crew.wait(0ms) : crew.wait(20ms);
    if (options.should_stop && options.should_stop()) {
      crew.stop();
    }
    if (showing.ticks()) {
      observe();
    }
    if (syncing.ticks()) {
      store.sync();
    }
  }
  crew.rethrow();
  store.sync();
}

}  // namespace
}  // namespace detail

StudyResult run_study(const Study& study, const std::filesystem::path& folder) {
  using namespace detail;
  const auto began = std::chrono::steady_clock::now();
  const CaseSolver solver(study);
  const SolveCase solve = std::cref(solver);
  const Identity identity = identity_of(study, solver.columns());

  const std::unique_ptr<Ranks> ranks = study.mpi ? join_ranks() : nullptr;
  std::optional<Dispatcher> dispatcher;
  if (ranks && ranks->rank() > 0) {
    work_for_rank_zero(*ranks, identity, study.options.threads, solve, study.options.should_stop);
    return {};
  }
  if (ranks) {
    dispatcher.emplace(*ranks, identity);
  }

  const StudyFolder files(folder);
  Store store(files.store, identity, solver.columns(), solver.size(), study.retry_failed);
  check_outputs({files.table, files.report}, input_files(study.model));

  StudyResult result;
  result.cases = solver.size();
  result.resumed = store.finished();
  result.notes = solver.notes();
  const auto observe = [&] {
    result.finished = store.finished();
    result.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    if (study.observer) {
      study.observer(result);
    }
  };
  observe();
  fill_store(store, study.options, solve, dispatcher, observe);
  observe();
  write_results(files, store, study, result);
  return result;
}

}  // namespace corbel
