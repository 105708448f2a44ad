#include "nastran/statics_deck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <numbers>

namespace corbel::subsystems::detail {
namespace {

constexpr const char* beyond_truss = "a truss cannot have this, but type = \"structure\" can";

[[noreturn]] void refuse_in_truss(const Card& card) { card.refuse(beyond_truss); }

void refuse_all_but_rods(const DeckFile& file) {
  for (const Numbered* cards : {&file.bulk.bars, &file.bulk.surfaces, &file.bulk.springs}) {
    if (!cards->empty()) {
      refuse_in_truss(*cards->begin()->second);
    }
  }
  for (const Card* load : file.subcases.applied) {
    if (!is_among(load->name, "FORCE FORCE1 FORCE2 GRAV SPCD DAREA")) {
      refuse_in_truss(*load);
    }
  }
  for (const Control::Subcase& subcase : file.control.subcases) {
    if (subcase.analysis != Control::Analysis::statics || subcase.relations ||
        subcase.temperature) {
      throw InputError(subcase.where,
                       fmt::format("subcase {} has modes, a SUBCOM, an MPC or a temperature: {}",
                                   subcase.number, beyond_truss));
    }
  }
}

std::vector<Structure::AtNode> at_joints(const std::vector<fem::NodalLoad>& loads,
                                         const Location& where) {
  std::vector<Structure::AtNode> vectors;
  for (const fem::NodalLoad& load : loads) {
    const auto [x, y, z, about_x, about_y, about_z] = load.values;
    if (about_x != 0 || about_y != 0 || about_z != 0) {
      throw InputError(where, std::string("a moment or a rotation is applied: ") + beyond_truss);
    }
    vectors.push_back({static_cast<std::size_t>(load.node), {x, y, z}});
  }
  return vectors;
}

void weigh_point_masses(const StaticsDeck& statics, const Grids& grids,
                        Structure::LoadCase& loads) {
  for (const Card* mass : statics.bulk.point_masses) {
    if (mass->name != "CONM2") {
      refuse_in_truss(*mass);
    }
    const std::size_t node = grids.node(*mass, mass->integer(1));
    const Vector at = mass->integer(2, 0) == -1 ? statics.structure.nodes[node].position : Vector{};
    if (norm(read_vector(*mass, 4) - at) > 1e-6 * norm(at)) {
      mass->refuse("under gravity, its offset gives a moment, which a truss cannot carry");
    }
    loads.forces.push_back({node, mass->real(3, 0) * loads.gravity});
  }
}

void add_load_cases(StaticsDeck& statics, const Grids& grids) {
  Structure& structure = statics.structure;
  for (const fem::Restraints& restraints : statics.file->subcases.restraints) {
    std::vector<Structure::AtNode>& supports = structure.support_sets.emplace_back();
    for (const fem::Support& support : restraints.supports) {
      if (!support.rotation) {
        supports.push_back({static_cast<std::size_t>(support.node), support.direction});
      }
    }
  }
  for (const Subcases::Statics& subcase : statics.file->subcases.statics) {
    const Location& where = statics.control.subcases[subcase.subcase].where;
    Structure::LoadCase& loads = structure.cases.emplace_back(Structure::LoadCase{
        subcase.loads.name, static_cast<std::size_t>(subcase.loads.restraints),
        at_joints(subcase.loads.forces, where), at_joints(subcase.loads.settlements, where)});
    for (const fem::Load& gravity : subcase.loads.body_loads) {
      loads.gravity = loads.gravity + gravity.factor * gravity.vector<double>(0).entries;
    }
    if (norm(loads.gravity) > 0) {
      weigh_point_masses(statics, grids, loads);
    }
  }
}

/// Any one of E, G and ν follows from the other two.
double read_modulus(const Card& material) {
  if (material.name != "MAT1") {
    material.refuse("a rod's material must be a MAT1");
  }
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
        referred(statics_.bulk.properties_of(kind), rod, rod.integer(1, rod.integer(0)), kind);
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
std::pair<std::vector<int>, std::size_t> tied_grids(const Card& link, const Bulk& bulk) {
  if (link.name == "RBE2") {
    return {rigid_body_grids(link, bulk), link.translations(2).size()};
  }
  if (link.name != "RBAR") {
    refuse_in_truss(link);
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
      const auto [others, translations] = tied_grids(*link, statics.bulk);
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

StaticsDeck::StaticsDeck(std::shared_ptr<const DeckFile> its_file) : file(std::move(its_file)) {
  refuse_all_but_rods(*file);
  Faults faults;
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
  add_load_cases(*this, grids);
}

std::vector<Diagnostic> StaticsDeck::notes() const {
  std::set<std::string> idle;
  if (std::ranges::none_of(structure.cases,
                           [](const auto& loads) { return norm(loads.gravity) > 0; })) {
    for (const Card* mass : bulk.point_masses) {
      idle.insert(mass->name);
    }
  }
  return file->notes(idle);
}

}  // namespace corbel::subsystems::detail
