#include "driver/starts.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <thread>

#include "model/instance.hpp"
#include "model/outline.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/random.hpp"

namespace corbel::detail {
namespace {

/// Two optima are one if no variable differs by more than this part of its size.
constexpr double same_design = 1e-2;
/// The solves whose whole results are held at one time.
constexpr std::size_t wave = 64;
constexpr int most_revivals = 4;

class ManyStarts {
 public:
  ManyStarts(const Model& model, const Options& options,
             const std::function<Result(const Options&)>& solve_once)
      : options_(options),
        solve_once_(solve_once),
        sign_(maximizes(model) ? -1 : 1),
        takes_turns_(options.team != nullptr || has_confined_component(model)) {
    const auto instance =
        instantiate(model, options, Jacobians::formed_if_small, Purpose::optimization);
    instance->describe({.x = instance->layout().start}, usual_);
    is_structure_ = instance->layout().has_state;
  }

  Result run() && {
    take(solve_once_(options_));
    solve_from(options_.starts - 1, [&](std::size_t k) { return random_start(k + 1); });
    for (int round = 0; is_structure_ && round < most_revivals && revive(); ++round) {
    }
    if (stopping_ && best_->status != Status::interrupted) {
      best_->notes.push_back(
          {{}, "the solve was interrupted before all its starts had been tried"});
    }
    std::ranges::stable_sort(optima_, {}, [&](const auto& one) { return sign_ * one.objective; });
    best_->optima = std::move(optima_);
    best_->analyses = analyses_;
    best_->component_runs = component_runs_;
    return std::move(*best_);
  }

 private:
  [[nodiscard]] Values random_start(std::size_t number) const {
    Values start = usual_.variables;
    const std::span<double> x = start.numbers();
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = draw_start(usual_.lower[i], usual_.upper[i], x[i], random_fraction(0, number, i));
    }
    return start;
  }

  /// Raises the variables on their lower bounds, singly or if they are many in interleaved sets, to
  /// as many times their bound as the others are on average. Tells whether that led to a better
  /// optimum.
  bool revive() {
    if (best_->status != Status::optimal) {
      return false;
    }
    const Values from = best_->variables;
    std::vector<std::size_t> idle;
    double logarithms = 0;
    double others = 0;
    for (std::size_t i = 0; i < from.size(); ++i) {
      const double ratio = from.numbers()[i] / usual_.lower[i];
      if (usual_.lower[i] <= 0 || usual_.lower[i] == usual_.upper[i]) {
        continue;
      }
      if (ratio <= 1 + same_design) {
        idle.push_back(i);
      } else {
        logarithms += std::log(ratio);
        ++others;
      }
    }
    const std::size_t sets = others > 0 ? std::min<std::size_t>(idle.size(), options_.starts) : 0;
    const std::size_t known = optima_.size();
    const double before = best_->objective;
    solve_from(sets, [&](std::size_t set) {
      Values start = from;
      for (std::size_t k = set; k < idle.size(); k += sets) {
        const std::size_t i = idle[k];
        start.numbers()[i] =
            std::min(usual_.lower[i] * std::exp(logarithms / others), usual_.upper[i]);
      }
      return start;
    });
    return optima_.size() > known && best_->objective != before;
  }

  void solve_from(std::size_t count, const std::function<Values(std::size_t)>& start_of) {
    Options quiet = options_;
    quiet.observer = {};
    quiet.checkpoint = {};
    quiet.threads = 0;
    quiet.should_stop = [&, caller = std::this_thread::get_id()] {
      if (options_.should_stop && std::this_thread::get_id() == caller && options_.should_stop()) {
        stopping_ = true;
      }
      return stopping_.load();
    };
    for (std::size_t first = 0; first < count && !is_interrupted_; first += wave) {
      std::vector<Result> results(std::min(wave, count - first));
      for_each_chunk(results.size(), takes_turns_ ? wave : 1,
                     [&](std::size_t begin, std::size_t end) {
                       for (std::size_t k = begin; k < end; ++k) {
                         Options own = quiet;
                         own.start = start_of(first + k);
                         results[k] = solve_once_(own);
                       }
                     });
      for (Result& result : results) {
        take(std::move(result));
      }
    }
  }

  [[nodiscard]] bool is_same_design(const Values& a, const Values& b) const {
    for (std::size_t i = 0; i < a.size(); ++i) {
      const double floor =
          usual_.lower[i] > 0 ? 0 : 0.1 * std::abs(usual_.variables.numbers()[i]) + 1e-6;
      const double size = std::max({std::abs(a.numbers()[i]), std::abs(b.numbers()[i]), floor});
      if (std::abs(a.numbers()[i] - b.numbers()[i]) > same_design * size) {
        return false;
      }
    }
    return true;
  }

  /// An optimum beats any other outcome, and of those the least violated wins.
  [[nodiscard]] bool beats_best(const Result& result) const {
    if (result.status == Status::optimal && best_->status == Status::optimal) {
      return sign_ * result.objective < sign_ * best_->objective;
    }
    const auto rank = [&](const Result& one) {
      const double violation = std::isnan(one.max_violation) ? HUGE_VAL : one.max_violation;
      return std::tuple(one.status != Status::unbounded, one.status != Status::optimal,
                        std::max(violation, options_.feasibility), sign_ * one.objective);
    };
    return rank(result) < rank(*best_);
  }

  void take(Result result) {
    analyses_ += result.analyses;
    component_runs_ += result.component_runs;
    is_interrupted_ = is_interrupted_ || result.status == Status::interrupted;
    if (result.status == Status::optimal) {
      const auto known = std::ranges::find_if(optima_, [&](const LocalOptimum& optimum) {
        return is_same_design(optimum.variables, result.variables);
      });
      if (known == optima_.end()) {
        optima_.push_back({result.objective, 1, result.variables});
      } else {
        ++known->count;
        return;
      }
    }
    if (!best_ || beats_best(result)) {
      best_ = std::move(result);
    }
  }

  const Options& options_;
  const std::function<Result(const Options&)>& solve_once_;
  double sign_;
  bool takes_turns_;
  bool is_structure_ = false;
  /// The names, the bounds and the first start.
  Analysis usual_;

  std::atomic<bool> stopping_ = false;
  bool is_interrupted_ = false;
  std::optional<Result> best_;
  std::vector<LocalOptimum> optima_;
  int analyses_ = 0;
  std::size_t component_runs_ = 0;
};

}  // namespace

Result solve_from_many_starts(const Model& model, const Options& options,
                              const std::function<Result(const Options&)>& solve_once) {
  return ManyStarts(model, options, solve_once).run();
}

}  // namespace corbel::detail
