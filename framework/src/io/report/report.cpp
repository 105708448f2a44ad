#include "corbel/report.hpp"

#include <nlohmann/json.hpp>

#include "io/report/calculation_data.hpp"
#include "io/report/drawing_data.hpp"
#include "io/report/page.hpp"
#include "io/report/solve_data.hpp"
#include "io/result/presentation.hpp"

namespace corbel {
namespace detail {
namespace {

constexpr std::size_t most_conflicts_shown = 12;

nlohmann::json outcome_data(const Result& result) {
  using nlohmann::json;
  json history = json::array();
  for (const Iteration& step : result.history) {
    history.push_back({{"number", step.number},
                       {"objective", step.objective},
                       {"violation", step.max_violation},
                       {"residual", step.kkt_residual}});
  }
  json sensitivities = json::array();
  for (std::size_t k = 0; k < result.sensitivities.size(); ++k) {
    sensitivities.push_back(
        json::array({result.sensitivities.path(k), result.sensitivities.numbers()[k]}));
  }
  json optima = json::array();
  for (const LocalOptimum& optimum : result.optima) {
    optima.push_back({{"objective", optimum.objective}, {"count", optimum.count}});
  }
  std::vector<std::string> conflict = result.conflict;
  conflict.resize(std::min(conflict.size(), most_conflicts_shown));
  return {{"status", to_string(result.status)},
          {"method", to_string(result.method)},
          {"message", result.message},
          {"objective", result.objective},
          {"objectiveUnit", result.objective_unit},
          {"optima", std::move(optima)},
          {"violation", result.max_violation},
          {"margin", violation_margin(result)},
          {"residual", result.kkt_residual},
          {"iterations", result.iterations},
          {"analyses", result.analyses},
          {"seconds", result.seconds},
          {"conflict", {{"total", result.conflict.size()}, {"paths", conflict}}},
          {"sensitivities", std::move(sensitivities)},
          {"history", std::move(history)}};
}

}  // namespace
}  // namespace detail

void write_report(std::ostream& out, const Model& model, const Result& result,
                  const std::vector<Drawing>& drawings) {
  write_report(out, model, result, drawings, {});
}

void write_report(std::ostream& out, const Model& model, const Result& result,
                  const std::vector<Drawing>& drawings,
                  const std::vector<Calculations>& calculations) {
  using namespace detail;
  nlohmann::json data = outcome_data(result);
  data["maximizes"] = maximizes(model);
  data["variables"] = variables_data(result);
  data["constraints"] = constraints_data(result);
  data["subsystems"] = subsystems_data(outline_of(model), result);
  data["drawings"] = nlohmann::json::array();
  for (const Drawing& drawing : drawings) {
    data["drawings"].push_back(drawing_data(drawing));
  }
  data["calculations"] = nlohmann::json::array();
  for (const Calculations& one : calculations) {
    data["calculations"].push_back(calculation_data(one));
  }
  data["costs"] = costs_data(result);
  data["stock"] = stock_data(result);
  std::vector<Diagnostic> notes = result.notes;
  if (result.blocks.count > 0) {
    notes.push_back({{}, "The constraints fall into " + in_words(result.blocks)});
  }
  if (result.decomposition) {
    notes.push_back({{}, "The decomposition has " + in_words(*result.decomposition)});
  }
  Page page(out, result.title.empty() ? "Design" : result.title,
            {"graph.js", "faces.js", "drawing.js", "sheets.js", "stock.js", "solve.js"});
  page.finish(std::move(data), notes);
}

}  // namespace corbel
