#include "nastran/bulk.hpp"

#include <fmt/core.h>

#include <utility>

#include "nastran/card_table.hpp"
#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

/// Old decks give rods, bars and shells the same numbers.
std::string_view family_of(std::string_view property) {
  if (is_among(property, "PSHELL PCOMP PCOMPG")) {
    return "PSHELL";
  }
  return property == "PTUBE" ? "PROD" : property.substr(0, property.starts_with("PB") ? 4 : 6);
}

std::size_t entry_stride(const Card& card) { return card.name == "PELAS" ? 4 : 2; }

void add_numbered(Numbered& cards, const Card& card, std::size_t field = 0) {
  const auto [entry, is_new] = cards.emplace(card.integer(field), &card);
  if (!is_new) {
    const Card& first = *entry->second;
    card.refuse(fmt::format("duplicate id; {} has it at {}:{}", first.name, first.where.file,
                            first.where.line));
  }
}

class CardSorter {
 public:
  CardSorter(const Control& control, Bulk& bulk) : sizing_(control.sizing), bulk_(bulk) {}

  void sort(const Card& card) {
    const CardKind* kind = kind_of(card.name);
    if (kind == nullptr) {
      card.refuse("this card is not supported");
    }
    if (kind->role == CardRole::idle || (kind->is_design() && !sizing_)) {
      bulk_.passed_over.insert(card.name);
      return;
    }
    if (kind->fields > 0 && card.fields.size() > kind->fields) {
      card.refuse(fmt::format("'{}' stands beyond its last field", card.fields.back()));
    }
    kind->is_design() ? file_design(card, kind->role) : file(card, kind->role);
  }

 private:
  void add_element(Numbered& cards, const Card& card) {
    const int id = card.integer(0);
    add_numbered(cards, card);
    if (bulk_.rods.contains(id) && bulk_.element_ids.contains(id) &&
        bulk_.namesakes.emplace(id, bulk_.rods.at(id)).second) {
      bulk_.notes.push_back(
          {card.where, fmt::format("{} {} has the number of another element", card.name, id)});
    } else {
      add_numbered(bulk_.element_ids, card);
    }
  }

  template <class Add>
  static void for_each_entry(const Card& card, Add&& add) {
    for (std::size_t field = 0; field == 0 || field < card.fields.size();
         field += entry_stride(card)) {
      if (field == 0 || !card.blank(field)) {
        add(field);
      }
    }
  }

  void file(const Card& card, CardRole role) {
    const auto add_to = [&](Sets& sets) { sets[card.integer(0)].push_back(&card); };
    switch (role) {
      case CardRole::grid:
        return add_numbered(bulk_.grids, card);
      case CardRole::frame:
        add_numbered(bulk_.frames, card);
        return card.name[4] == '1' && !card.blank(4) ? add_numbered(bulk_.frames, card, 4) : void();
      case CardRole::defaults:
        return bulk_.defaults.emplace(card.name, &card).second
                   ? void()
                   : card.refuse("a deck can have only one");
      case CardRole::rod:
        return add_element(bulk_.rods, card);
      case CardRole::bar:
        return add_element(bulk_.bars, card);
      case CardRole::surface:
        return add_element(bulk_.surfaces, card);
      case CardRole::spring:
        return add_element(bulk_.springs, card);
      case CardRole::point_mass:
        return bulk_.point_masses.push_back(&card);
      case CardRole::rigid:
        return bulk_.rigid_links.push_back(&card);
      case CardRole::property:
        return add_numbered(bulk_.properties[std::string(family_of(card.name))], card);
      case CardRole::scalar_property:
        return for_each_entry(card, [&](std::size_t field) {
          add_numbered(bulk_.properties[card.name], card, field);
        });
      case CardRole::material:
        return add_numbered(bulk_.materials, card);
      case CardRole::support:
        return add_to(bulk_.supports);
      case CardRole::support_union:
        return add_to(bulk_.support_unions);
      case CardRole::relation:
        return add_to(bulk_.relations);
      case CardRole::relation_union:
        return add_to(bulk_.relation_unions);
      case CardRole::load:
        return add_to(bulk_.loads);
      case CardRole::load_sum:
        return add_numbered(bulk_.load_sums, card);
      case CardRole::temperature:
        return card.name != "TEMPD" ? add_to(bulk_.temperatures)
                                    : for_each_entry(card, [&](std::size_t field) {
                                        bulk_.temperatures[card.integer(field)].push_back(&card);
                                      });
      case CardRole::eigen_method:
        return add_method(card);
      case CardRole::parameter:
        return read_parameter(card);
      default:
        return bulk_.conditional.push_back(&card);
    }
  }

  void file_design(const Card& card, CardRole role) {
    switch (role) {
      case CardRole::variable:
        return add_numbered(bulk_.design_variables, card);
      case CardRole::variable_link:
        return bulk_.variable_links.push_back(&card);
      case CardRole::field_link:
        return bulk_.property_links.push_back(&card);
      case CardRole::shape_link:
        return bulk_.shape_links.push_back(&card);
      case CardRole::value_list:
        return add_numbered(bulk_.value_lists, card);
      case CardRole::equation:
        return add_numbered(bulk_.equations, card);
      case CardRole::constants:
        return bulk_.constants.push_back(&card);
      case CardRole::response:
        return add_numbered(bulk_.responses, card);
      case CardRole::constraint:
        return bulk_.constraints[card.integer(0)].push_back(&card);
      case CardRole::constraint_union:
        return bulk_.constraint_unions[card.integer(0)].push_back(&card);
      default:
        card.refuse("this card is not supported; DVGRID, DVPREL, DVCREL and DVMREL are");
    }
  }

  /// An EIGRL goes before another card of its number.
  void add_method(const Card& card) {
    const Card*& known = bulk_.eigen_methods[card.integer(0)];
    known = known == nullptr || card.name == "EIGRL" ? &card : known;
  }

  void read_parameter(const Card& card) {
    const std::string_view name = card.text(0);
    const std::string_view value = card.text(1);
    if (is_among(name, "WTMASS COUPMASS K6ROT")) {
      if (parameters_.try_emplace(name, card.real(1)).first->second != card.real(1)) {
        card.refuse("one value must serve all subcases");
      }
      bulk_.has_coupled_mass = name == "COUPMASS" ? card.real(1) > 0 : bulk_.has_coupled_mass;
      bulk_.drilling = name == "K6ROT" ? std::max(card.real(1), 0.0) : bulk_.drilling;
      bulk_.mass_factor = name == "WTMASS" ? card.real(1) : bulk_.mass_factor;
    } else if ((name == "INREL" && parse_real(value) != 0) ||
               (name == "HEATSTAT" && value != "NO") ||
               (is_among(name, "CK1 CK2 CK3 CM1 CM2 CP1 CP2") && parse_real(value) != 1)) {
      card.refuse("this parameter changes the answer, and is not supported");
    } else {
      bulk_.passed_over.insert("PARAM");
    }
  }

  bool sizing_;
  Bulk& bulk_;
  std::map<std::string_view, double> parameters_;
};

}  // namespace

const Card* Bulk::defaults_of(std::string_view name) const {
  const auto found = defaults.find(name);
  return found == defaults.end() ? nullptr : found->second;
}

const Numbered& Bulk::properties_of(std::string_view kind) const {
  static const Numbered none;
  const auto found = properties.find(family_of(kind));
  return found == properties.end() ? none : found->second;
}

Bulk sort_cards(const Deck& deck, const Control& control, Faults& faults) {
  Bulk bulk;
  bulk.passed_over = control.passed_over;
  bulk.bars_have_polar_inertia = control.bars_have_polar_inertia;
  CardSorter sorter(control, bulk);
  // A thousand solids are one fault.
  std::map<std::string, int> refusals;
  for (const std::vector<Card>* cards : {&deck.cards, &control.parameters}) {
    for (const Card& card : *cards) {
      int& refused = refusals[card.name];
      if (refused < 3) {
        ++refused;
        faults.attempt([&] {
          sorter.sort(card);
          --refused;
        });
      }
    }
  }
  return bulk;
}

std::string Bulk::element_name(const Card& element) const {
  const auto rod = namesakes.find(element.integer(0));
  return std::to_string(element.integer(0)) +
         (rod != namesakes.end() && rod->second == &element ? " (" + element.name + ")" : "");
}

void Bulk::require_one_element(const Card& from, int id) const {
  if (namesakes.contains(id)) {
    from.refuse(fmt::format("two elements have the number {}", id));
  }
}

const Card& referred(const Numbered& cards, const Card& from, int id, std::string_view kind) {
  const auto found = cards.find(id);
  if (found == cards.end()) {
    from.refuse(fmt::format("{} {} is missing", kind, id));
  }
  return *found->second;
}

std::vector<const Card*> selected(const Sets& sets, const Sets& unions,
                                  const std::optional<Control::Request>& request,
                                  std::string_view kind) {
  if (!request) {
    return {};
  }
  std::map<int, Location> parts{{request->id, request->where}};
  if (const auto found = unions.find(request->id); found != unions.end()) {
    parts.clear();
    for (const Card* card : found->second) {
      for (const int id : number_list(*card, 1, {})) {
        parts.emplace(id, card->where);
      }
    }
  }
  std::vector<const Card*> cards;
  for (const auto& [id, where] : parts) {
    const auto set = sets.find(id);
    if (set == sets.end()) {
      throw InputError(where, fmt::format("there is no {} card of set {}", kind, id));
    }
    cards.insert(cards.end(), set->second.begin(), set->second.end());
  }
  return cards;
}

std::vector<const Card*> selected_constraints(const Bulk& bulk, const Control::Request& request) {
  std::vector<const Card*> cards =
      selected(bulk.constraints, bulk.constraint_unions, request, "DCONSTR");
  if (const auto own = bulk.constraints.find(request.id);
      own != bulk.constraints.end() && std::ranges::find(cards, own->second[0]) == cards.end()) {
    cards.insert(cards.end(), own->second.begin(), own->second.end());
  }
  return cards;
}

std::size_t first_field_of(const Card& card, int id) {
  std::size_t field = 0;
  while (field < card.fields.size() && card.integer(field, 0) != id) {
    field += entry_stride(card);
  }
  return field;
}

std::vector<int> rigid_body_grids(const Card& card, const Bulk& bulk) {
  // A real number after the grids is a coefficient of thermal expansion.
  Card grids = card;
  for (std::size_t field = 3; field < grids.fields.size(); ++field) {
    if (grids.fields[field].find('.') != std::string::npos) {
      grids.fields.resize(field);
    }
  }
  return number_list(grids, 3, bulk.grids);
}

std::vector<int> number_list(const Card& card, std::size_t first, const Numbered& existing) {
  std::vector<int> numbers;
  Expansion expansion;
  for (std::size_t field = first; field < card.fields.size(); ++field) {
    if (card.text(field + 1) == "THRU" && !existing.empty()) {
      const int last = card.integer(field + 2);
      if (last < card.integer(field)) {
        card.refuse("THRU must run upwards");
      }
      for (auto entry = existing.lower_bound(card.integer(field));
           entry != existing.end() && entry->first <= last; ++entry) {
        expansion.count(card, 1);
        numbers.push_back(entry->first);
      }
      field += 2;
    } else if (card.integer(field, 0) != 0) {
      numbers.push_back(card.integer(field));
    }
  }
  return numbers;
}

void Expansion::count(const Card& card, std::size_t entries) {
  total_ += entries;
  if (total_ > max_deck_expansion) {
    card.refuse(
        fmt::format("the deck's sets grow past the limit of {} entries", max_deck_expansion));
  }
}

}  // namespace corbel::subsystems::detail
