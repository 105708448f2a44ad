#include "io/qps/cards.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "io/number.hpp"
#include "io/text.hpp"

namespace corbel::detail {

MpsCards::MpsCards(std::string_view text, std::string file, Format format)
    : rest_(text), file_(std::move(file)), format_(format) {}

bool MpsCards::next() {
  fields_.clear();
  while (fields_.empty() && !rest_.empty()) {
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(rest_.size(), line_.size() + 1));
    ++line_number_;
    if (trimmed(line_).empty() || line_[0] == '*') {
      continue;
    }
    if (format_ == Format::fixed && is_indented()) {
      cut_by_column();
    } else {
      cut_at_blanks();
    }
  }
  return !fields_.empty();
}

void MpsCards::cut_at_blanks() {
  constexpr std::size_t more_than_any_card_has = 8;
  for (std::string_view rest = trimmed(line_);
       !rest.empty() && fields_.size() < more_than_any_card_has;) {
    const bool may_start_comment = fields_.size() >= 2;
    if (may_start_comment && rest.starts_with("$ ")) {
      break;
    }
    fields_.push_back(rest.substr(0, rest.find_first_of(" \t")));
    rest = trimmed(rest.substr(fields_.back().size()));
  }
}

void MpsCards::cut_by_column() {
  constexpr std::array<std::pair<std::size_t, std::size_t>, 7> columns{
      {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}}};
  const auto part = [&](std::size_t from, std::size_t to) {
    return trimmed(line_.substr(std::min(from, line_.size()), to - from));
  };
  std::size_t last = 0;
  for (const auto& [from, to] : columns) {
    if (!part(last, from).empty()) {
      fail("the text " + in_quotes(part(last, from)) + " lies outside the fixed format's fields");
    }
    const std::string_view field = part(from, to);
    if ((from == 14 || from == 39) && (field == "$" || field.starts_with("$ "))) {
      break;
    }
    if (!field.empty()) {
      fields_.push_back(field);
    }
    last = to;
  }
}

std::string_view MpsCards::after_first_field() const {
  return trimmed(trimmed(line_).substr(fields_[0].size()));
}

double MpsCards::number(std::size_t field) const {
  const std::string_view text = fields_[field];
  const auto value = parse_number(text);
  if (!value || text.find_first_of(", ") != std::string_view::npos) {
    fail(in_quotes(text) + " is not a number");
  }
  return *value;
}

double MpsCards::bound(std::size_t field) const {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const std::string_view text = fields_[field];
  const std::string word = lower_case(text.substr(text[0] == '-' || text[0] == '+' ? 1 : 0));
  if (word == "inf" || word == "infinity") {
    return text[0] == '-' ? -infinity : infinity;
  }
  const double value = number(field);
  return std::abs(value) < 1e20 ? value : std::copysign(infinity, value);
}

void MpsCards::fail(std::string message) const { throw InputError(where(), std::move(message)); }

}  // namespace corbel::detail
