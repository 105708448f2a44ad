#include "driver/kinks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "driver/choice.hpp"
#include "model/epigraph.hpp"

namespace corbel::detail {
namespace {

constexpr int most_kink_rounds = 30;

class KinkedSolve {
 public:
  KinkedSolve(Instance& instance, Run& run, Options& options)
      : instance_(instance),
        run_(run),
        options_(options),
        user_stop_(options.should_stop),
        feasibility_(0.1 * options.feasibility) {}

  Ending solve() {
    Ending ending = solve_model(run_.layout().start);
    for (int round = 0; round < most_kink_rounds && goes_on(ending); ++round) {
      ++patience_;
      if (ending.status == Status::optimal) {
        const std::vector<double> lower = point_below_tie();
        if (lower.empty()) {
          return ending;
        }
        ending = solve_model(lower);
      } else if (std::optional<Ending> held = solve_epigraph()) {
        ending = std::move(*held);
      } else if (circled_) {
        patience_ *= 2;
        reached_.point.x.resize(run_.layout().variables());
        ending = solve_model(std::vector(reached_.point.x));
      } else {
        return ending;
      }
    }
    return goes_on(ending)
               ? Ending{Status::stalled, "The solve went from kink to kink without settling."}
               : ending;
  }

 private:
  [[nodiscard]] bool goes_on(const Ending& ending) const {
    return ending.status == Status::optimal || ending.status == Status::stalled;
  }

  static double error(const Iteration& record) {
    return std::max(record.kkt_residual, record.max_violation);
  }

  /// A loose t can take a table across knots that no log sees.
  [[nodiscard]] bool is_idle(const Run& held) const {
    const std::span<const Iteration> history = held.history();
    const std::size_t wait = std::size_t{5} * patience_;
    const auto least = [](std::span<const Iteration> part) {
      return error(*std::ranges::min_element(part, {}, error));
    };
    return history.size() > wait &&
           least(history.last(wait)) > 0.9 * least(history.first(history.size() - wait)) &&
           least(history) < 0.5;
  }

  static bool is_converging(const Run& run) {
    const std::vector<Iteration>& history = run.history();
    return history.size() > 1 && run.analyses() <= history.back().analyses + 1 &&
           error(history.back()) < 0.5 * error(history[history.size() - 2]);
  }

  /// A structure's many kinks are crossed all the time, and Newton's method copes with that.
  std::function<bool()> stop_rule(const Run& run, engine::KinkLog& log) {
    circled_ = false;
    log.restart(patience_);
    seen_ = &log;
    return [this, &run, &log] {
      user_stopped_ = user_stopped_ || (user_stop_ && user_stop_());
      circled_ = circled_ ||
                 (!run.layout().has_state && log.is_circling() && !is_converging(run)) ||
                 (&run != &run_ && is_idle(run));
      return user_stopped_ || circled_;
    };
  }

  [[nodiscard]] Ending unless_circled(const Ending& ending) const {
    return ending.status == Status::interrupted && circled_ && !user_stopped_ ? Ending{} : ending;
  }

  /// A solve that was cut short is on its way, and has often yet to beat its feasible start.
  [[nodiscard]] Iterate latest_of(const Run& run) const {
    return circled_ && !run.last_x().empty() ? Iterate{{.x = run.last_x()}, run.last_multipliers()}
                                             : run.best();
  }

  Ending solve_model(std::span<const double> start) {
    options_.should_stop = stop_rule(run_, instance_.kink_log());
    const Ending ending = solve_by_chosen_method(run_, start);
    options_.should_stop = user_stop_;
    reached_ = latest_of(run_);
    is_held_ = false;
    return unless_circled(ending);
  }

  /// Nothing, if there is no kink to hold that has not been tried.
  std::optional<Ending> solve_epigraph() {
    engine::Epigraph* epigraph = instance_.epigraph();
    if (epigraph == nullptr || reached_.point.x.empty()) {
      return {};
    }
    const std::vector<double> modes(epigraph->modes().begin(), epigraph->modes().end());
    run_.count_analyses(2);
    if (!epigraph->hold(*seen_, reached_.point.x, reached_.multipliers) ||
        (is_held_ && !circled_ && !retries_ && std::ranges::equal(modes, epigraph->modes()))) {
      return {};
    }
    Options options = options_;
    options.feasibility = feasibility_;
    options.max_iterations -= static_cast<int>(run_.history().size());
    Run held(*epigraph, options);
    options.should_stop = stop_rule(held, epigraph->kink_log());
    int counted = 0;
    const auto count = [&] {
      run_.count_analyses(held.analyses() - std::exchange(counted, held.analyses()));
    };
    options.observer = [&](const Iteration& iteration) {
      count();
      run_.adopt(iteration, std::span(held.last_x()).first(run_.layout().variables()));
    };
    Ending ending = unless_circled(solve_by_chosen_method(held, epigraph->start()));
    count();
    is_held_ = true;
    retries_ = false;
    if (circled_ && ending.status == Status::stalled) {
      reached_ = latest_of(held);
      return ending;
    }
    return held.best().point.x.empty() ? Ending{} : judge(*epigraph, held, ending);
  }

  /// Compares the epigraph's best point with the model there.
  Ending judge(engine::Epigraph& epigraph, const Run& held, Ending ending) {
    const Iterate& found = held.best();
    Iterate own = found;
    own.point = {.x = {found.point.x.begin(), found.point.x.begin() + run_.layout().variables()}};
    const bool has_value = !run_.analyze(own.point);
    own.violation = has_value ? max_violation(run_.layout(), own.point) : HUGE_VAL;
    double gap = has_value ? std::abs(own.point.objective - found.point.objective) : HUGE_VAL;
    for (Index j = 0; has_value && j < run_.layout().rows(); ++j) {
      gap += std::abs(found.multipliers[j] * (own.point.rows[j] - found.point.rows[j]));
    }
    const bool agrees = gap <= held.tolerance() * found.scale &&
                        own.violation <= std::max(options_.feasibility, 2 * found.violation);
    if (!agrees && (epigraph.release_loose(found.point.x) || !has_value)) {
      retries_ = true;
      return ending.status == Status::interrupted || ending.status == Status::iteration_limit
                 ? ending
                 : Ending{};
    }
    reached_ = own;
    if (ending.status == Status::optimal && !agrees) {
      feasibility_ *= 0.1;
      retries_ = true;
      return {};
    }
    if (ending.status != Status::stalled || own.violation <= run_.best().violation) {
      own.point.x = found.point.x;
      run_.set_best(std::move(own));
    }
    std::erase_if(ending.conflict, [&](Index row) { return row >= run_.layout().rows(); });
    return ending;
  }

  /// Exactly on a kink, the slopes of one side may look optimal while the other side leads down.
  /// Gives a point nearby with a lower Lagrangian, if a move to either side finds one.
  std::vector<double> point_below_tie() {
    const Layout& layout = run_.layout();
    const Iterate& optimum = run_.best();
    Point here{.x = {optimum.point.x.begin(), optimum.point.x.begin() + layout.variables()}};
    if (layout.has_state || !seen_->is_tied() || run_.analyze(here)) {
      return {};
    }
    const std::span<const double> multipliers = std::span(optimum.multipliers).first(layout.rows());
    const auto lagrangian = [&](const Point& point) {
      return std::inner_product(multipliers.begin(), multipliers.end(), point.rows.begin(),
                                point.objective);
    };
    std::vector<double> slopes;
    lagrangian_gradient(layout, here, multipliers, slopes);
    constexpr double probe = 1e-3;
    for (const double side : {probe, -probe}) {
      Point nearby{.x = here.x};
      for (Index i = 0; i < layout.variables(); ++i) {
        // An irregular direction leaves every tie. A variable that presses on its bound stays.
        const double move = side * std::sin(1.0 + i) * run_.size_of(i, here.x[i]);
        if (slopes[i] == 0 || run_.test().room_of(i, here.x[i], slopes[i]) > std::abs(move)) {
          nearby.x[i] = std::clamp(here.x[i] + move, layout.lower[i], layout.upper[i]);
        }
      }
      if (!run_.evaluate(nearby) &&
          lagrangian(nearby) < lagrangian(here) - run_.tolerance() * optimum.scale &&
          optimum.point.objective < std::exchange(left_, optimum.point.objective)) {
        return nearby.x;
      }
    }
    return {};
  }

  Instance& instance_;
  Run& run_;
  Options& options_;
  std::function<bool()> user_stop_;
  /// Of the epigraph, whose rows add their violation to the model's.
  double feasibility_;

  /// Where the next round starts, and what has been crossed on the
  /// way.
  Iterate reached_;
  const engine::KinkLog* seen_ = nullptr;
  bool is_held_ = false;
  bool circled_ = false;
  bool user_stopped_ = false;
  /// An overshoot and its correction turn back twice on a smooth problem too. It grows from round
  /// to round, so that the steps become short enough to single out one knot of a table.
  int patience_ = 2;
  /// Whether the same kinks are worth holding again.
  bool retries_ = false;
  /// The objective at the last tie that was left.
  double left_ = HUGE_VAL;
};

}  // namespace

Ending solve_across_kinks(Instance& instance, Run& run, Options& options) {
  const Method method = options.method;
  return instance.has_kinks() && method != Method::qp && method != Method::interpolation
             ? KinkedSolve(instance, run, options).solve()
             : solve_by_chosen_method(run, run.layout().start);
}

}  // namespace corbel::detail
