#include "nastran/statics_deck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <numbers>

namespace corbel::subsystems::detail {
namespace {

/// Any one of E, G and ν follows from the other two.
double read_modulus(const Card& material) {
  const bool derived = material.blank(1) && !material.blank(2) && !material.blank(3);
  const double modulus =
      derived ? 2 * (1 + material.real(3)) * material.real(2) : material.real(1, 0);
  if (modulus <= 0) {
    material.refuse("rods need a positive modulus E");
  }
  return modulus;
}

void check_size(const RodSize& size) {
  const Card& card = *size.card;
  const double first = card.real(size.field());
  if (first <= 0 || !(size.area() > 0)) {
    card.refuse("the area must be positive");
  }
  if (size.has_wall() && 2 * card.real(3) > first) {
    card.refuse("the wall is thicker than the tube's radius");
  }
  if (size.is_tube() && card.real(5, 0) != 0 && card.real(5) != first) {
    card.refuse("tapered tubes are not supported");
  }
}

class RodReader {
 public:
  RodReader(StaticsDeck& statics, const Grids& grids) : statics_(statics), grids_(grids) {}

  void add(const Card& rod) {
    const bool own_size = rod.name == "CONROD";
    const std::size_t ends = own_size ? 1 : 2;
    const Structure::Member member{
        std::to_string(rod.integer(0)),
        {grids_.node(rod, rod.integer(ends)), grids_.node(rod, rod.integer(ends + 1))},
        group(own_size ? rod : property(rod))};
    statics_.structure.check_length(member, rod.where);
    statics_.structure.members.push_back(member);
  }

 private:
  [[nodiscard]] const Card& property(const Card& rod) const {
    const std::string kind = rod.name == "CROD" ? "PROD" : "PTUBE";
    const Card& card =
        referred(statics_.bulk.properties, rod, rod.integer(1, rod.integer(0)), kind);
    if (card.name != kind) {
      rod.refuse(fmt::format("its property must be a {}, but is a {}", kind, card.name));
    }
    return card;
  }

  std::size_t group(const Card& card) {
    if (const auto known = groups_.find(&card); known != groups_.end()) {
      return known->second;
    }
    const RodSize size{&card};
    check_size(size);
    const bool own_size = card.name == "CONROD";
    const std::size_t added_mass = size.field() + (size.is_tube() ? 2 : 3);
    statics_.structure.groups.push_back(
        {(own_size ? "conrod " : "") + std::to_string(card.integer(0)),
         material(card, card.integer(size.field() - 1)), card.real(added_mass, 0)});
    statics_.sizes.push_back(size);
    return groups_[&card] = statics_.sizes.size() - 1;
  }

  std::size_t material(const Card& from, int id) {
    if (const auto known = materials_.find(id); known != materials_.end()) {
      return known->second;
    }
    const Card& card = referred(statics_.bulk.materials, from, id, "MAT1");
    statics_.moduli.push_back(read_modulus(card));
    statics_.densities.push_back(card.real(4, 0));
    statics_.structure.materials = statics_.moduli.size();
    return materials_[id] = statics_.moduli.size() - 1;
  }

  StaticsDeck& statics_;
  const Grids& grids_;
  std::map<const Card*, std::size_t> groups_;
  std::map<int, std::size_t> materials_;
};

/// The grids that a rigid element ties to its first, and how many translations it ties.
std::pair<std::vector<int>, std::size_t> tied_grids(const Card& link) {
  if (link.name == "RBE2") {
    // A real number after the grids is a coefficient of thermal expansion.
    Card grids = link;
    std::erase_if(grids.fields,
                  [](const std::string& f) { return f.find('.') != std::string::npos; });
    return {number_list(grids, 3, {}), link.translations(2).size()};
  }
  // With no dependent components named, they are all those that are not independent.
  const bool named = link.integer(5, 0) != 0 || link.integer(6, 0) != 0;
  return {{link.integer(2)}, named ? link.translations(5).size() + link.translations(6).size() : 3};
}

/// Coincident grids that a rigid element ties become one joint.
void tie_joints(StaticsDeck& statics, const Grids& grids, Faults& faults) {
  std::vector<Structure::Node>& nodes = statics.structure.nodes;
  double longest = 0;
  for (const Structure::Member& member : statics.structure.members) {
    longest = std::max(longest, norm(statics.structure.span(member)));
  }
  boost::disjoint_sets_with_storage<> joints(nodes.size());
  for (const Card* link : statics.bulk.rigid_links) {
    faults.attempt([&] {
      const auto [others, translations] = tied_grids(*link);
      const std::size_t first = grids.node(*link, link->integer(1));
      for (const int grid : others) {
        const std::size_t other = grids.node(*link, grid);
        if (norm(nodes[other].position - nodes[first].position) > 1e-6 * longest) {
          link->refuse("rigid elements are supported only between coincident grids");
        }
        if (translations == 3) {
          joints.union_set(first, other);
        } else if (translations != 0) {
          link->refuse("it must tie all three translations");
        }
      }
    });
  }
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    nodes[node].joint = joints.find_set(node);
  }
}

}  // namespace

double RodSize::area() const {
  const double first = card->real(field());
  if (!is_tube()) {
    return first;
  }
  const double wall = has_wall() ? card->real(field() + 1) : first / 2;
  return std::numbers::pi * wall * (first - wall);
}

StaticsDeck::StaticsDeck(const std::filesystem::path& file, Use use) : deck(read_deck(file)) {
  Faults faults;
  control = read_control(deck, faults);
  control.sizing = control.sizing && use == Use::as_written;
  bulk = sort_cards(deck, control, faults);
  faults.throw_if_any();

  structure.where = deck.where();
  Grids grids(bulk);
  for (const auto& [id, card] : bulk.grids) {
    structure.nodes.push_back({std::to_string(id), grids.position(*card, id)});
  }
  RodReader rods(*this, grids);
  for (const auto& rod : bulk.rods) {
    faults.attempt([&] { rods.add(*rod.second); });
  }
  tie_joints(*this, grids, faults);
  faults.throw_if_any();
  structure.check_size(control.subcases.size());
  read_subcases(*this, grids, faults);
  faults.throw_if_any();
}

std::vector<Diagnostic> StaticsDeck::notes() const {
  const std::vector<std::string> names(bulk.passed_over.begin(), bulk.passed_over.end());
  if (names.empty()) {
    return {};
  }
  return {{deck.where(), "passed over, as they change nothing: " + listed(names, names.size())}};
}

}  // namespace corbel::subsystems::detail
