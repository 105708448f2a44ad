#include "io/nl/nl.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>
#include <utility>

#include "corbel/files.hpp"
#include "io/flat_row.hpp"
#include "io/nl/contents.hpp"
#include "io/reading.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace nl {
namespace {

/// Modellers write 1e20 or more for "no bound".
Interval with_infinities(Interval interval) {
  const Interval free;
  interval.lower = interval.lower <= -1e20 ? free.lower : interval.lower;
  interval.upper = interval.upper >= 1e20 ? free.upper : interval.upper;
  return interval;
}

/// The first lines of the file beside `file` with that extension; without one, `stem[1]` onwards.
std::vector<std::string> read_names(std::filesystem::path file, const char* extension,
                                    const std::string& stem, std::size_t count) {
  std::vector<std::string> names;
  if (std::error_code ignored; !exists(file.replace_extension(extension), ignored)) {
    while (names.size() < count) {
      names.push_back(stem + "[" + std::to_string(names.size() + 1) + "]");
    }
    return names;
  }
  std::istringstream lines(read_text(file));
  for (std::string line; names.size() < count && std::getline(lines, line);) {
    names.emplace_back(trimmed(line));
  }
  if (names.size() < count) {
    throw InputError(Location{file.string()}, "there are " + std::to_string(names.size()) +
                                                  " names, and the .nl file needs " +
                                                  std::to_string(count));
  }
  return names;
}

class ModelBuilder {
 public:
  ModelBuilder(const std::filesystem::path& file, const Contents& contents)
      : file_(file), contents_(contents), model_({}, at(0)) {}

  Model build() {
    declare_variables();
    values_.resize(values_.size() + contents_.defined.size(), 0.0);
    for (const int number : contents_.definition_order) {
      const Function& function = contents_.defined[number];
      values_[contents_.start.size() + number] = named(expression_of(function), function.line);
    }
    declare_constraints();
    declare_objective();
    model_.attach(std::move(origin_));
    return model_;
  }

 private:
  [[nodiscard]] Location at(int line) const { return {file_.string(), line}; }

  void declare_variables() {
    const auto names = read_names(file_, ".col", "x", contents_.start.size());
    if (contents_.integers > 0) {
      const std::string others = " and " + std::to_string(contents_.integers - 1) + " more";
      throw InputError(at(7), "integer and binary variables are not supported: " +
                                  in_quotes(names[contents_.first_integer]) +
                                  (contents_.integers > 1 ? others : ""));
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
      const auto [lower, upper, line] = with_infinities(contents_.variables[i]);
      Range range{.start = std::max(lower, std::min(contents_.start[i], upper))};
      if (lower > 0 || std::isfinite(lower)) {
        range.lower = lower;
      }
      if (upper < 0 || std::isfinite(upper)) {
        range.upper = upper;
      }
      values_.push_back(model_.variable(names[i], range, at(line)));
    }
  }

  void declare_constraints() {
    const auto names = read_names(file_, ".row", "c", contents_.constraints.size());
    origin_ = {contents_.options, names.size()};
    for (std::size_t row = 0; row < names.size(); ++row) {
      const Function& function = contents_.constraints[row];
      const Interval range = with_infinities(contents_.ranges[row]);
      if ((range.lower > 0 && std::isinf(range.lower)) ||
          (range.upper < 0 && std::isinf(range.upper))) {
        throw InputError(at(range.line),
                         in_quotes(names[row]) + " cannot reach its infinite bound");
      }
      const RowSides sides = require_row(model_, names[row], expression_of(function), range.lower,
                                         range.upper, at(function.line));
      const double sign = contents_.maximizes ? -1 : 1;
      if (sides.lower) {
        origin_.sides.push_back({row, sign});
      }
      if (sides.upper) {
        origin_.sides.push_back({row, -sign});
      }
    }
  }

  void declare_objective() {
    if (contents_.objectives.empty()) {
      model_.minimize(0.0, at(0));
      return;
    }
    const Function& first = contents_.objectives.front();
    if (contents_.maximizes) {
      model_.maximize(expression_of(first), at(first.line));
    } else {
      model_.minimize(expression_of(first), at(first.line));
    }
    if (contents_.objectives.size() > 1) {
      model_.note({at(contents_.objectives[1].line), "only the first objective is used"});
    }
  }

  Expression named(const Expression& value, int line) {
    return model_.output("_common[" + std::to_string(++outputs_) + "]", value, at(line));
  }

  Expression expression_of(const Function& function) {
    std::vector<Expression> terms;
    const Token& first = function.tokens.front();
    if (first.operation != nullptr || first.variable >= 0 || first.number != 0) {
      terms.push_back(nonlinear_part(function));
    }
    for (const auto& [variable, coefficient] : function.linear) {
      if (coefficient != 0) {
        terms.push_back(coefficient == 1 ? values_[variable] : coefficient * values_[variable]);
      }
    }
    return add_up(terms);
  }

  /// Read backwards, prefix order needs no recursion. A part that grows deep becomes an output, so
  /// that no formula does.
  Expression nonlinear_part(const Function& function) {
    constexpr int deepest = 20;
    std::vector<std::pair<Expression, int>> stack;
    std::vector<Expression> operands;
    for (auto token = function.tokens.rbegin(); token != function.tokens.rend(); ++token) {
      if (token->operation == nullptr) {
        stack.emplace_back(token->variable >= 0 ? values_[token->variable] : token->number, 0);
        continue;
      }
      int depth = 0;
      for (operands.clear(); std::ssize(operands) < token->operands; stack.pop_back()) {
        operands.push_back(stack.back().first);
        depth = std::max(depth, stack.back().second + 1);
      }
      const Expression value = token->operation->apply(operands);
      stack.emplace_back(depth < deepest ? value : named(value, function.line), depth % deepest);
    }
    return stack.back().first;
  }

  const std::filesystem::path& file_;
  const Contents& contents_;
  Model model_;
  /// The variables, and then the defined variables.
  std::vector<Expression> values_;
  NlOrigin origin_;
  int outputs_ = 0;
};

}  // namespace
}  // namespace nl

Model read_nl(const std::filesystem::path& file) {
  return nl::ModelBuilder(file, nl::parse(read_bytes(file), file.string())).build();
}

}  // namespace corbel::detail
