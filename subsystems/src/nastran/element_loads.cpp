// PLOAD1, PLOAD2, PLOAD4, and the temperatures of TEMP, TEMPD and TEMPRB.

#include <fmt/core.h>

#include "fem/elements/bar.hpp"
#include "nastran/deck_mesh.hpp"

namespace corbel::subsystems::detail {
namespace {

using Part = DeckParts::Element;

const Part& element_named(const DeckMesher& mesher, const Card& from, int id) {
  const auto found = mesher.parts.element_of.find(id);
  if (found == mesher.parts.element_of.end()) {
    from.refuse(fmt::format("element {} is missing", id));
  }
  return mesher.parts.elements[found->second];
}

void put_on(const Part& element, const fem::Load& load, double size, fem::LoadCase& loads) {
  loads.element_loads.push_back(
      {static_cast<fem::Index>(element.kind), element.index, load, {size}});
}

fem::Load line_load(DeckMesher& mesher, const Card& card, const Part& element) {
  const std::string_view type = card.text(2);
  const std::string_view scale = card.text(3);
  if (!element.card->name.starts_with("CB") || element.kind != ElementKind::bar ||
      !is_among(type, "FX FY FZ FXE FYE FZE MX MY MZ MXE MYE MZE") ||
      !is_among(scale, "LE FR LEPR FRPR")) {
    card.refuse("it needs a CBAR or CBEAM, a type such as FZ or MYE, and LE, FR, LEPR or FRPR");
  }
  const double length = scale.starts_with("LE") ? element.measure.number : 1;
  const double start = card.real(4) / length;
  const double end = card.real(6, card.real(4)) / length;
  if (start < 0 || end < start || end > 1.001) {
    card.refuse("its places must rise, and lie on the element");
  }
  fem::Load load{start == end ? fem::Load::Kind::point : fem::Load::Kind::line};
  const std::size_t axis = type[1] - 'X';
  double part = 1;
  if (scale.ends_with("PR") && type.size() == 2 && start < end) {
    const Card& bar = *element.card;
    const Vector span =
        mesher.fixed_position(card, bar.integer(3)) - mesher.fixed_position(card, bar.integer(2));
    part = norm(cross(normalized(span), unit_axes[axis]));
  }
  load.values[fem::Bar::direction + axis] = part;
  load.values[fem::Bar::is_local] = type.size() == 3 ? 1 : 0;
  load.values[fem::Bar::is_moment] = type[0] == 'M' ? 1 : 0;
  load.values[fem::Bar::start] = std::min(start, 1.0);
  load.values[fem::Bar::start_size] = card.real(5, 0);
  load.values[fem::Bar::end] = std::min(end, 1.0);
  load.values[fem::Bar::end_size] = card.real(7, 0);
  return load;
}

fem::Load pressure_load(DeckMesher& mesher, const Card& card, const Part& element) {
  const bool is_uniform = card.name == "PLOAD2";
  if (element.kind != ElementKind::triangle && element.kind != ElementKind::quadrilateral &&
      !(is_uniform && element.kind == ElementKind::shear_panel)) {
    card.refuse(fmt::format("element {} is no shell", element.card->integer(0)));
  }
  fem::Load load{fem::Load::Kind::pressure};
  for (std::size_t corner = 0; corner < 4; ++corner) {
    load.values[corner] = is_uniform ? card.real(1) : card.real(2 + corner, card.real(2, 0));
  }
  if (!is_uniform && card.text(12) == "LINE") {
    card.refuse("loads on edges are not supported");
  }
  if (const Vector given = is_uniform ? Vector{} : read_vector(card, 9); norm(given) > 0) {
    const int corners = element.kind == ElementKind::triangle ? 3 : 4;
    Vector centre{};
    for (int k = 0; k < corners; ++k) {
      centre = centre + (1.0 / corners) * mesher.grids.position(card, element.card->integer(2 + k));
    }
    std::ranges::copy(
        normalized(mesher.grids.frame(card, card.integer(8, 0)).vector_at(centre, given)),
        load.values.begin() + 4);
  }
  return load;
}

std::vector<int> loaded_elements(const Bulk& bulk, const Card& card) {
  if (card.name == "PLOAD2") {
    return number_list(card, 2, bulk.surfaces);
  }
  if (card.name == "PLOAD4" && card.text(6) == "THRU") {
    return number_list({card.name,
                        {card.fields[0], card.fields[1], "THRU", std::string(card.text(7))},
                        card.where},
                       1, bulk.surfaces);
  }
  return {card.integer(1)};
}

/// One set of temperatures.
class Temperatures {
 public:
  Temperatures(const DeckMesher& mesher, const Control::Request& request) : request_(request) {
    for (const Card* card : selected(mesher.bulk.temperatures, {}, request, "TEMP")) {
      if (card->name == "TEMPD") {
        default_ = card->real(first_field_of(*card, request.id) + 1);
      } else if (card->name == "TEMP") {
        for (std::size_t field = 1; field < card->fields.size(); field += 2) {
          if (!card->blank(field)) {
            at_grids_[card->integer(field)] = card->real(field + 1, 0);
          }
        }
      } else if (card->name == "TEMPRB") {
        std::vector<int> ids = number_list(*card, 16, mesher.bulk.element_ids);
        ids.push_back(card->integer(1));
        for (const int id : ids) {
          mesher.bulk.require_one_element(*card, id);
          of_lines_[element_named(mesher, *card, id).card] = card;
        }
      } else {
        card->refuse("this card is not supported; TEMP, TEMPD and TEMPRB are");
      }
    }
  }

  /// Null if the element takes its grids' temperatures.
  [[nodiscard]] const Card* own(const Part& element) const {
    const auto found = of_lines_.find(element.card);
    return found == of_lines_.end() ? nullptr : found->second;
  }

  [[nodiscard]] double mean(const Part& element) const {
    if (const Card* card = own(element)) {
      return (card->real(2, 0) + card->real(3, 0)) / 2;
    }
    const int count =
        element.kind == ElementKind::bar ? 2 : (element.kind == ElementKind::triangle ? 3 : 4);
    double total = 0;
    for (int k = 0; k < count; ++k) {
      const int grid = element.card->integer(k + (element.card->name == "CONROD" ? 1 : 2));
      const auto found = at_grids_.find(grid);
      if (found == at_grids_.end() && !default_) {
        throw InputError(request_.where,
                         fmt::format("grid {} has no temperature in set {}", grid, request_.id));
      }
      total += found == at_grids_.end() ? *default_ : found->second;
    }
    return total / count;
  }

 private:
  Control::Request request_;
  std::optional<double> default_;
  std::map<int, double> at_grids_;
  std::map<const Card*, const Card*> of_lines_;
};

}  // namespace

void add_element_loads(DeckMesher& mesher, const Subcases::Statics& subcase, fem::LoadCase& loads) {
  Expansion expansion;
  for (const auto& [card, scale] : subcase.on_elements) {
    const std::vector<int> ids = loaded_elements(mesher.bulk, *card);
    expansion.count(*card, ids.size() * mesher.file.subcases.statics.size() / 4);
    for (const int id : ids) {
      const Part& element = element_named(mesher, *card, id);
      put_on(element,
             card->name == "PLOAD1" ? line_load(mesher, *card, element)
                                    : pressure_load(mesher, *card, element),
             scale, loads);
    }
  }
}

/// Strain counts from the initial temperatures, or else from each material's reference.
void add_thermal_loads(DeckMesher& mesher, const Control::Subcase& subcase, fem::LoadCase& loads) {
  if (!subcase.temperature) {
    return;
  }
  const Temperatures now(mesher, *subcase.temperature);
  const auto initial = subcase.initial_temperature
                           ? std::optional(Temperatures(mesher, *subcase.initial_temperature))
                           : std::nullopt;
  for (const Part& element : mesher.parts.elements) {
    const auto& section = mesher.parts.groups[element.group].section;
    const auto rise = [&](double reference) {
      return now.mean(element) - (initial ? initial->mean(element) : reference);
    };
    if (const auto* shell = std::get_if<ShellSection>(&section)) {
      put_on(element, {fem::Load::Kind::thermal, {rise(shell->reference_temperature)}}, 1, loads);
    } else if (const auto* line = std::get_if<LineSection>(&section)) {
      const auto gradient = [&](std::size_t field) {
        const auto of = [&](const Card* card) {
          return card != nullptr ? card->real(field, 0) : 0;
        };
        return of(now.own(element)) - (initial ? of(initial->own(element)) : 0);
      };
      put_on(element,
             {fem::Load::Kind::thermal,
              {rise(line->material.reference_temperature), -gradient(4), -gradient(6), -gradient(5),
               -gradient(7)}},
             line->material.expansion, loads);
    }
  }
}

}  // namespace corbel::subsystems::detail
