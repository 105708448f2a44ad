#include "nastran/deck_design.hpp"

#include <fmt/core.h>

#include "nastran/equation.hpp"
#include "nastran/field_names.hpp"

namespace corbel::subsystems::detail {

DeckDesign::DeckDesign(const Bulk& bulk, const DeckSizing& sizing, std::vector<Value> variables)
    : bulk_(bulk), grids_(bulk), variables_(std::move(variables)) {
  for (const auto& [place, form] : sizing.fields) {
    fields.designed.emplace(place, value_of(form));
  }
  Faults faults;
  for (const Card* table : bulk.constants) {
    for (std::size_t field = 0; field < table->fields.size(); field += 2) {
      faults.attempt([&] {
        if (!table->blank(field) &&
            !constants_.emplace(table->text(field), table->real(field + 1)).second) {
          table->refuse(fmt::format("'{}' is given twice", table->text(field)));
        }
      });
    }
  }
  for (const Card* link : bulk.property_links) {
    faults.attempt([&] {
      linked_[{link->name, link->integer(0)}] = governed_field(bulk, *link).place;
      if (link->name.back() == '2') {
        add_equation_link(*link);
      }
    });
  }
  for (const Card* link : bulk.shape_links) {
    faults.attempt([&] { add_shape_link(*link); });
  }
  faults.throw_if_any();
}

Value DeckDesign::value_of(const Linear& form) const {
  Value total = form.constant;
  for (const auto& [position, coefficient] : form.terms) {
    total += coefficient * variables_[position];
  }
  return total;
}

Value DeckDesign::argument(const Card& card, std::string_view kind, std::size_t field) {
  if (kind == "DTABLE") {
    const auto found = constants_.find(card.text(field));
    return found != constants_.end()
               ? found->second
               : (card.refuse(fmt::format("no DTABLE has '{}'", card.text(field))), 0);
  }
  const int id = card.integer(field);
  if (kind == "DESVAR") {
    return fields.designed.at(
        {&referred(bulk_.design_variables, card, id, kind), DeckSizing::initial_field});
  }
  if (kind == "DNODE") {
    const std::size_t axis = card.component(field + 1);
    if (axis > 2) {
      card.refuse("a DNODE's component must be 1, 2 or 3");
    }
    return grids_.position(card, id)[axis] +
           (fields.shifts.contains(id) ? fields.shifts[id][static_cast<int>(axis)] : 0);
  }
  const auto link = linked_.find({kind, id});
  if (link == linked_.end() || !fields.designed.contains(link->second)) {
    card.refuse(fmt::format("its argument {} {} is missing, or not supported", kind, id));
  }
  return fields.designed.at(link->second);
}

std::vector<Value> DeckDesign::arguments_of(const Card& card, const Responses& responses) {
  std::vector<Value> arguments;
  std::string_view kind;
  for (std::size_t field = 8; field < card.fields.size(); ++field) {
    if (card.blank(field)) {
      continue;
    }
    if (field % 8 == 0) {
      kind = card.text(field);
    } else if (kind.starts_with("DRESP") && responses) {
      arguments.push_back(responses(kind, card.integer(field)));
    } else {
      arguments.push_back(argument(card, kind, field));
      field += kind == "DNODE" ? 1 : 0;
    }
  }
  return arguments;
}

void DeckDesign::add_equation_link(const Card& link) {
  const NamedField field = governed_field(bulk_, link);
  const Value value = evaluate_equation(referred(bulk_.equations, link, link.integer(6), "DEQATN"),
                                        arguments_of(link));
  if (!fields.designed.emplace(field.place, value).second) {
    link.refuse("another card already governs that field");
  }
  const auto [lower, upper] = limits_of_link(link, field.is_positive);
  limited.push_back({&link, value, lower, upper});
}

/// A grid stands where the deck has it while the variable is at its initial value.
void DeckDesign::add_shape_link(const Card& link) {
  const Card& variable = referred(bulk_.design_variables, link, link.integer(0), "DESVAR");
  const int grid = link.integer(1);
  const Vector direction =
      link.real(3, 0) * grids_.frame(link, link.integer(2, 0))
                            .vector_at(grids_.position(link, grid), read_vector(link, 4));
  const Value change = fields.designed.at({&variable, DeckSizing::initial_field}) -
                       variable.real(DeckSizing::initial_field);
  fields.shifts[grid] += change * fem::vector3<Value>(direction);
}

}  // namespace corbel::subsystems::detail
