#include "corbel/check.hpp"

#include "driver/block_structure.hpp"
#include "driver/option_checks.hpp"
#include "model/cache.hpp"
#include "model/compiled_instance.hpp"
#include "model/structure.hpp"
#include "model/verify/derivative_tests.hpp"
#include "numerics/parallel/chunks.hpp"

namespace corbel {
namespace detail::engine {
namespace {

std::vector<Findings::Node> nodes_of(const Copies& copies) {
  const Tree& tree = *copies.tree;
  std::vector<Findings::Node> nodes(1);
  for (Index scope = 1; scope < count_of(tree.scopes); ++scope) {
    const Index parent = tree.scopes[scope].parent;
    const Index each = copies.count(scope) / std::max(copies.count(parent), 1);
    nodes.push_back({tree.scope_path(scope), parent, static_cast<std::size_t>(each)});
  }
  return nodes;
}

void find_structure(const Tree& tree, const Resolution& resolution, Findings& findings) {
  const std::vector<Reach> reaches = reaches_of(tree, resolution);
  for (Index id = 0; id < count_of(tree.declarations); ++id) {
    const Declaration& declared = tree.declarations[id];
    if (declared.kind == Declaration::Kind::variable) {
      Findings::Node& node = findings.subsystems[declared.scope];
      (reaches[id] == Reach::global ? node.global_variables : node.local_variables)
          .push_back(declared.name);
      if (reaches[id] == Reach::unused) {
        findings.unused_variables.push_back(tree.path(id));
      }
    }
  }
  for (const auto& [scopes, declarations] : couplings_of(tree, resolution)) {
    findings.couplings.push_back(
        {static_cast<std::size_t>(scopes.first), static_cast<std::size_t>(scopes.second)});
    for (const Index id : declarations) {
      findings.couplings.back().names.push_back(tree.declarations[id].name);
    }
  }
  for (const Cycle& cycle : resolution.cycles) {
    findings.loops.emplace_back();
    for (const Index id : cycle.outputs) {
      findings.loops.back().push_back(tree.path(id));
    }
  }
}

/// `point` has no rows if the model has no value at the start.
void find_constant_constraints(const Program& program, const Resolution& resolution,
                               const Point& point, double feasibility, Findings& findings) {
  const Layout& layout = program.layout;
  bool reported = false;
  for (Index row = 0; row < layout.rows(); ++row) {
    // With a remainder, a row that has no entries may still depend on the design.
    if (!layout.pattern.row(row).empty() ||
        (layout.has_remainder &&
         !resolution.operations[program.rows->locate(row).entry->declaration].fixed)) {
      continue;
    }
    findings.constant_constraints.push_back(program.rows->path(row));
    if (!point.rows.empty() && !reported) {
      const double excess =
          layout.kinds[row] == RowKind::equality ? std::abs(point.rows[row]) : point.rows[row];
      reported = excess > feasibility * point.sizes[row];
      if (reported) {
        findings.problems.push_back("constraint '" + program.rows->path(row) +
                                    "' is violated, and no variable can change that");
      }
    }
  }
}

void test_derivatives(Evaluator& evaluator, const Layout& layout, Point& point,
                      Findings& findings) {
  findings.derivatives = test_components(evaluator.machine());
  if (const Failure failure = evaluator.differentiate(point)) {
    findings.problems.push_back("at the start, " + *failure);
  } else {
    findings.derivatives.push_back(test_model(evaluator, layout, point));
  }
  for (const Findings::DerivativeTest& test : findings.derivatives) {
    if (!test.passed) {
      findings.problems.push_back("the derivative test failed for " + test.subject + ": " +
                                  test.worst);
    }
  }
}

Findings examine(const Model& model, const Options& options) {
  Description& description = Access::description(model);
  const Tree& tree = *description.tree;
  const bool is_design = !tree.paths_of(Declaration::Kind::variable).empty();
  CompiledInstance instance(model, options, Jacobians::formed_if_small,
                            is_design ? Purpose::optimization : Purpose::analysis);
  const Layout& layout = instance.layout();
  Findings findings{layout.start.size(), layout.kinds.size()};
  Evaluator& evaluator = instance.evaluator();
  const Program& program = evaluator.machine().program;
  findings.subsystems = nodes_of(*program.copies);
  const auto resolution = resolution_of(description);
  find_structure(tree, *resolution, findings);
  findings.blocks = block_structure(layout);
  findings.notes = instance.notes();

  Point point{.x = layout.start};
  if (const Failure failure = evaluator.evaluate(point)) {
    findings.problems.push_back("at the start, " + *failure);
    point.rows.clear();
  } else {
    test_derivatives(evaluator, layout, point, findings);
  }
  find_constant_constraints(program, *resolution, point, options.feasibility, findings);
  return findings;
}

}  // namespace
}  // namespace detail::engine

Findings check(const Model& model, const Options& options) {
  detail::check_options(options);
  Findings findings;
  detail::with_threads(options.threads,
                       [&] { findings = detail::engine::examine(model, options); });
  return findings;
}

Findings check(const Model& model) { return check(model, model.options()); }

}  // namespace corbel
