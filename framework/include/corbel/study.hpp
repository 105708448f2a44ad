#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "corbel/model_file.hpp"
#include "corbel/result.hpp"

namespace corbel {

/// Many solves of one model. The cases are every combination of a row of the table, a sample, a
/// value of each factor of the grid, and a start; the later of these varies faster.
struct Study {
  /// Gumbel's is that of the largest value, and Weibull's starts at 0.
  enum class Distribution { uniform, normal, lognormal, weibull, gumbel };

  /// A parameter that varies: over its `values`, or if there are none between `from` and `to`.
  struct Factor {
    std::string parameter{};
    std::vector<double> values{};
    double from = 0;
    double to = 0;
    /// In a grid: how many values the interval gives, its two ends among them.
    std::size_t steps = 0;
    bool logarithmic = false;
    Location where{};
    /// In samples, any other than `uniform` takes the place of the values and the interval. The
    /// mean and the standard deviation are of the parameter itself, never of its logarithm.
    Distribution distribution = Distribution::uniform;
    double mean = 0;
    double deviation = 0;
  };

  enum class Sampling { latin_hypercube, sobol, random };
  enum class Mode { solve, analyze };

  struct Samples {
    Sampling method = Sampling::latin_hypercube;
    std::size_t count = 0;
    std::vector<Factor> factors{};
  };

  struct Progress {
    std::size_t cases = 0;
    std::size_t finished = 0;
    /// Of those finished, the ones that an earlier run stored.
    std::size_t resumed = 0;
    double seconds = 0;
  };

  Model model{};
  std::string title = model.title();
  /// For every solve. `parameters` are the fixed ones, each of `sensitivities` adds a column,
  /// `threads` and `should_stop` govern the whole study, and `observer` is not called.
  Options options = model.options();

  /// Columns of equal length: case by case, the values that go together.
  std::vector<Factor> table{};
  Samples samples{};
  std::vector<Factor> grid{};
  /// The first start is the model's own; the others are drawn between the bounds.
  std::size_t starts = 1;
  /// For the samples and the starts.
  std::uint64_t seed = 0;

  /// The variables and outputs that get a column; `segment.b` stands for every copy.
  /// By default: all the variables, if there are at most 50.
  std::optional<std::vector<std::string>> record{};

  /// Called at the start, at the end and about ten times a second, on the calling thread.
  std::function<void(const Progress&)> observer{};
  /// If an MPI launcher started the program, share the cases among its ranks. Each of them must
  /// then run the same study, and rank 0 alone writes, observes and gets the result; on the
  /// other ranks it has 0 `cases`.
  bool mpi = false;

  /// Where the study was stated, and warnings about what was read there.
  Location where{};
  std::vector<Diagnostic> notes{};

  /// Solve again the stored cases that ended as `evaluation_failed`. Those that met a passing
  /// outage, such as a full disk or a killed program, are solved again in any case.
  bool retry_failed = false;

  /// `analyze` evaluates one design, `options.start`, in every case. The outputs are then what is
  /// recorded by default, and each limit gets a column with its utilisation.
  Mode mode = Mode::solve;
};

/// What the folder holds. Fewer cases are finished than stated only if the study was stopped.
struct StudyResult : Study::Progress {
  struct Case {
    /// From 1, as in results.csv.
    std::size_t number = 0;
    double objective = 0;
    /// The varied parameters, then the recorded variables, outputs and slopes.
    Values values{};
  };

  /// How the objective or a recorded value is distributed over the samples.
  struct Scatter {
    std::string name{};
    double mean = 0;
    double deviation = 0;
    /// At 1, 5, 25, 50, 75, 95 and 99 per cent.
    std::map<int, double> percentiles{};
    /// By parameter, the share of the variance that it explains alone: Sobol's first-order index.
    Values shares{};
  };

  /// A probability of failure, with its 95 % confidence interval.
  struct Risk {
    /// Empty for any limit at all.
    std::string limit{};
    std::size_t failures = 0;
    double probability = 0;
    double lower = 0;
    double upper = 0;
  };

  std::map<Status, std::size_t> statuses{};
  /// The optimal case with the best objective; of equals, the first.
  std::optional<Case> best{};
  std::vector<Diagnostic> notes{};

  /// The analysed cases that meet every limit. They have no status; the others are `infeasible`.
  std::size_t feasible = 0;
  /// Where samples alone vary, and they are analysed or have a distribution.
  std::vector<Scatter> scatter{};
  /// Where they are analysed: the likeliest first.
  std::vector<Risk> risks{};
};

/// Reads a study file and its model. Throws one InputError with every fault found.
Study load_study(const std::filesystem::path& file, const Registry& registry = {});

/// Solves the cases that `folder` does not hold yet, storing each as it ends, and then writes
/// results.csv and report.html there. Throws InputError for a faulty study, and for a folder that
/// belongs to another study, is in use or cannot be written.
StudyResult run_study(const Study& study, const std::filesystem::path& folder);

}  // namespace corbel
