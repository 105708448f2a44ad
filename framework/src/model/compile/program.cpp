#include "model/compile/program.hpp"

#include "model/compile/ownership.hpp"

namespace corbel::detail::engine {
namespace {

/// Whether a source is computed once, before the first evaluation.
bool is_constant(const Source& source) {
  const bool computed = source.kind == Source::Kind::assembly || source.kind == Source::Kind::sum ||
                        source.kind == Source::Kind::maximum;
  const bool lasts = source.array == Array::slots || source.array == Array::lower ||
                     source.array == Array::upper || source.array == Array::start;
  return computed && lasts && !source.dependence.varies;
}

bool is_reported(const Source& source) {
  return source.array == Array::outputs || source.array == Array::utilisation;
}

bool is_evaluated(const Source& source) {
  return source.kind != Source::Kind::given && source.kind != Source::Kind::variables &&
         source.kind != Source::Kind::abandoned && !is_constant(source) && !is_reported(source);
}

void schedule_values(Program& program, Scheduler& scheduler) {
  const Graph& graph = program.graph;
  for (const Lowered::Loop& loop : program.loops) {
    for (Index id = loop.source + 1; id <= graph.source(loop.source).last; ++id) {
      if (is_evaluated(graph.source(id))) {
        scheduler.fill(id);
      }
    }
    program.loop_plans.push_back({.sweep = scheduler.finish()});
  }
  for (Index id = 0; id < graph.sources(); ++id) {
    const Source& source = graph.source(id);
    if (source.kind == Source::Kind::loop) {
      scheduler.fill_loop(id, program.loop_plans[source.declaration].sweep);
      id = source.last;
    } else if (is_evaluated(source)) {
      scheduler.fill(id);
    }
  }
  program.values = scheduler.finish();
  for (Index id = 0; id < graph.sources(); ++id) {
    if (is_reported(graph.source(id))) {
      scheduler.fill(id);
    }
  }
  program.report = scheduler.finish();
}

void schedule_watches(Program& program, Scheduler& scheduler) {
  for (const Kink& kink : program.kinks) {
    Index first = kink.first;
    for (const Index term : {kink.piece, kink.tied, kink.envelope}) {
      scheduler.add({term, kink.domain, {first, 1}, Array::outputs});
      first += program.kink_lanes;
    }
  }
  program.pieces = scheduler.finish();
  std::int64_t first = 0;
  for (const Lowered::Reading& reading : program.readings) {
    const Index width = count_of(reading.terms);
    for (Index k = 0; k < width; ++k) {
      scheduler.add({reading.terms[k],
                     reading.domain,
                     {within(number_limit, first) + k, width},
                     Array::outputs});
    }
    first += std::int64_t{width} * program.graph.domains.lanes(reading.domain);
  }
  program.coordinates = scheduler.finish();
}

void schedule_setup(Program& program, Scheduler& scheduler) {
  std::vector<Index> constants;
  for (Index id = 0; id < program.graph.sources(); ++id) {
    const Source& source = program.graph.source(id);
    if (source.kind == Source::Kind::given) {
      program.given.push_back(id);
    } else if (source.kind == Source::Kind::component) {
      program.components.try_emplace(id);
    } else if (is_constant(source)) {
      constants.push_back(id);
    }
  }
  program.setup = scheduler.constants(constants);
}

void describe_structure(Program& program) {
  const Graph& graph = program.graph;
  Layout& layout = program.layout;
  layout.kinds = std::move(program.kinds);
  layout.row_sizes = std::move(program.row_sizes);
  layout.hierarchy =
      hierarchy_of(*program.copies, *program.variables,
                   program.variant.kinks > 0 ? program.kinks : std::vector<Kink>(), graph.domains);
  if (layout.hierarchy.parent.size() > 1) {
    layout.in_objective = read_by_objective(program);
  }
  layout.quadratic_objective = graph.source(program.objective).dependence.degree <= 2;
  layout.linear.resize(layout.rows());
  for (Index id = 0; id < graph.sources(); ++id) {
    for (const Store& store : graph.source(id).stores) {
      const bool linear =
          store.array == Array::rows && graph.term(store.term).dependence.degree <= 1;
      for (Index lane = 0; linear && lane < graph.domains.lanes(store.domain); ++lane) {
        layout.linear[store.places(lane)] = true;
      }
    }
  }
}

}  // namespace

std::shared_ptr<const Program> compile(const std::shared_ptr<const Tree>& tree,
                                       const Resolution& resolution, const Parameters& parameters,
                                       const Variant& variant) {
  const auto program =
      std::make_shared<Program>(Program{lower(tree, resolution, parameters, variant), variant});
  program->linked_slots = program->graph.size(Array::slots);
  try {
    Scheduler scheduler(program->graph);
    if (program->faults.empty()) {
      schedule_values(*program, scheduler);
      schedule_watches(*program, scheduler);
      plan_derivatives(*program, scheduler);
      describe_structure(*program);
    }
    schedule_setup(*program, scheduler);
  } catch (const TooLarge& refusal) {
    throw InputError({tree->scopes[0].where.file}, refusal.what());
  }
  program->graph.freeze();
  return program;
}

}  // namespace corbel::detail::engine
