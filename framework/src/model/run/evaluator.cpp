#include "model/run/evaluator.hpp"

#include <cstring>

#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail::engine {
namespace {

constexpr std::size_t pass_grain = 65536;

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
  resize_in_parallel(point.rows, program_.layout.rows());
  resize_in_parallel(point.sizes, program_.layout.rows());
  machine_.arrays[Array::rows] = point.rows.data();
  machine_.arrays[Array::sizes] = point.sizes.data();
  evaluated_ = true;
  machine_.met_not_finite = false;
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
  if (!machine_.met_not_finite || all_finite(point.rows)) {
    return {};
  }
  const Index row = first_not_finite(point.rows);
  if (row >= program_.rows->size()) {
    return "an argument of min, max, abs or a table has no value";
  }
  Index source = graph.sources() - 1;
  while (graph.source(source).array != Array::rows || graph.source(source).first > row) {
    --source;
  }
  const Index constraint = program_.rows->locate(row).entry->declaration;
  return program_.tree().called(constraint, program_.rows->path(row)) +
         " has no value: " + machine_.cause_at(source, row, constraint);
}

Failure Evaluator::move_to(std::span<const double> x) {
  if (evaluated_ && (x.empty() || std::memcmp(x.data(), machine_.slots_of(program_.design).data(),
                                              x.size_bytes()) == 0)) {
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
  resize_in_parallel(point.jacobian, program_.layout.pattern.entries());
  machine_.arrays[Array::jacobian] = point.jacobian.data();
  if (Failure failure = machine_.run(program_.partials, Machine::Task::partials)) {
    return failure;
  }
  const bool finite = program_.chain.run(machine_.arrays) && !machine_.met_not_finite;

  resize_in_parallel(point.gradient, point.x.size());
  adjoints_.find_gradient(point.gradient);
  if (program_.has_only_frozen_remainder) {
    std::vector<double> sizes(point.x.size());
    for (Index i = 0; i < layout_->variables(); ++i) {
      sizes[i] =
          layout_->lower[i] == layout_->upper[i] ? 0 : std::abs(point.x[i] != 0 ? point.x[i] : 1);
    }
    point.left_out.assign(program_.layout.rows(), 0);
    adjoints_.bound_remainder(sizes, point.left_out);
  }
  return finite && all_finite(point.gradient) ? Failure() : check_derivatives(point);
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
    if (row >= program_.rows->size() || (is_variable && column >= program_.variables->size())) {
      return "an argument of min, max, abs or a table has no derivative";
    }
    return "the derivative of " +
           (row < 0 ? "the objective" : "constraint '" + program_.rows->path(row) + "'") +
           " with respect to " +
           (is_variable ? "'" + program_.variables->path(column) + "'" : "a parameter") +
           (std::isnan(slope) ? " is undefined" : " is infinite");
  };
  Failure failure;
  for (Index column = 0; !failure && column < count_of(point.gradient); ++column) {
    failure = check(point.gradient[column], column, -1);
  }
  const Pattern& pattern = program_.layout.pattern;
  for (Index row = 0; row < pattern.rows(); ++row) {
    for (Index k = pattern.begin(row); !failure && k < pattern.end(row); ++k) {
      failure = check(point.jacobian[k], pattern.columns[k], row);
    }
  }
  return failure;
}

void Evaluator::watch(const Schedule& schedule, std::span<double> numbers) {
  machine_.arrays[Array::outputs] = numbers.data();
  machine_.run(schedule, Machine::Task::values);
}

void Evaluator::report(std::span<double> outputs, std::span<double> utilisation) {
  machine_.arrays[Array::outputs] = outputs.data();
  machine_.arrays[Array::utilisation] = utilisation.data();
  machine_.run(program_.report, Machine::Task::values);
}

}  // namespace corbel::detail::engine
