#pragma once

#include <iosfwd>
#include <map>
#include <set>
#include <vector>

#include "nastran/value.hpp"

namespace corbel::subsystems::detail {

/// Changes to a deck's cards.
struct DeckEdits {
  std::map<const Card*, std::map<std::size_t, std::string>> fields{};
  /// These cards give way to those listed, or to none.
  std::map<const Card*, std::vector<Card>> replaced{};

  void set(const FieldPlace& place, double value) {
    fields[place.first][place.second] = format_real(value);
  }
};

/// Writes the deck as one file. Changed cards are in large field, and all other lines as they were.
void write_edited(std::ostream& out, const Deck& deck, const DeckEdits& edits);

}  // namespace corbel::subsystems::detail
