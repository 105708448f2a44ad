#include <fmt/core.h>

#include <numbers>
#include <unordered_set>

#include "nastran/deck_file.hpp"
#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

/// The displacement that is enforced, by grid and component.
using Enforced = std::map<std::pair<int, std::size_t>, double>;

fem::Six six_of(const Vector& vector, bool about) {
  const auto [x, y, z] = vector;
  return about ? fem::Six{0, 0, 0, x, y, z} : fem::Six{x, y, z, 0, 0, 0};
}

class SubcaseReader {
 public:
  explicit SubcaseReader(Bulk& bulk) : bulk_(bulk), grids_(bulk) {}

  void add(const Control::Subcase& subcase) {
    const std::size_t position = read_.restraints_of.size();
    read_.restraints_of.push_back(0);
    if (subcase.analysis == Control::Analysis::combination) {
      return;
    }
    const fem::Index restraints = read_.restraints_of.back() = read_restraints(subcase);
    if (subcase.analysis != Control::Analysis::modes) {
      read_.restraints[restraints].may_float = false;
    }
    if (subcase.analysis != Control::Analysis::statics) {
      return;
    }
    case_ = {position, {std::to_string(subcase.number), restraints}};
    moved_.clear();
    if (subcase.load) {
      read_loads(*subcase.load, 1, 0);
    }
    moved_.merge(enforced_);
    for (const auto& [freedom, value] : moved_) {
      if (value != 0) {
        case_.loads.settlements.push_back(along(*bulk_.grids.at(freedom.first), freedom, value));
      }
    }
    if (!subcase.load && !subcase.temperature && case_.loads.settlements.empty()) {
      bulk_.notes.push_back(
          {subcase.where,
           fmt::format("subcase {} has no load: the case control selects none", subcase.number)});
    }
    read_.statics.push_back(std::move(case_));
  }

  /// Whatever no subcase has selected changes nothing.
  Subcases finish() {
    for (const auto& [sets, kind] :
         {std::pair{&bulk_.loads, "load"}, {&bulk_.supports, "SPC"}, {&bulk_.relations, "MPC"}}) {
      for (const auto& set : *sets) {
        if (!used_.contains(set.second.front())) {
          bulk_.passed_over.insert(fmt::format("{} set {}", kind, set.first));
        }
      }
    }
    return std::move(read_);
  }

 private:
  /// Says whether it is the first use.
  bool use(const Card& card) {
    expansion_.count(card, 1);
    return used_.insert(&card).second;
  }

  fem::Index node_of(const Card& card, int grid) const {
    return static_cast<fem::Index>(grids_.node(card, grid));
  }

  /// Along or about one of a grid's components.
  fem::NodalLoad along(const Card& card, const Enforced::key_type& freedom, double size) {
    const auto [grid, component] = freedom;
    return {node_of(card, grid),
            six_of(size * grids_.component_axes(card, grid)[component % 3], component >= 3)};
  }

  static std::vector<std::size_t> components(const Card& card, std::size_t field) {
    if (card.components(field).empty()) {
      card.refuse("it names no component");
    }
    return card.components(field);
  }

  /// Calls use(grid, component, value) for the triples of an SPC, SPCD or DAREA.
  template <class Use>
  static void for_each_triple(const Card& card, Use&& use) {
    for (std::size_t field = 1; field < 7; field += 3) {
      if (card.integer(field, 0) != 0) {
        for (const std::size_t component : components(card, field + 1)) {
          use(card.integer(field), component, card.real(field + 2, 0));
        }
      }
    }
  }

  void hold(const Card& card, int grid, std::size_t component, double value) {
    expansion_.count(card, component < 3 ? 1 : 0);
    referred(bulk_.grids, card, grid, "GRID");
    double& enforced = enforced_[{grid, component}];
    if (enforced != 0 && value != 0 && enforced != value) {
      card.refuse(fmt::format("component {} of grid {} is given two values", component + 1, grid));
    }
    enforced = value != 0 ? value : enforced;
  }

  void read_support_card(const Card& card) {
    use(card);
    if (card.name == "SPC") {
      for_each_triple(card, [&](int grid, std::size_t component, double value) {
        hold(card, grid, component, value);
      });
      return;
    }
    const std::vector<std::size_t> held = components(card, 1);
    for (const int grid : number_list(card, 2, bulk_.grids)) {
      for (const std::size_t component : held) {
        hold(card, grid, component, 0);
      }
    }
  }

  /// Each line holds two terms.
  fem::Constraint read_relation(const Card& card) {
    use(card);
    fem::Constraint relation;
    for (std::size_t field = 1; field < card.fields.size(); field += field % 8 == 1 ? 3 : 5) {
      if (!card.blank(field)) {
        const fem::NodalLoad term =
            along(card, {card.integer(field), card.component(field + 1)}, card.real(field + 2, 0));
        relation.terms.push_back({term.node, term.values});
      }
    }
    if (relation.terms.empty()) {
      card.refuse("it names no grid");
    }
    return relation;
  }

  /// Subcases that hold the same components share one stiffness matrix.
  fem::Index read_restraints(const Control::Subcase& subcase) {
    enforced_.clear();
    for (const auto& [id, grid] : bulk_.grids) {
      for (const std::size_t component : grids_.permanent_supports(*grid)) {
        hold(*grid, id, component, 0);
      }
    }
    // Patran asks for supports even in a free-free model.
    std::optional<Control::Request> supports = subcase.supports;
    if (supports && bulk_.supports.empty() && bulk_.support_unions.empty() &&
        subcase.analysis == Control::Analysis::modes) {
      bulk_.notes.push_back(
          {supports->where,
           "the deck has no SPC cards, so its modes are those of the free structure"});
      supports.reset();
    }
    for (const Card* card : selected(bulk_.supports, bulk_.support_unions, supports, "SPC")) {
      read_support_card(*card);
    }
    std::vector<Enforced::key_type> held;
    for (const auto& entry : enforced_) {
      held.push_back(entry.first);
    }
    const auto [known, is_new] = restraint_sets_.emplace(
        std::pair(subcase.relations ? subcase.relations->id : 0, held), restraint_sets_.size());
    if (is_new) {
      fem::Restraints& restraints =
          read_.restraints.emplace_back(fem::Restraints{.may_float = true});
      for (const auto& [grid, component] : held) {
        const Card& card = *bulk_.grids.at(grid);
        restraints.supports.push_back({node_of(card, grid),
                                       grids_.component_axes(card, grid)[component % 3],
                                       component >= 3});
      }
      for (const Card* card :
           selected(bulk_.relations, bulk_.relation_unions, subcase.relations, "MPC")) {
        restraints.constraints.push_back(read_relation(*card));
      }
    }
    return known->second;
  }

  /// `depth` counts the LOAD cards that have led here.
  void read_loads(const Control::Request& request, double scale, std::size_t depth) {
    const auto sum = bulk_.load_sums.find(request.id);
    const bool is_sum = sum != bulk_.load_sums.end();
    if (!is_sum || bulk_.loads.contains(request.id)) {
      for (const Card* card : selected(bulk_.loads, {}, request, "load")) {
        if (card->name == "SPCD" && depth > 0) {
          card->refuse(
              "a LOAD card does not combine an SPCD: give it the LOAD card's own set number");
        }
        if (is_sum && card->name != "SPCD") {
          card->refuse("a LOAD card has the same set number");
        }
        apply(*card, scale);
      }
    }
    if (!is_sum) {
      return;
    }
    const Card& card = *sum->second;
    expansion_.count(card, card.fields.size());
    if (depth == max_load_depth) {
      card.refuse(fmt::format(
          "LOAD cards name each other in a circle, or past the limit of {} deep", max_load_depth));
    }
    for (std::size_t field = 2; field < card.fields.size(); field += 2) {
      if (!card.blank(field) || !card.blank(field + 1)) {
        read_loads({card.integer(field + 1), card.where}, scale * card.real(1) * card.real(field),
                   depth + 1);
      }
    }
  }

  void apply(const Card& card, double scale) {
    if (use(card)) {
      read_.applied.push_back(&card);
    }
    fem::LoadCase& loads = case_.loads;
    if (card.name.starts_with("FORCE") || card.name.starts_with("MOMENT")) {
      loads.forces.push_back(
          {node_of(card, card.integer(1)), six_of(scale * vector_of(card), card.name[0] == 'M')});
    } else if (card.name == "DAREA") {
      for_each_triple(card, [&](int grid, std::size_t component, double value) {
        loads.forces.push_back(along(card, {grid, component}, scale * value));
      });
    } else if (card.name == "PLOAD") {
      press_grids(card, scale);
    } else if (card.name == "GRAV" || card.name == "RFORCE") {
      loads.body_loads.push_back(inertia_of(card));
      loads.body_loads.back().factor = scale * bulk_.mass_factor;
    } else if (card.name == "SPCD") {
      move_supports(card);
    } else if (is_among(card.name, "PLOAD1 PLOAD2 PLOAD4")) {
      case_.on_elements.emplace_back(&card, scale);
    } else {
      card.refuse("this load is not supported");
    }
  }

  Vector vector_of(const Card& card) {
    if (card.name == "FORCE" || card.name == "MOMENT") {
      const Vector at = grids_.position(card, card.integer(1));
      return card.real(3, 0) *
             grids_.frame(card, card.integer(2, 0)).vector_at(at, read_vector(card, 4));
    }
    const auto between = [&](std::size_t field) {
      return grids_.position(card, card.integer(field + 1)) -
             grids_.position(card, card.integer(field));
    };
    const Vector direction = card.name.back() == '1' ? between(3) : cross(between(3), between(5));
    if (norm(direction) == 0) {
      card.refuse("its grids give no direction");
    }
    return card.real(2) * normalized(direction);
  }

  /// A quadrilateral is four overlapping triangles, each under half the pressure.
  void press_grids(const Card& card, double scale) {
    const std::size_t corners = card.integer(5, 0) != 0 ? 4 : 3;
    for (std::size_t first = 0; first < (corners == 4 ? 4 : 1); ++first) {
      const auto grid = [&](std::size_t k) { return card.integer(2 + (first + k) % corners); };
      const auto at = [&](std::size_t k) { return grids_.position(card, grid(k)); };
      const Vector third =
          scale * card.real(1) / (corners == 4 ? 12 : 6) * cross(at(1) - at(0), at(2) - at(0));
      for (std::size_t k = 0; k < 3; ++k) {
        case_.loads.forces.push_back({node_of(card, grid(k)), six_of(third, false)});
      }
    }
  }

  fem::Load inertia_of(const Card& card) {
    const std::size_t first = card.name == "GRAV" ? 1 : 2;
    const Frame& frame = grids_.frame(card, card.integer(first, 0));
    if (frame.kind != 'R') {
      card.refuse("its coordinate system must be rectangular");
    }
    const Vector direction = frame.vector_at({}, read_vector(card, first + 2));
    fem::Load load;
    const auto put = [&](int place, const Vector& vector) {
      std::ranges::copy(vector, load.values.begin() + place);
    };
    if (card.name == "GRAV") {
      put(0, card.real(2) * direction);
      return load;
    }
    if (card.integer(10, 0) != 0) {
      card.refuse("a rotation of some elements alone (IDRF) is not supported");
    }
    // The speeds are in turns, and Nastran's load acts along the angular acceleration.
    put(3, card.integer(1, 0) != 0 ? grids_.position(card, card.integer(1)) : Vector{});
    put(6, 2 * std::numbers::pi * card.real(3, 0) * direction);
    put(9, -2 * std::numbers::pi * card.real(8, 0) * direction);
    return load;
  }

  /// An SPCD replaces the value of the SPC card.
  void move_supports(const Card& card) {
    for_each_triple(card, [&](int grid, std::size_t component, double value) {
      if (!enforced_.contains({grid, component})) {
        card.refuse(fmt::format("no SPC holds component {} of grid {} in subcase {}", component + 1,
                                grid, case_.loads.name));
      }
      moved_[{grid, component}] += value;
    });
  }

  Bulk& bulk_;
  Grids grids_;
  Subcases read_;
  std::map<std::pair<int, std::vector<Enforced::key_type>>, fem::Index> restraint_sets_;
  std::unordered_set<const Card*> used_;
  Expansion expansion_;

  Subcases::Statics case_;
  Enforced enforced_;
  Enforced moved_;
};

}  // namespace

Subcases read_subcases(const Control& control, Bulk& bulk, Faults& faults) {
  SubcaseReader reader(bulk);
  for (const Control::Subcase& subcase : control.subcases) {
    faults.attempt([&] { reader.add(subcase); });
  }
  return reader.finish();
}

}  // namespace corbel::subsystems::detail
