#include "nastran/deck_mesh.hpp"

#include <fmt/core.h>

#include <numbers>

#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

void add_nodes(DeckMesher& mesher) {
  for (const auto& [id, card] : mesher.bulk.grids) {
    const ValueVector at = mesher.position(*card, id);
    mesher.mesh.nodes.push_back(
        {std::to_string(id),
         {mesher.quantity(at[0]), mesher.quantity(at[1]), mesher.quantity(at[2])}});
  }
}

/// A long chain of additions would make a deep formula.
Value total_of(const std::vector<Value>& terms) {
  Value constant;
  double varying = 0;
  std::vector<Expression> formulas;
  for (const Value& term : terms) {
    if (term.formula) {
      varying += term.number;
      formulas.push_back(*term.formula);
    } else {
      constant += term;
    }
  }
  return formulas.empty() ? constant : constant + Value(varying, sum(concat(formulas)));
}

void add_up_masses(DeckParts& parts) {
  std::vector<Value> masses;
  std::vector<Value> point_masses;
  std::vector<Value> volumes;
  for (const DeckParts::Group& group : parts.groups) {
    std::vector<Value> measures;
    measures.reserve(group.elements.size());
    for (const std::size_t element : group.elements) {
      measures.push_back(parts.elements[element].measure);
    }
    const Value measure = total_of(measures);
    (is_among(group.card->name, "CONM1 CONM2 CMASS2 PMASS") ? point_masses : masses)
        .push_back(group.mass * measure);
    volumes.push_back(group.volume * measure);
  }
  parts.mass = total_of(masses);
  parts.total_mass = parts.mass + total_of(point_masses);
  parts.volume = total_of(volumes);
}

/// A SUBCOM's factors are for the subcases that stand directly before it.
void add_cases(DeckMesher& mesher) {
  const std::vector<Control::Subcase>& subcases = mesher.file.control.subcases;
  fem::Mesh& mesh = mesher.mesh;
  auto statics = mesher.file.subcases.statics.begin();
  for (std::size_t k = 0; k < subcases.size(); ++k) {
    const Control::Subcase& subcase = subcases[k];
    fem::Combination sum{std::to_string(subcase.number)};
    if (subcase.analysis == Control::Analysis::statics) {
      fem::LoadCase& loads = mesh.cases.emplace_back(statics->loads);
      mesher.faults.attempt([&] { add_element_loads(mesher, *statics, loads); });
      mesher.faults.attempt([&] { add_thermal_loads(mesher, subcase, loads); });
      ++statics;
    } else if (subcase.analysis != Control::Analysis::combination) {
      continue;
    }
    const std::vector<double> factors =
        subcase.analysis == Control::Analysis::statics ? std::vector{1.0} : subcase.factors;
    if (factors.empty() || factors.size() > mesh.cases.size()) {
      throw InputError(
          subcase.where,
          "SUBCOM needs a SUBSEQ, with at most one factor for each static subcase before it");
    }
    for (const double factor : factors) {
      sum.terms.push_back(
          {static_cast<fem::Index>(mesh.cases.size() - factors.size() + sum.terms.size()), factor});
    }
    mesh.combinations.push_back(std::move(sum));
    mesher.parts.result_subcases.push_back(k);
  }
  if (mesh.combinations.size() == mesh.cases.size()) {
    mesh.combinations.clear();
  }
}

/// Vibration has its range in cycles, and buckling in factors.
fem::ModeRange read_range(const Card& card, bool is_buckling) {
  const bool is_lanczos = card.name == "EIGRL";
  const std::size_t first = is_lanczos ? 1 : 2;
  const auto eigenvalue = [&](double given) {
    return is_buckling || given < 0 ? given : std::pow(2 * std::numbers::pi * given, 2);
  };
  const bool has_top = card.real(first + 1, 0) != 0;
  const int wanted = card.integer(is_lanczos ? 3 : 5, 0);
  if (wanted > static_cast<int>(max_deck_modes)) {
    card.refuse(fmt::format("it asks for more than the limit of {} modes", max_deck_modes));
  }
  fem::ModeRange range{wanted > 0 ? wanted : (has_top ? static_cast<int>(max_deck_modes) : 1),
                       eigenvalue(card.real(first, 0)),
                       has_top ? eigenvalue(card.real(first + 1)) : HUGE_VAL};
  // The methods that reduce the whole matrix ignore the range once they have a number.
  if (wanted > 0 && (card.text(1).ends_with("GIV") || card.text(1).ends_with("HOU"))) {
    range = {wanted};
  }
  return range;
}

void add_modes(DeckMesher& mesher, std::size_t position) {
  const std::vector<Control::Subcase>& subcases = mesher.file.control.subcases;
  const Control::Subcase& subcase = subcases[position];
  const bool is_buckling = subcase.analysis == Control::Analysis::buckling;
  if (!subcase.method || !mesher.bulk.eigen_methods.contains(subcase.method->id)) {
    throw InputError(
        subcase.method ? subcase.method->where : subcase.where,
        fmt::format("subcase {} needs a METHOD that names an EIGRL, EIGR or EIGB", subcase.number));
  }
  fem::Spectrum spectrum{.restraints = mesher.file.subcases.restraints_of[position],
                         .lumped_mass = !mesher.bulk.has_coupled_mass,
                         .mass_factor = mesher.bulk.mass_factor};
  if (is_buckling) {
    const auto& cases = mesher.parts.result_subcases;
    const auto loaded = std::ranges::find_if(cases, [&](std::size_t k) {
      return !subcase.static_subcase || subcases[k].number == subcase.static_subcase->id;
    });
    if (loaded == cases.end()) {
      throw InputError(subcase.where, fmt::format("the buckling subcase {} has no static subcase",
                                                  subcase.number));
    }
    spectrum.buckling_case = static_cast<fem::Index>(loaded - cases.begin());
  } else if (subcase.static_subcase) {
    throw InputError(subcase.static_subcase->where,
                     "STATSUB: modes under a preload are not supported");
  }
  mesher.parts.modes.push_back(
      {position, spectrum,
       read_range(*mesher.bulk.eigen_methods.at(subcase.method->id), is_buckling)});
}

}  // namespace

std::optional<fem::Index> DeckParts::case_of(std::size_t subcase) const {
  const auto found = std::ranges::lower_bound(result_subcases, subcase);
  return found != result_subcases.end() && *found == subcase
             ? std::optional(static_cast<fem::Index>(found - result_subcases.begin()))
             : std::nullopt;
}

DeckMesher::DeckMesher(const DeckFile& its_file, DesignedFields& its_fields)
    : file(its_file), bulk(its_file.bulk), fields(its_fields), grids(bulk) {}

fem::Quantity DeckMesher::quantity(const Value& value) {
  if (!value.formula) {
    return {value.number};
  }
  inputs.push_back(*value.formula);
  return mesh.add_input(value.number);
}

ValueVector DeckMesher::position(const Card& from, int grid) {
  const auto shift = fields.shifts.find(grid);
  const ValueVector written = fem::vector3<Value>(grids.position(from, grid));
  return shift == fields.shifts.end() ? written : written + shift->second;
}

Vector DeckMesher::fixed_position(const Card& from, int grid) {
  if (fields.shifts.contains(grid)) {
    from.refuse(fmt::format("a DVGRID moves its grid {}, which this card cannot follow", grid));
  }
  return grids.position(from, grid);
}

const Card& DeckMesher::property(const Card& element, int id, std::string_view kinds) const {
  const std::string_view first = kinds.substr(0, kinds.find(' '));
  const Card& card = referred(bulk.properties_of(first), element, id, first);
  if (!is_among(card.name, kinds)) {
    element.refuse(fmt::format("its property must be a {}, but is a {}", first, card.name));
  }
  return card;
}

std::size_t DeckMesher::add_group(DeckParts::Group group, const std::vector<Value>& properties) {
  std::vector<fem::Quantity> quantities;
  quantities.reserve(properties.size());
  for (const Value& value : properties) {
    if (!std::isfinite(value.number)) {
      group.card->refuse("its numbers give no finite stiffness or mass");
    }
    quantities.push_back(quantity(value));
  }
  group.first_property = mesh.add_properties(quantities);
  parts.groups.push_back(std::move(group));
  return parts.groups.size() - 1;
}

void DeckMesher::add_element(DeckParts::Element element) {
  parts.groups[element.group].elements.push_back(parts.elements.size());
  const auto rod = bulk.namesakes.find(element.card->integer(0));
  if (!is_among(element.card->name.substr(0, 4), "CONM CMAS") &&
      (rod == bulk.namesakes.end() || rod->second != element.card)) {
    parts.element_of.emplace(element.card->integer(0), parts.elements.size());
  }
  parts.elements.push_back(std::move(element));
}

void build_mesh(DeckMesher& mesher) {
  fem::Mesh& mesh = mesher.mesh;
  const Control& control = mesher.file.control;
  mesh.where = mesher.file.deck.where();
  mesh.has_rotations = true;
  add_nodes(mesher);
  add_line_elements(mesher);
  add_surface_elements(mesher);
  add_scalar_elements(mesher);
  const std::vector<fem::Constraint> rigid = rigid_constraints(mesher);
  mesher.faults.throw_if_any();
  if (mesher.parts.element_of.empty()) {
    throw InputError(mesh.where, "the deck has no elements");
  }
  if ((mesh.nodes.size() + mesher.parts.elements.size()) * control.subcases.size() >
      max_truss_responses) {
    throw InputError(mesh.where,
                     fmt::format("subcases times grids and elements are past the limit of {}",
                                 max_truss_responses));
  }
  mesh.restraints = mesher.file.subcases.restraints;
  for (fem::Restraints& restraints : mesh.restraints) {
    restraints.constraints.insert(restraints.constraints.end(), rigid.begin(), rigid.end());
  }
  add_cases(mesher);
  for (std::size_t k = 0; k < control.subcases.size(); ++k) {
    if (const Control::Analysis kind = control.subcases[k].analysis;
        kind == Control::Analysis::modes || kind == Control::Analysis::buckling) {
      mesher.faults.attempt([&] { add_modes(mesher, k); });
    }
  }
  mesher.faults.throw_if_any();
  add_up_masses(mesher.parts);
}

}  // namespace corbel::subsystems::detail
