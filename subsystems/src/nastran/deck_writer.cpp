#include "nastran/deck_writer.hpp"

#include <fmt/core.h>

#include <ostream>

namespace corbel::subsystems::detail {
namespace {

void write_large_field(std::ostream& out, Card card) {
  std::vector<std::string>& fields = card.fields;
  if (card.name == "PTUBE" && fields.size() > 5) {
    fields.resize(5);  // The second diameter was the same as the old first.
  }
  fields.resize((fields.size() + 7) / 8 * 8);
  std::string line = card.name + "*";
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const std::optional<double> too_long =
        fields[k].size() > 16 ? parse_real(fields[k]) : std::nullopt;
    line = fmt::format("{:<8}{:>16}", line,
                       too_long ? format_real(*too_long) : fields[k].substr(0, 16));
    if (k % 4 == 3) {
      out << trimmed(line) << '\n';
      line = "*";
    }
  }
}

std::vector<Card> edited(const Card& card, const DeckEdits& edits) {
  if (const auto found = edits.replaced.find(&card); found != edits.replaced.end()) {
    return found->second;
  }
  Card changed = card;
  if (const auto found = edits.fields.find(&card); found != edits.fields.end()) {
    for (const auto& [field, text] : found->second) {
      changed.fields.resize(std::max(changed.fields.size(), field + 1));
      changed.fields[field] = text;
    }
  }
  return {changed};
}

}  // namespace

// Replicated cards are spelled out, since the card that they follow may have changed.
void write_edited(std::ostream& out, const Deck& deck, const DeckEdits& edits) {
  std::multimap<std::size_t, const Card*> written_at;
  std::vector<bool> is_replaced(deck.lines.size());
  for (const Card& card : deck.cards) {
    if (card.replicated || edits.fields.contains(&card) || edits.replaced.contains(&card)) {
      written_at.emplace(card.lines.front(), &card);
      for (const std::size_t line : card.lines) {
        is_replaced[line] = true;
      }
    }
  }
  auto next = written_at.begin();
  for (std::size_t line = 0; line < deck.lines.size(); ++line) {
    const std::string& text = deck.lines[line].text;
    if (!is_replaced[line]) {
      out << text << '\n';
    } else if (const std::size_t comment = text.find('$'); comment != std::string::npos) {
      out << text.substr(comment) << '\n';
    }
    for (; next != written_at.end() && next->first == line; ++next) {
      for (const Card& card : edited(*next->second, edits)) {
        write_large_field(out, card);
      }
    }
  }
}

}  // namespace corbel::subsystems::detail
