#include <fmt/core.h>

#include "nastran/statics_deck.hpp"

namespace corbel::subsystems::detail {
namespace {

/// The displacement that is enforced, by grid and component.
using Enforced = std::map<std::pair<int, std::size_t>, double>;

class SubcaseReader {
 public:
  SubcaseReader(StaticsDeck& statics, Grids& grids)
      : structure_(statics.structure), bulk_(statics.bulk), grids_(grids) {}

  void add(const Control::Subcase& subcase) {
    load_case_ = {.name = std::to_string(subcase.number)};
    read_supports(subcase.supports);
    moved_.clear();
    if (subcase.load) {
      read_loads(*subcase.load);
    }
    moved_.merge(enforced_);
    for (const auto& [freedom, value] : moved_) {
      if (value != 0) {
        settle(freedom.first, freedom.second, value);
      }
    }
    weigh_point_masses();
    structure_.cases.push_back(load_case_);
  }

  /// Whatever no subcase has selected changes nothing.
  void pass_over_the_rest() {
    for (const Sets* sets : {&bulk_.loads, &bulk_.supports}) {
      for (const auto& set : *sets) {
        if (!used_.contains(set.second.front())) {
          bulk_.passed_over.insert(
              fmt::format("{} set {}", sets == &bulk_.loads ? "load" : "SPC", set.first));
        }
      }
    }
    for (const Card* mass : bulk_.point_masses) {
      if (!used_.contains(mass)) {
        bulk_.passed_over.insert(mass->name);
      }
    }
  }

 private:
  void use(const Card& card) {
    expansion_.count(card, 1);
    used_.insert(&card);
  }

  void hold(const Card& card, int grid, const std::vector<std::size_t>& axes, double value) {
    expansion_.count(card, axes.size());
    referred(bulk_.grids, card, grid, "GRID");
    for (const std::size_t axis : axes) {
      double& enforced = enforced_[{grid, axis}];
      if (enforced != 0 && value != 0 && enforced != value) {
        card.refuse(fmt::format("component {} of grid {} is given two values", axis + 1, grid));
      }
      enforced = value != 0 ? value : enforced;
    }
  }

  void read_support_card(const Card& card) {
    use(card);
    if (card.name == "SPC1") {
      const std::vector<std::size_t> axes = components(card, 1);
      for (const int grid : number_list(card, 2, bulk_.grids)) {
        hold(card, grid, axes, 0);
      }
      return;
    }
    for (std::size_t field = 1; field < 7 && card.integer(field, 0) != 0; field += 3) {
      hold(card, card.integer(field), components(card, field + 1), card.real(field + 2, 0));
    }
  }

  static std::vector<std::size_t> components(const Card& card, std::size_t field) {
    if (card.integer(field, 0) == 0) {
      card.refuse("it names no component");
    }
    return card.translations(field);
  }

  /// Subcases that hold the same components share one stiffness matrix.
  void read_supports(const std::optional<Control::Request>& request) {
    enforced_.clear();
    for (const auto& [id, grid] : bulk_.grids) {
      hold(*grid, id, grids_.permanent_supports(*grid), 0);
    }
    if (request) {
      for (const Card* card : selected(bulk_.supports, bulk_.support_unions, *request, "SPC")) {
        read_support_card(*card);
      }
    }
    std::vector<Enforced::key_type> held;
    for (const auto& entry : enforced_) {
      held.push_back(entry.first);
    }
    const auto [known, is_new] = support_sets_.emplace(held, support_sets_.size());
    load_case_.supports = known->second;
    if (is_new) {
      std::vector<Structure::AtNode>& supports = structure_.support_sets.emplace_back();
      for (const auto& [grid, axis] : held) {
        supports.push_back(along(grid, axis, 1));
      }
    }
  }

  Structure::AtNode along(int grid, std::size_t axis, double size) {
    const Card& card = *bulk_.grids.at(grid);
    return {grids_.node(card, grid), size * grids_.component_axes(card, grid)[axis]};
  }

  void settle(int grid, std::size_t axis, double value) {
    load_case_.settlements.push_back(along(grid, axis, value));
  }

  void read_loads(const Control::Request& request) {
    const auto sum = bulk_.load_sums.find(request.id);
    if (sum == bulk_.load_sums.end() || bulk_.loads.contains(request.id)) {
      for (const Card* card : selected(bulk_.loads, {}, request, "load")) {
        if (sum != bulk_.load_sums.end() && card->name != "SPCD") {
          card->refuse("a LOAD card has the same set number");
        }
        apply(*card, 1);
      }
    }
    if (sum != bulk_.load_sums.end()) {
      const Card& card = *sum->second;
      for (std::size_t field = 2; field < card.fields.size(); field += 2) {
        if (card.blank(field) && card.blank(field + 1)) {
          continue;
        }
        const Control::Request part{card.integer(field + 1), card.where};
        for (const Card* load : selected(bulk_.loads, {}, part, "FORCE, GRAV or SPCD")) {
          apply(*load, card.real(1) * card.real(field));
        }
      }
    }
  }

  void apply(const Card& card, double scale) {
    use(card);
    if (card.name.starts_with("FORCE")) {
      load_case_.forces.push_back({grids_.node(card, card.integer(1)), scale * force(card)});
    } else if (card.name == "GRAV") {
      const Frame& frame = grids_.frame(card, card.integer(1, 0));
      if (frame.kind != 'R') {
        card.refuse("its coordinate system must be rectangular");
      }
      load_case_.gravity = load_case_.gravity + scale * bulk_.mass_factor * card.real(2) *
                                                    frame.vector_at({}, read_vector(card, 3));
    } else if (card.name == "SPCD") {
      move_supports(card, scale);
    } else {
      card.refuse("this load is not supported; FORCE, FORCE1, FORCE2, GRAV and SPCD are");
    }
  }

  Vector force(const Card& card) {
    if (card.name == "FORCE") {
      const Vector at = grids_.position(card, card.integer(1));
      return card.real(3, 0) *
             grids_.frame(card, card.integer(2, 0)).vector_at(at, read_vector(card, 4));
    }
    const auto between = [&](std::size_t field) {
      return grids_.position(card, card.integer(field + 1)) -
             grids_.position(card, card.integer(field));
    };
    const Vector direction = card.name == "FORCE1" ? between(3) : cross(between(3), between(5));
    if (norm(direction) == 0) {
      card.refuse("its grids give no direction");
    }
    return card.real(2) * normalized(direction);
  }

  /// An SPCD replaces the value of the SPC card.
  void move_supports(const Card& card, double scale) {
    for (std::size_t field = 1; field < 7 && card.integer(field, 0) != 0; field += 3) {
      const int grid = card.integer(field);
      for (const std::size_t axis : components(card, field + 1)) {
        if (!enforced_.contains({grid, axis})) {
          card.refuse(fmt::format("no SPC holds component {} of grid {} in subcase {}", axis + 1,
                                  grid, load_case_.name));
        }
        moved_[{grid, axis}] += scale * card.real(field + 2, 0);
      }
    }
  }

  void weigh_point_masses() {
    if (norm(load_case_.gravity) == 0) {
      return;
    }
    for (const Card* mass : bulk_.point_masses) {
      use(*mass);
      if (mass->name != "CONM2") {
        mass->refuse("under gravity, only CONM2 is supported as a point mass");
      }
      const std::size_t node = grids_.node(*mass, mass->integer(1));
      const Vector at = mass->integer(2, 0) == -1 ? structure_.nodes[node].position : Vector{};
      if (norm(read_vector(*mass, 4) - at) > 1e-6 * norm(at)) {
        mass->refuse("under gravity, its offset gives a moment, which a truss cannot carry");
      }
      load_case_.forces.push_back({node, mass->real(3, 0) * load_case_.gravity});
    }
  }

  Structure& structure_;
  Bulk& bulk_;
  Grids& grids_;
  std::map<std::vector<Enforced::key_type>, std::size_t> support_sets_;
  std::set<const Card*> used_;
  Expansion expansion_;

  Structure::LoadCase load_case_;
  Enforced enforced_;
  Enforced moved_;
};

}  // namespace

void read_subcases(StaticsDeck& statics, Grids& grids, Faults& faults) {
  SubcaseReader reader(statics, grids);
  for (const Control::Subcase& subcase : statics.control.subcases) {
    faults.attempt([&] { reader.add(subcase); });
  }
  reader.pass_over_the_rest();
}

}  // namespace corbel::subsystems::detail
