#include "study/case_solver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "corbel/solve.hpp"
#include "driver/option_checks.hpp"
#include "io/text.hpp"
#include "model/compiled_instance.hpp"
#include "model/outline.hpp"
#include "problem/names.hpp"
#include "problem/suggestion.hpp"
#include "study/limit_columns.hpp"
#include "study/limits.hpp"

namespace corbel::detail {
namespace {

/// The model's names, bounds and start. Nothing is evaluated.
Analysis unevaluated(const Study& study, const Options& options) {
  engine::CompiledInstance instance(
      study.model, options, Jacobians::formed_if_small,
      study.mode == Study::Mode::solve ? Purpose::optimization : Purpose::analysis);
  Analysis analysis;
  instance.describe({.x = instance.layout().start}, analysis);
  analysis.constraints = instance.row_names();
  return analysis;
}

const Values& recorded_by_default(const Study& study, const Analysis& names) {
  return study.mode == Study::Mode::solve ? names.variables : names.outputs;
}

/// How many variables the design leaves at their start.
std::size_t missing_from(const Values& design, const Values& variables) {
  std::size_t missing = 0;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const std::string path = variables.path(k);
    missing += design.find(path) || design.find(without_brackets(path)) ? 0 : 1;
  }
  return missing;
}

void check_varied_parameters(const Model& model, const Cases& cases) {
  const std::vector<std::string> known = parameter_entries(model);
  std::vector<Diagnostic> faults;
  for (const Study::Factor* factor : cases.factors()) {
    const auto is_known = [&](const std::string& path) {
      return std::find(known.begin(), known.end(), path) != known.end();
    };
    const std::string& path = factor->parameter;
    if (!is_known(path)) {
      faults.push_back(
          {factor->where,
           is_known(path + "[1]")
               ? fmt::format("{} is a list; vary one entry, such as \"{}[1]\"", in_quotes(path),
                             path)
               : "the model has no parameter " + in_quotes(path) + did_you_mean(path, known)});
    }
  }
  if (!faults.empty()) {
    throw InputError(std::move(faults));
  }
}

/// Appends the paths that `name` stands for: its own, or those of all its copies and entries.
void append_paths(const Values& values, const std::string& name, std::vector<std::string>& paths) {
  if (values.find(name)) {
    paths.push_back(name);
    return;
  }
  for (const std::size_t position : values.find_all(name)) {
    paths.push_back(values.path(position));
  }
}

std::vector<std::string> bare_paths(const Analysis& names) {
  std::set<std::string> paths;
  for (const Values* values : {&names.variables, &names.outputs}) {
    for (std::size_t k = 0; k < values->size(); ++k) {
      paths.insert(without_brackets(values->path(k)));
    }
  }
  return {paths.begin(), paths.end()};
}

std::vector<std::string> chosen_paths(const Study& study, const Analysis& names) {
  std::vector<std::string> paths;
  std::vector<Diagnostic> faults;
  for (const std::string& name : study.record.value_or(std::vector<std::string>())) {
    const std::size_t before = paths.size();
    append_paths(names.variables, name, paths);
    append_paths(names.outputs, name, paths);
    if (paths.size() == before) {
      faults.push_back({study.where, "'record' names " + in_quotes(name) +
                                         ", which is no variable or output of the model" +
                                         did_you_mean(name, bare_paths(names))});
    }
  }
  if (!faults.empty()) {
    throw InputError(std::move(faults));
  }
  if (const Values& usual = recorded_by_default(study, names);
      !study.record && usual.size() <= max_default_columns) {
    for (std::size_t k = 0; k < usual.size(); ++k) {
      paths.push_back(usual.path(k));
    }
  }
  return paths;
}

double first_found(const std::string& path, std::initializer_list<const Values*> lists) {
  for (const Values* values : lists) {
    if (const auto position = values->find(path)) {
      return values->numbers()[*position];
    }
  }
  return std::numeric_limits<double>::quiet_NaN();
}

}  // namespace

CaseSolver::CaseSolver(const Study& study) : study_(study), cases_(study), notes_(study.notes) {
  check_options(study.options);
  check_varied_parameters(study.model, cases_);
  const Analysis names = typical_names();
  recorded_ = chosen_paths(study, names);
  notes_.insert(notes_.end(), names.notes.begin(), names.notes.end());
  const bool analyses = study.mode == Study::Mode::analyze;
  if (const std::size_t count = recorded_by_default(study, names).size();
      !study.record && count > max_default_columns) {
    notes_.push_back(
        {study.where,
         fmt::format("none of the {} {} is recorded; name those that you want in 'record'", count,
                     analyses ? "outputs" : "variables")});
  }
  if (const std::size_t count = analyses ? missing_from(study.options.start, names.variables) : 0;
      count > 0) {
    notes_.push_back(
        {study.where,
         fmt::format("no design gives {} of the {} variables, so they are analysed at their start",
                     count, names.variables.size())});
  }

  for (const Study::Factor* factor : cases_.factors()) {
    columns_.inputs.push_back(factor->parameter);
  }
  if (study.starts > 1) {
    columns_.inputs.emplace_back("start");
  }
  columns_.results = recorded_;
  for (const std::string& parameter : study.options.sensitivities) {
    columns_.results.push_back("d(objective)/d(" + parameter + ")");
  }
  columns_.limits = analyses ? limits_of(names.constraints) : std::vector<std::string>();
  for (const std::string& limit : columns_.limits) {
    columns_.results.push_back("utilisation(" + limit + ")");
  }
  if (const std::size_t count = columns_.inputs.size() + columns_.results.size();
      count > max_study_columns) {
    throw InputError(study.where, fmt::format("the study varies and records {} values, and the "
                                              "limit is {}",
                                              count, max_study_columns));
  }
}

Analysis CaseSolver::typical_names() const {
  try {
    return unevaluated(study_, options_with(cases_.values(size() - 1)));
  } catch (const InputError&) {
    // If the fault is that case's alone, it is recorded in its turn.
    return unevaluated(study_, study_.options);
  }
}

std::optional<std::string> CaseSolver::operator()(std::size_t index,
                                                  const std::atomic<bool>& stopping) const {
  std::vector<double> inputs = cases_.values(index);
  Options options = options_with(inputs);
  options.should_stop = [&stopping] { return stopping.load(); };
  const std::size_t start = cases_.start(index);
  Result result;
  try {
    if (start > 0) {
      options.start = random_start(options, start);
    }
    result = study_.mode == Study::Mode::solve ? solve(study_.model, options) : analysed(options);
  } catch (const InputError& error) {
    // Without its place, which depends on where the study was run from.
    result.message = error.faults().front().message;
  }
  // What ends after a stop is not trusted: the signal may have killed an external program too.
  if (stopping) {
    return {};
  }
  if (study_.starts > 1) {
    inputs.push_back(static_cast<double>(start + 1));
  }
  const bool is_feasible =
      study_.mode == Study::Mode::analyze && result.max_violation <= options.feasibility;
  return encode({index, std::move(inputs), result.status, result.objective, result.analyses,
                 result.max_violation, results_of(result), std::move(result.message), is_feasible});
}

Result CaseSolver::analysed(const Options& options) const {
  Result result{analyze(study_.model, options)};
  result.status = result.message.empty() ? Status::infeasible : Status::evaluation_failed;
  result.analyses = 1;
  return result;
}

Options CaseSolver::options_with(const std::vector<double>& values) const {
  Options options = study_.options;
  options.threads = 0;
  options.observer = {};
  for (std::size_t k = 0; k < values.size(); ++k) {
    options.parameters[cases_.factors()[k]->parameter] = {values[k]};
  }
  return options;
}

Values CaseSolver::random_start(const Options& options, std::size_t start) const {
  Analysis usual = unevaluated(study_, options);
  const std::span<double> x = usual.variables.numbers();
  for (std::size_t k = 0; k < x.size(); ++k) {
    x[k] = draw_start(usual.lower[k], usual.upper[k], x[k], random_fraction(study_.seed, start, k));
  }
  return std::move(usual.variables);
}

std::vector<double> CaseSolver::results_of(const Result& result) const {
  std::vector<double> values;
  values.reserve(columns_.results.size());
  for (const std::string& path : recorded_) {
    values.push_back(first_found(path, {&result.variables, &result.outputs}));
  }
  for (const std::string& parameter : study_.options.sensitivities) {
    values.push_back(first_found(parameter, {&result.sensitivities}));
  }
  for (const std::string& limit : columns_.limits) {
    values.push_back(utilisation_of(result, limit));
  }
  return values;
}

}  // namespace corbel::detail
