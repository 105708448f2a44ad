#include "nastran/responses.hpp"

#include <fmt/core.h>

#include <numbers>
#include <set>

#include "fem/analysis/plan.hpp"
#include "nastran/equation.hpp"
#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

enum ResponseField : std::size_t {
  type_field = 2,
  owner_field,
  item_code = 5,
  second_attribute,
  first_id
};

Response single(const Expression& value, std::string label) {
  return {{{{std::move(label)}, {{Value(0, concat({value}))}}}}};
}

bool is_spectral(const Card& card) {
  return card.name == "DRESP1" && is_among(card.text(type_field), "FREQ EIGN LAMA");
}

/// Calls use(id) for each response that a DRESP2 lists.
template <class Use>
void for_each_listed_response(const Card& card, Use&& use) {
  bool lists = false;
  for (std::size_t field = 8; field < card.fields.size(); ++field) {
    if (field % 8 == 0) {
      lists = card.blank(field) ? lists : card.text(field).starts_with("DRESP");
    } else if (lists && !card.blank(field)) {
      use(card.integer(field));
    }
  }
}

}  // namespace

std::size_t Response::size() const {
  std::size_t total = 0;
  for (const Piece& piece : pieces) {
    total += piece.labels.size();
  }
  return total;
}

Expression Response::values() const {
  std::vector<Expression> lists;
  for (const Piece& piece : pieces) {
    const Value extreme = *apply_function(piece.item.kind == Item::Kind::largest ? "MAX" : "MIN",
                                          piece.item.branches);
    lists.push_back(extreme.expression() + std::vector<double>(piece.labels.size()));
  }
  return concat(lists);
}

Responses::Responses(const DeckStructure& structure, DeckDesign& design)
    : structure_(structure), bulk_(structure.file->bulk), design_(design), grids_(bulk_) {
  for (std::size_t group = 0; group < structure.parts->groups.size(); ++group) {
    groups_of_card_.emplace(structure.parts->groups[group].card, group);
  }
}

std::optional<Control::Analysis> Responses::analysis_of(const Card& card, std::size_t depth) const {
  using enum Control::Analysis;
  if (card.name == "DRESP1") {
    const std::string_view type = card.text(type_field);
    if (is_spectral(card)) {
      return type == "LAMA" ? buckling : modes;
    }
    return type == "WEIGHT" || type == "VOLUME" ? std::nullopt : std::optional(statics);
  }
  if (card.name != "DRESP2" || depth == 5) {
    card.refuse(card.name != "DRESP2"
                    ? "this card is not supported; DRESP1 and DRESP2 are"
                    : "DRESP2 cards name each other in a circle, or past the limit of 5 deep");
  }
  std::optional<Control::Analysis> found;
  std::set<int> seen;
  for_each_listed_response(card, [&](int id) {
    const auto own = seen.insert(id).second
                         ? analysis_of(referred(bulk_.responses, card, id, "response"), depth + 1)
                         : found;
    if (own && found && own != found) {
      card.refuse("responses of different kinds of analysis cannot be combined");
    }
    found = own ? own : found;
  });
  return found;
}

bool Responses::suits(const Card& card, std::size_t subcase) const {
  const Control::Analysis own = structure_.file->control.subcases[subcase].analysis;
  return analysis_of(card).value_or(own) == own ||
         (analysis_of(card) == Control::Analysis::statics && own == Control::Analysis::combination);
}

Expression Responses::reciprocal_eigenvalues(const Card& card, std::size_t subcase,
                                             std::size_t first, std::size_t last) const {
  const fem::Plan& plan = *structure_.state.plan;
  if (plan.mesh.spectra.empty()) {
    card.refuse("the modes of a structure that is free to move can be analysed, but not designed");
  }
  std::size_t spectrum = 0;
  for (const DeckParts::Modes& modes : structure_.parts->modes) {
    spectrum += modes.subcase < subcase && modes.spectrum.modes > 0 ? 1 : 0;
  }
  std::vector<std::size_t> positions;
  for (std::size_t mode = first; mode <= last; ++mode) {
    positions.push_back(plan.outputs.first_eigenvalue(spectrum) + mode - 1);
  }
  // A mode that does not exist has 0.
  return take(structure_.state.outputs, positions) + 1e-30;
}

Response Responses::read(const Card& card, std::size_t subcase) {
  expansion_.count(card, 1);
  if (card.name == "DRESP2") {
    return of_equation(card, subcase);
  }
  const std::string_view type = card.text(type_field);
  if (type == "WEIGHT" || type == "VOLUME") {
    if (card.integer(item_code, 3) > 3 ||
        card.integer(item_code, 3) != card.integer(second_attribute, card.integer(item_code, 3))) {
      card.refuse("moments of inertia are not supported");
    }
    return single(
        (type == "WEIGHT" ? structure_.parts->total_mass : structure_.parts->volume).expression(),
        "total");
  }
  if (is_spectral(card)) {
    const int mode = card.integer(item_code);
    const Expression eigenvalue = 1 / reciprocal_eigenvalues(card, subcase, mode, mode);
    return single(
        type == "FREQ" ? sqrt(eigenvalue) / (2 * std::numbers::pi) : eigenvalue,
        fmt::format("{}, mode {}", structure_.file->control.subcases[subcase].number, mode));
  }
  if (!is_among(type, "DISP STRESS STRAIN FORCE CSTRESS CSTRAIN CFAILURE")) {
    card.refuse(fmt::format("the response {} is not supported", type));
  }
  if (!type.starts_with('C') && !card.blank(second_attribute)) {
    card.refuse("a response of a mode's shape is not supported");
  }
  const fem::Index result_case = *structure_.parts->case_of(subcase);
  Response response = type == "DISP" ? of_grids(card, result_case) : of_elements(card, result_case);
  if (response.size() == 0) {
    card.refuse("it names no grid or element");
  }
  return response;
}

Response Responses::of_grids(const Card& card, fem::Index result_case) {
  const std::vector<int> listed = number_list(card, first_id, bulk_.grids);
  expansion_.count(card, listed.size());
  Response::Piece piece;
  std::array<std::vector<std::size_t>, 3> positions;
  std::array<std::vector<double>, 3> factors;
  for (const int grid : std::set(listed.begin(), listed.end())) {
    for (const std::size_t component : card.components(item_code)) {
      piece.labels.push_back(fmt::format("{}, {}{}, {}", grid, "TR"[component / 3],
                                         component % 3 + 1, structure_.case_name(result_case)));
      for (std::size_t axis = 0; axis < 3; ++axis) {
        positions[axis].push_back(structure_.state.plan->outputs.displacement(
            static_cast<fem::Index>(grids_.node(card, grid)),
            static_cast<int>(component / 3 * 3 + axis), result_case));
        factors[axis].push_back(grids_.component_axes(card, grid)[component % 3][axis]);
      }
    }
  }
  Value& motion = piece.item.branches.emplace_back();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (factors[axis] != std::vector<double>(factors[axis].size())) {
      motion += Value(0, take(structure_.state.outputs, positions[axis]) * factors[axis]);
    }
  }
  return {{piece}};
}

/// With no numbers, it names all properties of its kind, or all elements.
std::map<std::size_t, std::vector<std::size_t>> Responses::elements_by_group(
    const Card& card) const {
  const DeckParts& parts = *structure_.parts;
  const std::string_view kind = card.text(owner_field);
  const Numbered& owners = kind == "ELEM" ? bulk_.element_ids : bulk_.properties_of(kind);
  const std::vector<int> listed =
      card.text(first_id) == "ALL" ? std::vector<int>() : number_list(card, first_id, owners);
  std::set<int> ids(listed.begin(), listed.end());
  for (auto owner = owners.begin(); listed.empty() && owner != owners.end(); ++owner) {
    if (kind == "ELEM" || owner->second->name.starts_with(kind)) {
      ids.insert(owner->first);
    }
  }
  std::map<std::size_t, std::vector<std::size_t>> found;
  for (const int id : ids) {
    const auto [first, last] = groups_of_card_.equal_range(&referred(owners, card, id, kind));
    if (kind == "ELEM") {
      bulk_.require_one_element(card, id);
      found[parts.elements[parts.element_of.at(id)].group].push_back(parts.element_of.at(id));
    }
    for (auto group = first; group != last && kind != "ELEM"; ++group) {
      if (const DeckParts::Group& own = parts.groups[group->second];
          kind != "PELAS" || own.name == fmt::format("PELAS {}", id)) {
        found[group->second] = own.elements;
      }
    }
  }
  return found;
}

Response Responses::of_elements(const Card& card, fem::Index result_case) {
  Response response;
  expansion_.count(card, card.fields.size());
  for (const auto& [group, elements] : elements_by_group(card)) {
    expansion_.count(card, elements.size());
    Response::Piece& piece = response.pieces.emplace_back(
        Response::Piece{.item = item_of(card, structure_.file->control,
                                        structure_.recovery(group, elements, result_case))});
    for (const std::size_t element : elements) {
      piece.places.push_back({element, result_case});
      piece.labels.push_back(structure_.label(piece.places.back()));
    }
  }
  return response;
}

/// An equation acts entry by entry on responses that have several. A named function takes all their
/// entries as its arguments.
Response Responses::of_equation(const Card& card, std::size_t subcase) {
  const std::optional<int> equation = parse_integer(card.text(2));
  Response result{
      {{{analysis_of(card) ? std::to_string(structure_.file->control.subcases[subcase].number)
                           : "total"}}}};
  Response::Piece& whole = result.pieces[0];
  std::vector<Value> entries;
  std::vector<Value> arguments = design_.arguments_of(card, [&](std::string_view kind, int id) {
    const Response part = read(referred(bulk_.responses, card, id, kind), subcase);
    const Expression values = part.values();
    for (std::size_t k = 1; k < part.size() && !equation; ++k) {
      entries.emplace_back(0, sum(take(values, {k})));
    }
    if (part.size() == 1 || !equation) {
      return Value(0, sum(take(values, {0})));
    }
    if (whole.labels.size() > 1 && whole.labels.size() != part.size()) {
      card.refuse("its responses have different numbers of values");
    }
    whole = {};
    for (const Response::Piece& piece : part.pieces) {
      whole.labels.insert(whole.labels.end(), piece.labels.begin(), piece.labels.end());
      whole.places.insert(whole.places.end(), piece.places.begin(), piece.places.end());
    }
    return Value(0, values);
  });
  arguments.insert(arguments.end(), entries.begin(), entries.end());
  if (equation) {
    whole.item = {
        {evaluate_equation(referred(bulk_.equations, card, *equation, "DEQATN"), arguments)}};
  } else if (is_among(card.text(2), "MAX MIN") && !arguments.empty()) {
    whole.item = {arguments, {}, card.text(2) == "MAX" ? Item::Kind::largest : Item::Kind::least};
  } else if (const auto value = is_among(card.text(2), "SUM AVG SSQ RSS")
                                    ? apply_function(card.text(2), arguments)
                                    : std::nullopt) {
    whole.item = {{*value}};
  } else {
    card.refuse(
        fmt::format("the function '{}' is not supported, or has no arguments", card.text(2)));
  }
  return result;
}

void add_design_spectra(DeckMesher& mesher) {
  std::array<int, 2> highest{};
  for (const auto& [id, card] : mesher.bulk.responses) {
    if (is_spectral(*card)) {
      if (card->integer(item_code) < 1 ||
          card->integer(item_code) > static_cast<int>(max_limited_mode)) {
        card->refuse(fmt::format("its mode must be from 1 to {}", max_limited_mode));
      }
      int& mode = highest[card->text(type_field) == "LAMA" ? 1 : 0];
      mode = std::max(mode, card->integer(item_code));
    }
  }
  for (DeckParts::Modes& modes : mesher.parts.modes) {
    const int mode = highest[modes.spectrum.buckling_case >= 0 ? 1 : 0];
    modes.spectrum.modes = mode > 0 ? mode + static_cast<int>(watched_modes) : 0;
    if (mode > 0) {
      mesher.mesh.spectra.push_back(modes.spectrum);
    }
  }
}

}  // namespace corbel::subsystems::detail
