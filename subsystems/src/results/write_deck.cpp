#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <ostream>

#include "corbel/subsystems/truss_results.hpp"
#include "nastran/deck_model.hpp"
#include "results/paths.hpp"
#include "structure/attachments.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

/// New values, by card and field.
using Changes = std::map<const Card*, std::map<std::size_t, double>>;

double dimension(const TrussResult::Group& group, const std::string& name) {
  return group.dimensions.contains(name) ? group.dimensions.at(name) : 0;
}

/// A PTUBE takes its section's shape if that is a round tube, and otherwise keeps its own.
Changes sizes_of_groups(const StaticsDeck& deck, const TrussResult& truss) {
  Changes changes;
  for (std::size_t g = 0; g < deck.sizes.size(); ++g) {
    const RodSize& size = deck.sizes[g];
    const double area = truss.groups[g].area;
    const double d = dimension(truss.groups[g], "d");
    const double t = dimension(truss.groups[g], "t");
    std::map<std::size_t, double>& fields = changes[size.card];
    if (!size.is_tube()) {
      fields[size.field()] = area;
    } else if (t <= d && std::abs(std::numbers::pi * d * t - area) < 1e-9 * area) {
      fields = {{size.field(), d + t}, {size.field() + 1, t}};
    } else {
      const double scale = std::sqrt(area / size.area());
      for (std::size_t field = size.field(); field <= size.field() + (size.has_wall() ? 1 : 0);
           ++field) {
        fields[field] = scale * size.card->real(field);
      }
    }
  }
  return changes;
}

Changes designed_fields(const DeckSizing& sizing, const Analysis& analysis) {
  const std::vector<double> variables = analysis.variables.list(DeckSizing::variable_name);
  Changes changes;
  for (const auto& [place, form] : sizing.fields) {
    changes[place.first][place.second] = form.at(variables);
  }
  return changes;
}

void write_large_field(std::ostream& out, const Card& card,
                       const std::map<std::size_t, double>& changes) {
  std::vector<std::string> fields = card.fields;
  for (const auto& [field, value] : changes) {
    fields.resize(std::max(fields.size(), field + 1));
    fields[field] = format_real(value);
  }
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

/// Replicated cards are spelled out, since the card that they follow may have changed.
void write_changed(std::ostream& out, const Deck& deck, Changes changes) {
  std::vector<std::vector<const Card*>> written_at(deck.lines.size());
  std::vector<bool> replaced(deck.lines.size());
  for (const Card& card : deck.cards) {
    if (card.replicated || changes.contains(&card)) {
      written_at[card.lines.front()].push_back(&card);
      for (const std::size_t line : card.lines) {
        replaced[line] = true;
      }
    }
  }
  for (std::size_t line = 0; line < deck.lines.size(); ++line) {
    const std::string& text = deck.lines[line].text;
    if (!replaced[line]) {
      out << text << '\n';
    } else if (const std::size_t comment = text.find('$'); comment != std::string::npos) {
      out << text.substr(comment) << '\n';
    }
    for (const Card* card : written_at[line]) {
      write_large_field(out, *card, changes[card]);
    }
  }
}

}  // namespace
}  // namespace detail

void write_deck(std::ostream& out, const Model& model, const Analysis& analysis) {
  const std::vector<detail::PlacedTruss> placed = detail::place_trusses(model, analysis);
  const std::vector<TrussResult> results = truss_results(model, analysis);
  const auto decks = detail::attached<detail::DeckRecord>(model);
  std::vector<const TrussResult*> from_deck;
  for (std::size_t k = 0; k < results.size() && decks.size() == 1; ++k) {
    if (placed[k].record->path == decks[0]->path) {
      from_deck.push_back(&results[k]);
    }
  }
  if (from_deck.size() != 1) {
    throw InputError({},
                     "a deck is written back only for one analysed truss that came from a deck");
  }
  const detail::DeckRecord& record = *decks[0];
  detail::write_changed(out, record.deck->deck,
                        record.sizing ? detail::designed_fields(*record.sizing, analysis)
                                      : detail::sizes_of_groups(*record.deck, *from_deck[0]));
}

}  // namespace corbel::subsystems
