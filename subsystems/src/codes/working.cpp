#include "codes/working.hpp"

#include <fmt/core.h>

#include <cctype>
#include <cmath>
#include <utility>

#include "numerics/invariant.hpp"

namespace corbel::subsystems::detail {
namespace {

bool is_in_symbol(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

bool is_notation(const std::string& word) {
  constexpr std::array words{"if", "and", "pi", "sqrt", "min", "max", "abs"};
  return std::isalpha(static_cast<unsigned char>(word[0])) == 0 ||
         std::ranges::find(words, word) != words.end();
}

/// Five figures, in brackets wherever its sign or its power of ten could be misread.
std::string in_formula(double value, bool binds_tightly) {
  const std::string text = std::abs(value) >= 1e5 && std::abs(value) < 1e6
                               ? fmt::format("{:.0f}", value)
                               : fmt::format("{:.5g}", value + 0.0);
  return value < 0 || (binds_tightly && text.find('e') != std::string::npos) ? "(" + text + ")"
                                                                             : text;
}

}  // namespace

void Working::write(const Step& step, double value) {
  const auto with_axis = [&](std::string text) {
    std::ranges::replace(text, '#', axis_);
    return text;
  };
  CalculationSheet::Line line{.clause = step.clause,
                              .symbol = with_axis(step.symbol),
                              .formula = with_axis(step.formula != nullptr ? step.formula : ""),
                              .value = value,
                              .remark = with_axis(step.remark)};
  if (step.is_placed) {
    line.remark += place_[0] == place_[1]
                       ? fmt::format(", at {:.5g} from end a", place_[0])
                       : fmt::format(", from {:.5g} to {:.5g}", place_[0], place_[1]);
  }
  std::vector<std::size_t>& sources = sources_.emplace_back();
  for (auto from = line.formula.begin(); from != line.formula.end();) {
    const auto to = std::max(std::find_if_not(from, line.formula.end(), is_in_symbol), from + 1);
    const std::string word(std::exchange(from, to), to);
    if (is_notation(word)) {
      line.numbers += word;
      continue;
    }
    const auto source = std::find_if(lines_.rbegin(), lines_.rend(),
                                     [&](const auto& earlier) { return earlier.symbol == word; });
    corbel::detail::invariant(source != lines_.rend(), ("a sheet defines " + word).c_str());
    sources.push_back(lines_.rend() - source - 1);
    line.numbers += in_formula(
        source->value, line.numbers.ends_with('/') || (to != line.formula.end() && *to == '^'));
  }
  lines_.push_back(std::move(line));
}

std::vector<CalculationSheet::Line> Working::lines_for(const std::vector<CheckKind>& kinds) const {
  std::vector<bool> is_needed(lines_.size());
  std::vector<CalculationSheet::Line> lines = lines_;
  for (const CheckKind kind : kinds) {
    const auto number = static_cast<std::size_t>(kind);
    if (const Finding& finding = findings_[number]; finding.clause != nullptr) {
      is_needed[finding.line] = true;
      std::string& remark = lines[finding.line].remark;
      remark = fmt::format("{}{}{}", check_names[number], remark.empty() ? "" : ": ", remark);
    }
  }
  for (std::size_t line = lines.size(); line-- > 0;) {
    for (const std::size_t source : sources_[line]) {
      is_needed[source] = is_needed[source] || is_needed[line];
    }
  }
  std::vector<CalculationSheet::Line> needed;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    if (is_needed[line]) {
      needed.push_back(std::move(lines[line]));
    }
  }
  return needed;
}

}  // namespace corbel::subsystems::detail
