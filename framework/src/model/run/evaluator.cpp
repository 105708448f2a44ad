#include "model/run/evaluator.hpp"

#include "formula/probe.hpp"
#include "model/run/component_runner.hpp"
#include "parallel/chunks.hpp"
#include "parallel/vectorize.hpp"

namespace corbel::detail::engine {
namespace {

constexpr std::size_t pass_grain = 65536;

CORBEL_VECTORIZED std::int64_t count_not_finite(std::span<const double> numbers) {
  std::int64_t count = 0;
  for (const double number : numbers) {
    count += static_cast<std::int64_t>(!std::isfinite(number));
  }
  return count;
}

bool all_finite(std::span<const double> numbers) {
  return sum_over_chunks<std::int64_t>(
             numbers.size(), pass_grain, [&](std::size_t begin, std::size_t end) {
               return count_not_finite(numbers.subspan(begin, end - begin));
             }) == 0;
}

Index first_not_finite(std::span<const double> numbers) {
  const auto found =
      std::find_if(numbers.begin(), numbers.end(), [](double x) { return !std::isfinite(x); });
  return static_cast<Index>(found - numbers.begin());
}

}  // namespace

void Evaluator::set_up(const Parameters& parameters, Layout& layout) {
  layout_ = &layout;
  for (const Index id : program_.given) {
    const Source& source = program_.graph.source(id);
    const auto numbers = source.declaration >= 0 ? parameters[source.declaration] : source.numbers;
    std::copy(numbers.begin(), numbers.end(), machine_.slots_of(id).begin());
  }
  machine_.arrays[Array::lower] = layout.lower.data();
  machine_.arrays[Array::upper] = layout.upper.data();
  machine_.arrays[Array::start] = layout.start.data();
  machine_.run(program_.setup, Machine::Task::values);
}

void Evaluator::set_up_like(Evaluator& other) {
  layout_ = other.layout_;
  std::copy(other.machine_.slots().begin(), other.machine_.slots().end(), machine_.slots().begin());
}

Failure Evaluator::evaluate(Point& point) {
  const std::span<double> design = machine_.slots_of(program_.design);
  for_each_chunk(design.size(), pass_grain, [&](std::size_t begin, std::size_t end) {
    std::copy(&point.x[begin], &point.x[end - 1] + 1, &design[begin]);
  });
  point.rows.resize(program_.layout.rows());
  point.sizes.resize(program_.layout.rows());
  machine_.arrays[Array::rows] = point.rows.data();
  machine_.arrays[Array::sizes] = point.sizes.data();
  evaluated_ = true;
  failure_ = machine_.run(program_.values, Machine::Task::values);
  if (!failure_) {
    point.objective = machine_.slots_of(program_.objective)[0];
    failure_ = check_values(point);
  }
  return failure_;
}

/// A size is finite wherever its row is.
Failure Evaluator::check_values(const Point& point) const {
  const Graph& graph = program_.graph;
  if (!std::isfinite(point.objective)) {
    return "the objective has no value: " +
           machine_.cause_at(program_.objective, graph.source(program_.objective).first,
                             program_.tree().objective);
  }
  if (all_finite(point.rows)) {
    return {};
  }
  const Index row = first_not_finite(point.rows);
  Index source = graph.sources() - 1;
  while (graph.source(source).array != Array::rows || graph.source(source).first > row) {
    --source;
  }
  const Index constraint = program_.rows->locate(row).entry->declaration;
  return program_.tree().called(constraint, program_.rows->path(row)) +
         " has no value: " + machine_.cause_at(source, row, constraint);
}

Failure Evaluator::move_to(std::span<const double> x) {
  if (evaluated_ && std::equal(x.begin(), x.end(), machine_.slots_of(program_.design).begin())) {
    return failure_;
  }
  Point point{.x = {x.begin(), x.end()}};
  return evaluate(point);
}

Failure Evaluator::differentiate(Point& point) {
  if (Failure failure = move_to(point.x)) {
    return failure;
  }
  machine_.prepare_derivatives();
  point.jacobian.resize(program_.layout.pattern.entries());
  machine_.arrays[Array::jacobian] = point.jacobian.data();
  if (Failure failure = machine_.run(program_.partials, Machine::Task::partials)) {
    return failure;
  }
  program_.chain.run(machine_.arrays);

  adjoints_.resize(program_.linked_slots);
  adjoints_[program_.graph.source(program_.objective).first] = 1;
  pull_back(program_.behind_objective, {}, Pass::formed);
  point.gradient.assign(point.x.size(), 0.0);
  collect(point.gradient);
  return check_derivatives(point);
}

/// A derivative with respect to a variable that cannot move does not matter.
Failure Evaluator::check_derivatives(Point& point) const {
  const auto check = [&](double& slope, Index column, Index row) -> Failure {
    if (std::isfinite(slope)) {
      return {};
    }
    const bool is_variable = column < layout_->variables();
    if (is_variable && layout_->lower[column] == layout_->upper[column]) {
      slope = 0;
      return {};
    }
    return "the derivative of " +
           (row < 0 ? "the objective" : "constraint '" + program_.rows->path(row) + "'") +
           " with respect to " +
           (is_variable ? "'" + program_.variables->path(column) + "'" : "a parameter") +
           (std::isnan(slope) ? " is undefined" : " is infinite");
  };
  Failure failure;
  if (!all_finite(point.gradient)) {
    for (Index column = 0; !failure && column < count_of(point.gradient); ++column) {
      failure = check(point.gradient[column], column, -1);
    }
  }
  if (!all_finite(point.jacobian)) {
    const Pattern& pattern = program_.layout.pattern;
    for (Index row = 0; row < pattern.rows(); ++row) {
      for (Index k = pattern.begin(row); !failure && k < pattern.end(row); ++k) {
        failure = check(point.jacobian[k], pattern.columns[k], row);
      }
    }
  }
  return failure;
}

/// The remainder is what a complete backward pass gives beyond one through the formed entries.
Failure Evaluator::add_remainder(double objective_weight, std::span<const double> row_weights,
                                 std::span<double> gradient) {
  if (!program_.layout.has_remainder) {
    return {};
  }
  double& seed = adjoints_[program_.graph.source(program_.objective).first];
  seed = objective_weight;
  Failure failure = pull_back(program_.behind_anything, row_weights, Pass::complete);
  seed = -objective_weight;
  pull_back(program_.behind_anything, row_weights, Pass::formed_negated);
  collect(gradient);
  return failure;
}

Failure Evaluator::add_gradient_of(Index source, std::span<const double> weights,
                                   std::span<double> gradient) {
  std::copy(weights.begin(), weights.end(),
            adjoints_.begin() + program_.graph.source(source).first);
  Failure failure = pull_back(program_.behind_anything, {}, Pass::complete);
  collect(gradient);
  return failure;
}

/// The chain rule backwards, from the rows and from any adjoints already set, to the variables.
Failure Evaluator::pull_back(const std::vector<Index>& order, std::span<const double> row_weights,
                             Pass pass) {
  Failure failure;
  for (const Index id : order) {
    const Source& source = program_.graph.source(id);
    const Links& links = program_.links[id];
    if (source.array == Array::rows) {
      if (!row_weights.empty()) {
        pull_back_range(links, 0, source.size, &row_weights[source.first],
                        pass == Pass::formed_negated ? -1 : 1);
      }
      continue;
    }
    if (source.kind == Source::Kind::component && pass == Pass::complete) {
      failure = failure ? failure : pull_back_component(id);
    } else {
      pull_back_range(links, 0, source.size, &adjoints_[source.first], 1);
    }
    std::fill_n(adjoints_.begin() + source.first, source.size, 0.0);
  }
  return failure;
}

Failure Evaluator::pull_back_component(Index id) {
  const Source& source = program_.graph.source(id);
  ComponentRunner& runner = machine_.component(id);
  const Index copies = program_.graph.domains.lanes(source.domain);
  const Index outputs = source.size / copies;
  for (Index copy = 0; copy < copies; ++copy) {
    const auto weights = std::span(adjoints_).subspan(source.first + copy * outputs, outputs);
    if (!runner.is_partial(copy)) {
      pull_back_range(program_.links[id], copy * outputs, (copy + 1) * outputs,
                      &adjoints_[source.first], 1);
    } else if (std::any_of(weights.begin(), weights.end(),
                           [](double weight) { return weight != 0; })) {
      if (Failure failure = runner.pull_back(copy, weights, adjoints_)) {
        return failure;
      }
    }
  }
  return {};
}

void Evaluator::pull_back_range(const Links& links, Index begin, Index end, const double* weights,
                                double sign) {
  const double* derivatives = machine_.arrays[Array::derivatives];
  for (Index row = begin; row < end; ++row) {
    if (const double weight = sign * weights[row]; weight != 0) {
      for (Index k = links.inputs.begin(row); k < links.inputs.end(row); ++k) {
        adjoints_[links.inputs.columns[k]] += chain_product(weight, derivatives[links.place(k)]);
      }
    }
  }
}

/// Moves the variables' adjoints into a gradient.
void Evaluator::collect(std::span<double> gradient) {
  double* adjoints = adjoints_.data() + program_.graph.source(program_.design).first;
  for_each_chunk(gradient.size(), pass_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) {
      gradient[k] += std::exchange(adjoints[k], 0.0);
    }
  });
}

void Evaluator::report(std::span<double> outputs, std::span<double> utilisation) {
  machine_.arrays[Array::outputs] = outputs.data();
  machine_.arrays[Array::utilisation] = utilisation.data();
  machine_.run(program_.report, Machine::Task::values);
}

}  // namespace corbel::detail::engine
