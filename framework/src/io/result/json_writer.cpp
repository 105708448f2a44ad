#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <ostream>

#include "corbel/output.hpp"
#include "io/result/json_format.hpp"

namespace corbel {
namespace {

constexpr std::size_t most_details_by_default = 100'000;

/// Streams JSON through a buffer. The two outer levels have an entry a line.
class JsonWriter {
 public:
  explicit JsonWriter(std::ostream& out) : out_(out) {}

  void open(char bracket) {
    buffer_ += bracket;
    ++depth_;
    empty_ = true;
  }

  void close(char bracket) {
    if (!empty_ && depth_ <= 2) {
      buffer_.append(depth_ == 2 ? "\n  " : "\n");
    }
    buffer_ += bracket;
    empty_ = false;
    if (--depth_ == 0) {
      out_ << buffer_ << '\n';
    }
  }

  /// Starts the next entry of a list.
  JsonWriter& next() {
    if (buffer_.size() > std::size_t{1} << 16) {
      out_ << buffer_;
      buffer_.clear();
    }
    buffer_.append(empty_ ? "" : ",");
    buffer_.append(depth_ == 1 ? "\n  " : depth_ == 2 ? "\n    " : empty_ ? "" : " ");
    empty_ = false;
    return *this;
  }

  JsonWriter& key(std::string_view name) {
    next().text(name);
    buffer_ += ": ";
    return *this;
  }

  void number(double value) {
    std::array<char, 32> digits;
    const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
    verbatim(std::isfinite(value) ? std::string_view(digits.data(), end) : "null");
  }

  void count(std::size_t value) { verbatim(std::to_string(value)); }

  void text(std::string_view value) {
    const auto plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
    if (std::all_of(value.begin(), value.end(), plain)) {
      buffer_.append(1, '"').append(value).append(1, '"');
    } else {
      verbatim(detail::json_string(value));
    }
  }

  void verbatim(std::string_view json) { buffer_ += json; }

  void values(const Values& all) {
    open('{');
    for (std::size_t k = 0; k < all.size(); ++k) {
      key(all.path(k)).number(all.numbers()[k]);
    }
    close('}');
  }

 private:
  std::ostream& out_;
  std::string buffer_;
  int depth_ = 0;
  bool empty_ = true;
};

void write_stock(JsonWriter& json, const Result& result) {
  const StockSearch& stock = *result.stock;
  const bool passes =
      result.status == Status::optimal ||
      (result.status == Status::interrupted && result.max_violation <= Options().feasibility);
  json.key("stock").open('{');
  json.key("feasible").verbatim(passes ? "true" : "false");
  json.key("mass").number(stock.mass);
  json.key("continuous_objective").number(stock.continuous_objective);
  json.key("excess").number(stock.excess);
  json.key("max_violation").number(result.max_violation);
  json.key("analyses").count(stock.analyses);
  json.key("exhaustive").verbatim(stock.is_exhaustive ? "true" : "false");
  json.key("sections").open('{');
  for (const auto& [path, choice] : stock.choices) {
    json.key(path).text(choice);
  }
  json.close('}');
  json.close('}');
}

void write_outcome(JsonWriter& json, const Result& result) {
  json.key("status").text(to_string(result.status));
  json.key("method").text(to_string(result.method));
  json.key("iterations").count(result.iterations);
  json.key("analyses").count(result.analyses);
  json.key("component_runs").count(result.component_runs);
  json.key("noise").number(result.noise);
  json.key("seconds").number(result.seconds);
  json.key("kkt_residual").number(result.kkt_residual);
  json.key("conflict").open('[');
  for (const std::string& path : result.conflict) {
    json.next().text(path);
  }
  json.close(']');
  json.key("sensitivities").values(result.sensitivities);
  if (const BlockStructure& blocks = result.blocks; blocks.count > 0) {
    json.key("blocks").open('{');
    json.key("count").count(blocks.count);
    json.key("largest").count(blocks.largest);
    json.key("linking_variables").count(blocks.linking_variables);
    json.key("linking_constraints").count(blocks.linking_constraints);
    json.close('}');
  }
  if (const auto& split = result.decomposition) {
    json.key("decomposition").open('{');
    json.key("children").count(split->children);
    json.key("priced_children").count(split->priced_children);
    json.key("root_variables").count(split->root_variables);
    json.close('}');
  }
  if (result.stock) {
    write_stock(json, result);
  }
}

void write_optima(JsonWriter& json, const std::vector<LocalOptimum>& optima) {
  json.key("optima").open('[');
  for (const LocalOptimum& optimum : optima) {
    json.next().open('{');
    json.key("objective").number(optimum.objective);
    json.key("count").count(optimum.count);
    json.key("variables").values(optimum.variables);
    json.close('}');
  }
  json.close(']');
}

void write_units(JsonWriter& json, const Analysis& analysis) {
  json.key("objective_unit").text(analysis.objective_unit);
  json.key("units").open('{');
  for (const auto& [path, unit] : analysis.units) {
    json.key(path).text(unit);
  }
  json.close('}');
}

void write_history(JsonWriter& json, const std::vector<Iteration>& history) {
  json.key("history").open('[');
  for (const Iteration& record : history) {
    json.next().open('{');
    json.key("iteration").count(record.number);
    json.key("method").text(to_string(record.method));
    json.key("analyses").count(record.analyses);
    json.key("objective").number(record.objective);
    json.key("max_violation").number(record.max_violation);
    json.key("kkt_residual").number(record.kkt_residual);
    json.key("step").number(record.step);
    json.key("inner_steps").count(record.inner_steps);
    if (!record.subproblem_solver.empty()) {
      json.key("subproblem_solver").text(record.subproblem_solver);
    }
    json.close('}');
  }
  json.close(']');
}

void write_constraints(JsonWriter& json, const Analysis& analysis,
                       std::span<const double> multipliers) {
  json.key("constraints").open('{');
  for (std::size_t k = 0; k < analysis.constraints.size(); ++k) {
    json.key(analysis.constraints.path(k)).open('{');
    json.key("value").number(analysis.constraints.numbers()[k]);
    if (k < analysis.utilisation.size()) {
      json.key("utilisation").number(analysis.utilisation[k]);
    }
    if (k < multipliers.size()) {
      json.key("multiplier").number(multipliers[k]);
    }
    json.close('}');
  }
  json.close('}');
}

/// `result` is the same object as `analysis`, or null.
void write_document(std::ostream& out, const Analysis& analysis, const Result* result,
                    const JsonOptions& options) {
  JsonWriter json(out);
  json.open('{');
  json.key("format").count(detail::result_format);
  json.key("title").text(analysis.title);
  json.key("objective").number(analysis.objective);
  json.key("max_violation").number(analysis.max_violation);
  if (result != nullptr) {
    write_outcome(json, *result);
  }
  json.key("message").text(analysis.message);
  json.key("notes").open('[');
  for (const Diagnostic& note : analysis.notes) {
    json.next().text(to_string(note));
  }
  json.close(']');
  json.key("variables").values(analysis.variables);
  if (!analysis.units.empty() || !analysis.objective_unit.empty()) {
    write_units(json, analysis);
  }
  if (result != nullptr && !result->optima.empty()) {
    write_optima(json, result->optima);
  }
  const std::size_t details = analysis.constraints.size() + analysis.outputs.size();
  if (options.constraints.value_or(details <= most_details_by_default)) {
    json.key("outputs").values(analysis.outputs);
    write_constraints(json, analysis,
                      result != nullptr ? result->multipliers : std::span<const double>());
  }
  if (result != nullptr && options.history) {
    write_history(json, result->history);
  }
  for (const auto& [name, value] : options.extra) {
    json.key(name).verbatim(value);
  }
  json.close('}');
}

}  // namespace

void write_json(std::ostream& out, const Result& result, const JsonOptions& options) {
  write_document(out, result, &result, options);
}

void write_json(std::ostream& out, const Analysis& analysis, const JsonOptions& options) {
  write_document(out, analysis, nullptr, options);
}

}  // namespace corbel
