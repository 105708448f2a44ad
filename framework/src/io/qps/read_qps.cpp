#include <algorithm>
#include <cmath>
#include <set>

#include "corbel/files.hpp"
#include "io/flat_row.hpp"
#include "io/qps/qps.hpp"
#include "solvers/qp/convexity.hpp"

namespace corbel::detail {
namespace {

struct QpsTerms {
  std::vector<double> factors;
  std::vector<std::size_t> columns;

  void add(double factor, std::size_t column) {
    factors.push_back(factor);
    columns.push_back(column);
  }
  [[nodiscard]] Expression of(const Expression& x) const {
    return Expression(factors) * take(x, columns);
  }
};

Expression qps_objective(const QpsFile& file, const Expression& x) {
  Expression objective = file.constant + sum(Expression(file.program.cost) * x);
  QpsTerms terms;
  std::vector<std::size_t> partners;
  for (const auto& [row, column, value] : file.program.hessian) {
    terms.add(row == column ? value / 2 : value, row);
    partners.push_back(column);
  }
  return partners.empty() ? objective : objective + sum(terms.of(x) * take(x, partners));
}

/// Both the method and its test of convexity may be dense in the variables that the Hessian holds.
bool suits_qp_method(const QpsFile& file) {
  constexpr std::size_t most_curved_variables = 3000;
  std::set<std::size_t> curved;
  QuadraticProgram minimized = file.program;
  for (QuadraticProgram::Entry& entry : minimized.hessian) {
    entry.value *= file.maximizes ? -1 : 1;
    curved.insert({entry.row, entry.column});
  }
  return curved.size() <= most_curved_variables && is_convex(to_standard_form(minimized));
}

}  // namespace

Model read_qps(const std::filesystem::path& file) {
  const Location where{file.string()};
  const QpsFile content = parse_qps(read_text(file), where.file);
  const QuadraticProgram& program = content.program;

  Model model(content.title, where);
  for (const Diagnostic& note : content.notes) {
    model.note(note);
  }
  std::vector<double> start(program.cost.size());
  for (std::size_t j = 0; j < start.size(); ++j) {
    start[j] = std::clamp(0.0, program.lower[j], program.upper[j]);
  }
  const Expression x =
      model.variables("x", content.columns, {program.lower, program.upper, start}, where);

  std::vector<QpsTerms> rows(content.rows.size());
  for (const auto& [row, column, value] : program.matrix) {
    rows[row].add(value, column);
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    require_row(model, content.rows[i], rows[i].columns.empty() ? 0.0 : sum(rows[i].of(x)),
                program.row_lower[i], program.row_upper[i], where);
  }
  if (content.maximizes) {
    model.maximize(qps_objective(content, x), where);
  } else {
    model.minimize(qps_objective(content, x), where);
  }
  model.set_options({.method = suits_qp_method(content) ? Method::qp : Method::automatic});
  return model;
}

}  // namespace corbel::detail
