#include "corbel/study.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <utility>

#include "commands.hpp"
#include "corbel/subsystems/registry.hpp"
#include "job.hpp"
#include "signals.hpp"

namespace corbel::cli {
namespace {

std::string as_duration(double seconds) {
  const auto whole = std::llround(seconds);
  if (whole < 60) {
    return fmt::format("{:.{}f} s", seconds, whole < 10 ? 1 : 0);
  }
  return whole < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60)
                      : fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

std::string progress_line(const Study::Progress& progress) {
  std::string line = fmt::format("{} of {} cases", progress.finished, progress.cases);
  const auto solved = static_cast<double>(progress.finished - progress.resumed);
  const auto left = static_cast<double>(progress.cases - progress.finished);
  if (solved > 0 && left > 0) {
    line += fmt::format(", {} left", as_duration(progress.seconds / solved * left));
  }
  return line;
}

/// A terminal gets a bar that is drawn over itself. A pipe gets a plain line for each tenth of the
/// cases, or each minute.
class ProgressDisplay {
 public:
  explicit ProgressDisplay(std::string title) : title_(std::move(title)) {}

  void operator()(const Study::Progress& progress) {
    if (!title_.empty()) {
      std::cout << std::exchange(title_, {}) << "\n\n";
    }
    const std::size_t tenths = 10 * progress.finished / progress.cases;
    if (is_terminal_) {
      // The cursor goes back to the start, so that whatever is printed next replaces the bar.
      const std::string bar(30 * progress.finished / progress.cases, '#');
      std::cout << fmt::format("[{:-<30}] {}\033[K\r", bar, progress_line(progress));
    } else if (tenths != shown_tenths_ || progress.seconds >= shown_at_ + 60) {
      std::cout << progress_line(progress) << '\n';
      shown_tenths_ = tenths;
      shown_at_ = progress.seconds;
    }
    std::cout.flush();
  }

  void end() const { std::cout << (is_terminal_ ? "\n\n" : "\n"); }

 private:
  std::string title_;
  /// An MPI launcher makes the standard output a terminal even when its own is a pipe.
  bool is_terminal_ = ::isatty(STDOUT_FILENO) != 0 && ::isatty(STDERR_FILENO) != 0;
  std::optional<std::size_t> shown_tenths_;
  double shown_at_ = 0;
};

void print_outcome(const StudyResult& result, const std::filesystem::path& folder) {
  std::string counts = result.feasible > 0 ? fmt::format("{} feasible", result.feasible) : "";
  for (const auto& [status, count] : result.statuses) {
    counts += fmt::format("{}{} {}", counts.empty() ? "" : ", ", count, to_string(status));
  }
  std::cout << fmt::format("Cases    {}\n", counts.empty() ? "none finished" : counts)
            << fmt::format("Solved   {} in {}", result.finished - result.resumed,
                           as_duration(result.seconds))
            << (result.resumed > 0 ? fmt::format(", and {} earlier\n", result.resumed) : "\n");
  if (result.best) {
    std::cout << fmt::format("Best     {:.7g}, in case {}\n", result.best->objective,
                             result.best->number);
  }
  constexpr std::size_t most_risks = 6;
  for (const auto& risk :
       std::span(result.risks).first(std::min(result.risks.size(), most_risks))) {
    std::cout << fmt::format("Failure  {:.3g} (95 %: {:.3g} to {:.3g}) of {}\n", risk.probability,
                             risk.lower, risk.upper, risk.limit.empty() ? "any limit" : risk.limit);
  }
  std::cout << "Results  " << (folder / "results.csv").string() << '\n'
            << "Report   " << (folder / "report.html").string() << '\n';
}

}  // namespace

int study_command(const Arguments& arguments) {
  Study study = load_study(arguments.file, subsystems::registry());
  study.mpi = true;
  study.retry_failed = arguments.retry_failed;
  study.options.threads = arguments.threads.value_or(study.options.threads);
  study.options.should_stop = stop_on_interrupt();
  ProgressDisplay display(study.title);
  if (!arguments.quiet) {
    study.observer = std::ref(display);
  }

  const StudyResult result = run_study(study, arguments.out);

  if (result.cases == 0) {  // A rank other than 0.
    return success;
  }
  if (!arguments.quiet) {
    display.end();
    print_outcome(result, arguments.out);
  }
  print_notes(result.notes);
  if (result.finished < result.cases) {
    std::cerr << "The study was stopped; the same command resumes it.\n";
    return other_outcome;
  }
  return success;
}

}  // namespace corbel::cli
