#include <algorithm>
#include <numbers>
#include <ostream>

#include "fem/elements/facet.hpp"
#include "nastran/deck_model.hpp"
#include "nastran/deck_writer.hpp"
#include "nastran/field_names.hpp"
#include "results/deck_results.hpp"
#include "results/paths.hpp"
#include "structure/attachments.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

double dimension(const TrussResult::Group& group, const std::string& name) {
  return group.dimensions.contains(name) ? group.dimensions.at(name) : 0;
}

/// A PTUBE takes its section's shape if that is a round tube, and otherwise keeps its own.
void size_rods(const StaticsDeck& deck, const TrussResult& truss, DeckEdits& edits) {
  for (std::size_t g = 0; g < deck.sizes.size(); ++g) {
    const RodSize& size = deck.sizes[g];
    const double area = truss.groups[g].area;
    const double d = dimension(truss.groups[g], "d");
    const double t = dimension(truss.groups[g], "t");
    if (!size.is_tube()) {
      edits.set({size.card, size.field()}, area);
    } else if (t <= d && std::abs(std::numbers::pi * d * t - area) < 1e-9 * area) {
      edits.set({size.card, size.field()}, d + t);
      edits.set({size.card, size.field() + 1}, t);
    } else {
      const double scale = std::sqrt(area / size.area());
      for (std::size_t field = size.field(); field <= size.field() + (size.has_wall() ? 1 : 0);
           ++field) {
        edits.set({size.card, field}, scale * size.card->real(field));
      }
    }
  }
}

/// A grid that has moved is written in the basic frame.
void set_fields(const Bulk& bulk, const DesignedFields& fields, DeckEdits& edits) {
  for (const auto& [place, value] : fields.designed) {
    edits.set(place, value.number);
  }
  Grids grids(bulk);
  for (const auto& [id, shift] : fields.shifts) {
    const Card* grid = bulk.grids.at(id);
    edits.fields[grid][1] = "0";
    for (int axis = 0; axis < 3; ++axis) {
      edits.set({grid, 2 + axis}, grids.position(*grid, id)[axis] + shift[axis].number);
    }
  }
}

/// A PSHELL with a MAT2 for each of the membrane, the bending, the shear and the coupling.
std::vector<Card> equivalent_cards(const Card& property, const ShellSection& section,
                                   int first_material) {
  const double t = section.thickness.number;
  std::vector<Card> cards{{"PSHELL", {property.fields[0], "", format_real(t), "", "1.", "", "1."}}};
  cards[0].fields.resize(11);
  const auto add = [&](std::size_t field, const ValueMatrix<3>& matrix, double divisor,
                       double density) {
    if (std::ranges::all_of(matrix.entries, [](const Value& entry) { return entry.number == 0; })) {
      return;
    }
    Card material{"MAT2", {std::to_string(first_material++)}};
    for (const int entry : {0, 1, 2, 4, 5, 8}) {
      material.fields.push_back(
          field == 5 && entry % 3 == 2 ? "" : format_real(matrix[entry].number / divisor + 0.0));
    }
    material.fields.push_back(format_real(density));
    cards[0].fields[field] = material.fields[0];
    cards.push_back(material);
  };
  ValueMatrix<3> shear;
  shear.add_block(0, 0, section.shear);
  add(1, section.membrane, t, section.mass_per_area.number / t);
  add(3, section.bending, t * t * t / 12, 0);
  add(5, shear, t, 0);
  add(10, section.coupling, -t * t, 0);  // Nastran's curvature has the other sign.
  return cards;
}

/// From a shell's first edge to a direction, in degrees.
template <int Nodes>
double angle_to(const Vector& axis, const Card& element, Grids& grids) {
  std::array<fem::Vector3<double>, Nodes> points;
  for (std::size_t k = 0; k < Nodes; ++k) {
    points[k] = {grids.position(element, element.integer(2 + k))};
  }
  const auto axes = fem::Facet<double, Nodes>({}, points).axes;
  return std::atan2(dot(axis, axes[1].entries), dot(axis, axes[0].entries)) * 180 /
         std::numbers::pi;
}

void replace_panels(const DeckStructure& structure, const std::map<const Card*, GivenPanel>& panels,
                    DeckEdits& edits) {
  const Bulk& bulk = structure.file->bulk;
  Grids grids(bulk);
  int first_material = bulk.materials.empty() ? 1 : bulk.materials.rbegin()->first + 1;
  for (const DeckParts::Group& group : structure.parts->groups) {
    const auto panel = panels.find(group.card);
    if (panel == panels.end()) {
      continue;
    }
    edits.replaced[group.card] =
        equivalent_cards(*group.card, panel->second.section, first_material);
    first_material += 4;
    for (const std::size_t number : group.elements) {
      const Card& element = *structure.parts->elements[number].card;
      const bool is_triangle = structure.parts->elements[number].kind == ElementKind::triangle;
      edits.set({&element, is_triangle ? 5 : 6},
                (is_triangle ? angle_to<3> : angle_to<4>)(panel->second.axis, element, grids));
    }
  }
}

/// Where a model file has sized a SOL 200 deck, the deck's own links would override the new sizes.
/// A DESVAR that alone governs one field follows it, and any other link to a changed field goes.
void keep_design_cards_true(const DeckFile& file, DeckEdits& edits) {
  std::map<int, const Card*> variables;
  std::multiset<std::string> mentions;
  std::vector<const Card*> links;
  for (const Card& card : file.deck.cards) {
    if (card.name == "DESVAR") {
      variables[parse_integer(card.text(0)).value_or(0)] = &card;
    } else if (card.name == "DVGRID" || card.name == "DLINK") {
      mentions.insert(card.fields.begin(),
                      card.name == "DLINK" ? card.fields.end()
                                           : card.fields.begin() + (card.fields.empty() ? 0 : 1));
    } else if (card.name.starts_with("DV") && card.name.substr(3).starts_with("REL") &&
               card.fields.size() > 8) {
      links.push_back(&card);
      mentions.insert(card.fields.begin() + 8, card.fields.end());
    }
  }
  for (const Card* link : links) {
    Faults().attempt([&] {
      const FieldPlace place = governed_field(file.bulk, *link).place;
      const auto changed = edits.fields.find(place.first);
      const bool is_set = changed != edits.fields.end() && changed->second.contains(place.second);
      if (!is_set && !edits.replaced.contains(place.first)) {
        return;
      }
      edits.replaced[link];
      if (is_set && link->name.back() == '1' && link->fields.size() == 10 &&
          mentions.count(link->fields[8]) == 1) {
        const Card& variable = referred(variables, *link, link->integer(8), "DESVAR");
        const double value =
            (parse_real(changed->second.at(place.second)).value_or(0) - link->real(6, 0)) /
            link->real(9);
        if (value >= variable.real(3, -HUGE_VAL) && value <= variable.real(4, HUGE_VAL)) {
          edits.set({&variable, DeckSizing::initial_field}, value);
          edits.replaced.erase(link);
        }
      }
    });
  }
}

const DeckFile& edit_truss(const DeckRecord& record, const Model& model, const Analysis& analysis,
                           DeckEdits& edits) {
  const std::vector<PlacedTruss> placed = place_trusses(model, analysis);
  const auto is_own = [&](const PlacedTruss& truss) { return truss.record->path == record.path; };
  if (std::ranges::count_if(placed, is_own) != 1) {
    throw InputError({},
                     "a deck is written back only for one analysed truss that came from a deck");
  }
  if (record.sizing) {
    const std::vector<double> variables = record.sizing->values_in(analysis.variables);
    for (const auto& [place, form] : record.sizing->fields) {
      edits.set(place, form.at(variables));
    }
  } else {
    size_rods(
        *record.deck,
        truss_results(model, analysis).at(std::ranges::find_if(placed, is_own) - placed.begin()),
        edits);
  }
  return *record.deck->file;
}

const DeckFile& edit_structure(const PlacedDeck& placed, const Analysis& analysis,
                               DeckEdits& edits) {
  const DeckStructure& structure = *placed.structure;
  if (structure.numbers_at) {
    const DeckNumbers numbers = structure.numbers_at(analysis, placed.prefix);
    set_fields(structure.file->bulk, numbers.fields, edits);
    replace_panels(structure, numbers.panels, edits);
  }
  return *structure.file;
}

}  // namespace
}  // namespace detail

void write_deck(std::ostream& out, const Model& model, const Analysis& analysis) {
  using namespace detail;
  const auto decks = attached<DeckRecord>(model);
  const std::vector<PlacedDeck> placed = place_decks(model, analysis);
  if (decks.size() != 1 || placed.size() != (decks[0]->deck ? 0 : 1) ||
      std::isnan(analysis.max_violation)) {
    throw InputError({},
                     "a deck is written back only for one analysed truss that came from a deck, or "
                     "one structure");
  }
  DeckEdits edits;
  const DeckFile& file = decks[0]->deck ? edit_truss(*decks[0], model, analysis, edits)
                                        : edit_structure(placed[0], analysis, edits);
  if (!decks[0]->sizing) {
    keep_design_cards_true(file, edits);
  }
  write_edited(out, file.deck, edits);
}

}  // namespace corbel::subsystems
