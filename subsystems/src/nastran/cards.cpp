#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "nastran/deck.hpp"
#include "structure/faults.hpp"
#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

/// One line: field 1, the data, and the continuation mark of field 10.
struct CutLine {
  std::string head;
  std::vector<std::string> data;
  std::string mark;

  /// The number of data fields on a full line.
  [[nodiscard]] std::size_t width() const {
    return head.starts_with('*') || head.ends_with('*') ? 4 : 8;
  }
  [[nodiscard]] bool continues() const { return head.empty() || head[0] == '+' || head[0] == '*'; }
};

std::string columns(std::string_view text, std::size_t first, std::size_t count) {
  return std::string(trimmed(text.substr(std::min(first, text.size()), count)));
}

CutLine cut_fixed(std::string_view text) {
  CutLine line{columns(text, 0, 8), {}, columns(text, 72, 8)};
  const std::size_t size = 64 / line.width();
  for (std::size_t k = 0; k < line.width(); ++k) {
    line.data.push_back(columns(text, 8 + k * size, size));
  }
  return line;
}

CutLine cut_free(std::string_view text) {
  CutLine line{columns(text, 0, text.find(',')), {}, {}};
  if (const std::size_t gap = line.head.find(' '); gap != std::string::npos) {
    line.data.push_back(columns(line.head, gap, line.head.size()));
    line.head.erase(gap);
  }
  for (std::size_t comma = text.find(','); comma != std::string_view::npos;) {
    const std::size_t next = text.find(',', comma + 1);
    line.data.push_back(columns(text, comma + 1, next - comma - 1));
    comma = next;
  }
  while (!line.data.empty() && line.data.back().empty()) {
    line.data.pop_back();
  }
  // Past a full line, numbers are data that run on; anything else there is the mark.
  if (line.data.size() == line.width() + 1 &&
      (line.data.back()[0] == '+' || !parse_real(line.data.back()))) {
    line.mark = line.data.back();
    line.data.pop_back();
  }
  return line;
}

/// "=", "==", "*1" or "*(1.5)".
bool is_replication(const std::string& field) {
  return field == "=" || field == "==" || (field.size() > 1 && field[0] == '*');
}

/// What follows the first character, without its parentheses.
std::string operand(const std::string& field) {
  std::string rest = field.substr(1);
  std::erase_if(rest, [](char c) { return c == '(' || c == ')'; });
  return rest;
}

class CardCutter {
 public:
  explicit CardCutter(Deck& deck) : deck_(deck), cards_(deck.cards) {}

  void add(std::size_t position) {
    position_ = position;
    const std::string text = statement(deck_.lines[position].text);
    const std::string_view data = trimmed(std::string_view(text).substr(0, 80));
    if (data.empty() || data.starts_with("ENDDATA") || data.starts_with("BEGIN")) {
      return;
    }
    // An equation is free text, whose commas separate no fields.
    in_equation_ = data.starts_with("DEQATN") ||
                   (in_equation_ && (text[0] == ',' || cut_fixed(text).continues()));
    const CutLine line = !in_equation_ && text.find(',') < 72 ? cut_free(text) : cut_fixed(text);
    if (in_equation_) {
      add_to_equation(text);
    } else if (line.continues()) {
      append(parent_of(line), line);
    } else if (line.head[0] == '=' && line.head.size() > 1) {
      repeat(parse_integer(operand(line.head)).value_or(0));
    } else if (line.head == "=" ||
               std::any_of(line.data.begin(), line.data.end(), is_replication)) {
      pattern_ = line;
      replicate();
    } else {
      start(line);
    }
  }

 private:
  [[noreturn]] void refuse(const std::string& problem) const {
    throw InputError(deck_.where(deck_.lines[position_]), problem);
  }

  /// Its fields are its number and its text, which ends at column 72.
  void add_to_equation(std::string_view text) {
    const std::size_t name = text.find("DEQATN");
    const bool is_first = name != std::string_view::npos;
    const std::size_t comma = text.find(',');
    const bool is_free = is_first ? trimmed(text.substr(name + 6)).starts_with(',') : comma == 0;
    std::string_view rest = is_free
                                ? text.substr(comma + 1)
                                : text.substr(0, 72).substr(std::min<std::size_t>(8, text.size()));
    if (is_first) {
      const std::size_t end = std::min(is_free ? rest.find(',') : 8, rest.size());
      start({"DEQATN", {std::string(trimmed(rest.substr(0, end))), " "}, {}});
      rest.remove_prefix(std::min(end + (is_free ? 1 : 0), rest.size()));
    } else {
      cards_[latest_].lines.push_back(position_);
    }
    cards_[latest_].fields[1] += rest;
  }

  void start(const CutLine& line) {
    Card& card = cards_.emplace_back();
    card.name = trimmed(std::string_view(line.head).substr(0, line.head.find('*')));
    card.where = deck_.where(deck_.lines[position_]);
    filled_.push_back(0);
    append(cards_.size() - 1, line);
  }

  void append(std::size_t index, const CutLine& line) {
    const auto rounded_up = [&](std::size_t count) {
      return (count + line.width() - 1) / line.width() * line.width();
    };
    Card& card = cards_[index];
    const std::size_t first = rounded_up(filled_[index]);
    if (first != filled_[index] &&
        std::ranges::any_of(line.data, [](const auto& field) { return !field.empty(); })) {
      refuse(fmt::format(
          "{} {}: a small-field line follows half a large-field one, and would skip four fields",
          card.name, card.text(0)));
    }
    for (std::size_t k = 0; k < line.data.size(); ++k) {
      if (!line.data[k].empty()) {
        card.fields.resize(first + k);
        card.fields.push_back(line.data[k]);
      }
    }
    filled_[index] = first + std::max(line.width(), rounded_up(line.data.size()));
    card.lines.push_back(position_);
    latest_ = index;
    latest_mark_ = mark_name(line.mark);
    if (!latest_mark_.empty()) {
      open_marks_[latest_mark_] = index;
    }
  }

  static std::string mark_name(const std::string& mark) {
    return mark.substr(std::min(mark.find_first_not_of("+*"), mark.size()));
  }

  /// A named continuation may stand apart from its card; any other follows it.
  std::size_t parent_of(const CutLine& line) {
    const std::string name = mark_name(line.head);
    if (const auto open = open_marks_.extract(name)) {
      return open.mapped();
    }
    if (cards_.empty() || (!name.empty() && !latest_mark_.empty())) {
      refuse(fmt::format("the continuation '{}' follows no card with that mark", line.head));
    }
    return latest_;
  }

  void repeat(int count) {
    if (cards_.empty() || !cards_.back().replicated || count < 1) {
      refuse("=N must follow a replicated card, and N must be positive");
    }
    repeated_ += count;
    if (repeated_ > max_replicated_cards) {
      refuse(fmt::format("the replication is past the limit of {} cards", max_replicated_cards));
    }
    for (int k = 0; k < count; ++k) {
      replicate();
    }
  }

  void replicate() {
    if (cards_.empty() || filled_.back() > 8 || pattern_.data.size() > 8) {
      refuse("replication needs a card of one line before it");
    }
    const Card& before = cards_.back();
    CutLine line{pattern_.head == "=" ? before.name : pattern_.head, pattern_.data, {}};
    line.data.resize(8);
    bool copy_rest = false;
    for (std::size_t k = 0; k < line.data.size(); ++k) {
      std::string& field = line.data[k];
      copy_rest = copy_rest || field == "==";
      if (copy_rest || field == "=") {
        field = before.text(k);
      } else if (is_replication(field)) {
        const std::optional<double> step = parse_real(operand(field));
        if (!step) {
          refuse(fmt::format("the increment '{}' is not a number", field));
        }
        const double value = before.real(k, 0) + *step;
        field = parse_integer(before.text(k)) && before.text(k).find('.') == std::string::npos
                    ? fmt::format("{}", value)
                    : format_real(value);
      }
    }
    start(line);
    cards_.back().replicated = true;
  }

  Deck& deck_;
  std::vector<Card>& cards_;
  /// For each card, the fields that its lines so far stand for, blank ones included.
  std::vector<std::size_t> filled_;
  std::map<std::string, std::size_t> open_marks_;
  std::size_t position_ = 0;
  std::size_t latest_ = 0;
  std::size_t repeated_ = 0;
  std::string latest_mark_;
  CutLine pattern_;
  bool in_equation_ = false;
};

/// Older decks put two rods on one card.
void split_pairs(std::vector<Card>& cards) {
  constexpr int half = 4;
  std::vector<Card> seconds;
  for (const Card& card : cards) {
    if ((card.name == "CROD" || card.name == "CTUBE") && !card.blank(half)) {
      seconds.push_back({card.name, {card.fields.begin() + half, card.fields.end()}, card.where});
    }
  }
  cards.insert(cards.end(), seconds.begin(), seconds.end());
}

}  // namespace

void cut_cards(Deck& deck) {
  Faults faults;
  CardCutter cutter(deck);
  for (std::size_t line = deck.first_bulk_line; line < deck.lines.size(); ++line) {
    faults.attempt([&] { cutter.add(line); });
  }
  faults.throw_if_any();
  split_pairs(deck.cards);
}

}  // namespace corbel::subsystems::detail
