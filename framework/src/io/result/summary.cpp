#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ostream>

#include "corbel/output.hpp"
#include "io/result/presentation.hpp"
#include "problem/names.hpp"

namespace corbel {
namespace {

constexpr std::size_t most_rows = 20;

using detail::counted;
using Row = std::vector<std::string>;
using Positions = std::vector<std::size_t>;

std::string figure(double value) { return fmt::format("{:.7g}", value + 0.0); }

/// A blank line, then aligned columns: the first to the left, the others to the right.
void print_rows(std::ostream& out, const std::vector<Row>& rows, std::size_t left_out) {
  if (rows.size() == 1) {
    return;
  }
  std::vector<std::size_t> widths(rows.front().size());
  for (const Row& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      widths[k] = std::max(widths[k], row[k].size());
    }
  }
  for (const Row& row : rows) {
    std::string line = fmt::format("\n{:<{}}", row[0], widths[0]);
    for (std::size_t k = 1; k < row.size(); ++k) {
      line += fmt::format("  {:>{}}", row[k], widths[k]);
    }
    out << line.erase(line.find_last_not_of(' ') + 1);
  }
  out << (left_out > 0 ? fmt::format("\nand {} more\n", left_out) : "\n");
}

/// Values that share a row: one, or the copies and entries of one name.
struct Group {
  std::string name;
  Positions members;
};

Group group_of(const Values& values, std::size_t position, const std::vector<bool>& wanted) {
  const std::string bare = detail::without_brackets(values.path(position));
  Positions members = values.find_all(bare);
  std::erase_if(members, [&](std::size_t k) { return !wanted[k]; });
  if (members.size() < 2) {
    return {values.path(position), {position}};
  }
  return {fmt::format("{} ({} of them)", bare, members.size()), std::move(members)};
}

/// Prints the `wanted` values: each in a row of its own if they fit, and otherwise in groups.
/// `cells` gives a row's further cells.
void print_grouped(std::ostream& out, const Row& header, const Values& values,
                   std::vector<bool> wanted, const std::function<Row(const Positions&)>& cells) {
  std::size_t left = std::count(wanted.begin(), wanted.end(), true);
  const bool all_fit = left <= most_rows;
  std::vector<Row> rows{header};
  for (std::size_t k = 0; left > 0 && rows.size() <= most_rows; ++k) {
    if (wanted[k]) {
      const Group group = all_fit ? Group{values.path(k), {k}} : group_of(values, k, wanted);
      Row& row = rows.emplace_back(cells(group.members));
      row.insert(row.begin(), group.name);
      for (const std::size_t member : group.members) {
        wanted[member] = false;
      }
      left -= group.members.size();
    }
  }
  print_rows(out, rows, left);
}

/// One number, or "least to greatest".
std::string extent(std::span<const double> numbers, const Positions& positions) {
  const auto [least, most] =
      std::minmax_element(positions.begin(), positions.end(),
                          [&](std::size_t a, std::size_t b) { return numbers[a] < numbers[b]; });
  const std::string from = figure(numbers[*least]);
  const std::string to = figure(numbers[*most]);
  return from == to ? from : from + " to " + to;
}

std::string bounds_met(const Analysis& analysis, const Positions& positions) {
  std::string remark;
  for (const auto* bounds : {&analysis.lower, &analysis.upper}) {
    const auto count = std::count_if(positions.begin(), positions.end(), [&](std::size_t k) {
      return detail::is_at_bound(analysis.variables.numbers()[k], (*bounds)[k]);
    });
    if (count > 0) {
      remark += fmt::format("{}{}at {}", remark.empty() ? "" : ", ",
                            positions.size() > 1 ? fmt::format("{} ", count) : "",
                            bounds == &analysis.lower ? "lower" : "upper");
    }
  }
  return remark;
}

std::string extent(const Analysis& analysis, const Values& values, const Positions& positions) {
  return detail::with_unit(extent(values.numbers(), positions),
                           detail::unit_of(analysis, values.path(positions[0])));
}

std::string objective_of(const Analysis& analysis) {
  return detail::with_unit(figure(analysis.objective), analysis.objective_unit);
}

void print_variables(std::ostream& out, const Analysis& analysis) {
  const Values& variables = analysis.variables;
  print_grouped(out, {"Variable", "Value", "Lower", "Upper", ""}, variables,
                std::vector<bool>(variables.size(), true), [&](const Positions& at) {
                  return Row{extent(analysis, variables, at), extent(analysis.lower, at),
                             extent(analysis.upper, at), bounds_met(analysis, at)};
                });
}

void print_outputs(std::ostream& out, const Analysis& analysis) {
  const Values& outputs = analysis.outputs;
  print_grouped(out, {"Output", "Value"}, outputs, std::vector<bool>(outputs.size(), true),
                [&](const Positions& at) { return Row{extent(analysis, outputs, at)}; });
}

void print_sensitivities(std::ostream& out, const Result& result) {
  const Values& slopes = result.sensitivities;
  print_grouped(out, {"Parameter", "d(objective)/d(parameter)"}, slopes,
                std::vector<bool>(slopes.size(), true), [&](const Positions& at) {
                  const std::string unit = detail::unit_of(result, slopes.path(at[0]));
                  return Row{extent(slopes.numbers(), at) + (unit.empty() ? "" : " per " + unit)};
                });
}

void print_optima(std::ostream& out, const std::vector<LocalOptimum>& optima) {
  std::vector<Row> rows{{"Optimum", "Objective", "Solves"}};
  for (const LocalOptimum& optimum : std::span(optima).first(std::min(optima.size(), most_rows))) {
    rows.push_back(
        {std::to_string(rows.size()), figure(optimum.objective), std::to_string(optimum.count)});
  }
  print_rows(out, rows, optima.size() + 1 - rows.size());
}

void print_active_constraints(std::ostream& out, const Result& result) {
  std::vector<bool> active(result.multipliers.size());
  for (std::size_t k = 0; k < std::min(active.size(), result.utilisation.size()); ++k) {
    active[k] = result.utilisation[k] >= detail::least_active_utilisation;
  }
  print_grouped(out, {"Active constraint", "Utilisation", "Multiplier"}, result.constraints,
                std::move(active), [&](const Positions& at) {
                  double most = 0;
                  for (const std::size_t k : at) {
                    most = std::max(most, result.utilisation[k]);
                  }
                  return Row{fmt::format("{:.4f}", most), extent(result.multipliers, at)};
                });
}

void print_most_utilised(std::ostream& out, const Analysis& analysis) {
  const std::vector<double>& use = analysis.utilisation;
  Positions order(use.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t k) { return std::isnan(use[k]); });
  const std::size_t shown = std::min(order.size(), most_rows);
  std::partial_sort(
      order.begin(), order.begin() + static_cast<std::ptrdiff_t>(shown), order.end(),
      [&](std::size_t a, std::size_t b) { return use[a] != use[b] ? use[a] > use[b] : a < b; });
  std::vector<Row> rows{{"Constraint", "Utilisation", ""}};
  for (const std::size_t k : std::span(order).first(shown)) {
    rows.push_back({analysis.constraints.path(k), fmt::format("{:.4f}", use[k]),
                    use[k] > 1 + Options().feasibility ? "violated" : ""});
  }
  print_rows(out, rows, use.size() - shown);
}

void print_conflict(std::ostream& out, const std::vector<std::string>& conflict) {
  const std::size_t shown = std::min(conflict.size(), most_rows);
  std::vector<Row> rows{{"These constraints cannot hold together:"}};
  for (const std::string& path : std::span(conflict).first(shown)) {
    rows.push_back({"  " + path});
  }
  print_rows(out, rows, conflict.size() - shown);
}

/// What a discrete design has in place of its variables and its active constraints.
void print_stock(std::ostream& out, const Result& result) {
  const auto& choices = result.stock->choices;
  const std::size_t shown = std::min(choices.size(), 2 * most_rows);
  std::vector<Row> rows{{"Variable", "Choice"}};
  for (const auto& [path, choice] : std::span(choices).first(shown)) {
    rows.push_back({path, choice});
  }
  print_rows(out, rows, choices.size() - shown);
  if (choices.size() < result.variables.size()) {
    print_variables(out, result);
  }
  print_most_utilised(out, result);
}

void print_message(std::ostream& out, const Analysis& analysis) {
  out << analysis.message << (analysis.message.empty() ? "" : "\n");
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const Result& result) {
  if (!out) {
    return out;
  }
  out << fmt::format("Status     {}\n", to_string(result.status));
  if (!std::isnan(result.objective)) {
    out << fmt::format("Objective  {}{}\n", objective_of(result),
                       result.status == Status::optimal ? "" : " at the best point seen");
  }
  const std::string runs =
      result.component_runs > 0
          ? " (" + counted(result.component_runs, "run of a component", "runs of components") + ")"
          : "";
  out << fmt::format("Method     {}: {}, {}{}, {:.3f} s\n", to_string(result.method),
                     counted(result.iterations, "iteration", "iterations"),
                     counted(result.analyses, "analysis", "analyses"), runs, result.seconds);
  if (result.blocks.count > 0) {
    out << "Structure  " << detail::in_words(result.blocks) << '\n';
  }
  if (result.decomposition) {
    out << "Split      " << detail::in_words(*result.decomposition) << '\n';
  }
  if (result.stock) {
    out << "Discrete   " << detail::in_words(*result.stock) << '\n';
  }
  print_message(out, result);
  print_conflict(out, result.conflict);
  if (result.stock) {
    print_stock(out, result);
    return out;
  }
  print_variables(out, result);
  print_active_constraints(out, result);
  print_sensitivities(out, result);
  print_optima(out, result.optima);
  return out;
}

std::ostream& operator<<(std::ostream& out, const Analysis& analysis) {
  if (!out) {
    return out;
  }
  if (!std::isnan(analysis.objective)) {
    out << fmt::format("Objective  {}\nViolation  {:.3g}\n", objective_of(analysis),
                       analysis.max_violation);
  }
  print_message(out, analysis);
  print_variables(out, analysis);
  if (analysis.message.empty()) {
    print_outputs(out, analysis);
    print_most_utilised(out, analysis);
  }
  return out;
}

std::function<void(const Iteration&)> iteration_table(std::ostream& out) {
  return [&out](const Iteration& record) {
    if (record.number == 0) {
      out << "Iteration  Analyses       Objective  Violation  Optimality     Step  Inner  Method\n";
    }
    const std::string_view method = to_string(record.method);
    const std::string solver =
        record.subproblem_solver.empty() || record.subproblem_solver == method
            ? ""
            : fmt::format(" ({})", record.subproblem_solver);
    if (record.subproblem_solver == "discrete" || record.subproblem_solver == "relaxed") {
      out << fmt::format("{:>9}  {:>8}  {:>14.7g}  {:>9.1e}  {:>26}  {}\n", record.number,
                         record.analyses, record.objective, record.max_violation, "",
                         record.subproblem_solver)
          << std::flush;
      return;
    }
    out << fmt::format("{:>9}  {:>8}  {:>14.7g}  {:>9.1e}  {:>10.1e}  {:>7.1e}  {:>5}  {}{}\n",
                       record.number, record.analyses, record.objective, record.max_violation,
                       record.kkt_residual, record.step, record.inner_steps, method, solver)
        << std::flush;
  };
}

}  // namespace corbel
