// CQUAD4, CTRIA3, CQUADR, CTRIAR and CSHEAR.

#include <numbers>

#include "fem/elements/facet.hpp"
#include "fem/elements/shear_panel.hpp"
#include "nastran/deck_mesh.hpp"

namespace corbel::subsystems::detail {
namespace {

template <int Nodes>
struct Corners {
  std::array<fem::Index, Nodes> nodes{};
  std::array<fem::Vector3<double>, Nodes> points{};
  Value area{};

  Corners(DeckMesher& mesher, const Card& card) {
    bool moves = false;
    for (std::size_t k = 0; k < Nodes; ++k) {
      nodes[k] = mesher.node(card, card.integer(2 + k));
      for (int axis = 0; axis < 3; ++axis) {
        const fem::Quantity& coordinate = mesher.mesh.nodes[nodes[k]].position[axis];
        points[k][axis] = coordinate.value;
        moves = moves || coordinate.varies();
      }
    }
    const fem::Facet<double, Nodes> facet({}, points);
    for (int k = 0; k < Nodes; ++k) {
      if (!(cross(facet.edge(k), facet.edge((k + 1) % Nodes)) > 1e-10 * facet.area)) {
        card.refuse("its grids must go round a convex shape that has an area");
      }
    }
    const auto at = [&](std::size_t k) { return mesher.position(card, card.integer(2 + k)); };
    area = moves ? 0.5 * norm(cross(at(2) - at(0), at(Nodes == 4 ? 3 : 2) - at(1))) : facet.area;
  }
};

class SurfaceMesher {
 public:
  explicit SurfaceMesher(DeckMesher& mesher) : mesher_(mesher) {
    mesher.mesh.sets.insert(mesher.mesh.sets.end(), {triangles_, quadrilaterals_, shear_panels_});
  }

  void add(const Card& card) {
    if (card.name == "CSHEAR") {
      add_shear_panel(card);
    } else if (card.name.starts_with("CTRIA")) {
      add_shell<3>(card, *triangles_, ElementKind::triangle);
    } else {
      add_shell<4>(card, *quadrilaterals_, ElementKind::quadrilateral);
    }
  }

 private:
  /// The mean of those at the corners.
  static OwnThickness own_thickness(const Card& card, std::size_t corners) {
    constexpr std::size_t is_relative = 9;
    double given = 0;
    double blanks = 0;
    for (std::size_t field = is_relative + 1; field <= is_relative + corners; ++field) {
      given += card.real(field, 0);
      blanks += card.real(field, 0) == 0 ? 1 : 0;
    }
    const auto count = static_cast<double>(corners);
    return card.integer(is_relative, 0) == 1 ? OwnThickness{0, (given + blanks) / count}
                                             : OwnThickness{given / count, blanks / count};
  }

  std::size_t shell_group(const Card& card, const Card& property, OwnThickness own) {
    if (const auto known = groups_.find({&property, own}); known != groups_.end()) {
      return known->second;
    }
    const auto panel = mesher_.panels.find(&property);
    if (own != OwnThickness{} && (property.name != "PSHELL" || panel != mesher_.panels.end())) {
      card.refuse("a thickness of its own goes only with a PSHELL that is not a panel");
    }
    const ShellSection section = panel != mesher_.panels.end()
                                     ? panel->second.section
                                     : shell_section(mesher_.bulk, mesher_.fields, property, own);
    return groups_[{&property, own}] =
               mesher_.add_group({.card = &property,
                                  .name = std::to_string(property.integer(0)),
                                  .section = section,
                                  .mass = section.mass_per_area,
                                  .volume = section.thickness},
                                 section.properties());
  }

  /// A real number is an angle from the first edge, and a whole one a system whose x is projected.
  template <int Nodes>
  void orient(const Card& card, const Card& property, const Corners<Nodes>& corners,
              fem::ShellLayout& layout) {
    constexpr std::size_t field = 2 + Nodes;
    if (const auto panel = mesher_.panels.find(&property); panel != mesher_.panels.end()) {
      layout.axis = panel->second.axis;
    } else if (card.is_whole(field)) {
      Vector centre{};
      for (const auto& point : corners.points) {
        centre = centre + (1.0 / Nodes) * point.entries;
      }
      const Vector axis = mesher_.grids.frame(card, card.integer(field)).axes_at(centre)[0];
      const auto normal = fem::Facet<double, Nodes>({}, corners.points).axes[2];
      // A system that gives no direction is harmless to an isotropic material.
      const bool is_plain = property.name == "PSHELL" &&
                            mesher_.bulk.materials.contains(property.integer(1, 0)) &&
                            mesher_.bulk.materials.at(property.integer(1))->name == "MAT1";
      layout.axis = is_plain && norm(cross(axis, normal.entries)) < 1e-6 ? Vector{} : axis;
    } else {
      layout.angle = card.real(field, 0) * std::numbers::pi / 180;
    }
    if (layout.axis != Vector{} &&
        norm(cross(normalized(layout.axis),
                   fem::Facet<double, Nodes>({}, corners.points).axes[2].entries)) < 1e-6) {
      card.refuse("the direction of its material is normal to it");
    }
  }

  template <int Nodes>
  void add_shell(const Card& card, fem::Elements<fem::Shell<Nodes>>& set, ElementKind kind) {
    const Card& property =
        mesher_.property(card, card.integer(1, card.integer(0)), "PSHELL PCOMP PCOMPG");
    const std::size_t group = shell_group(card, property, own_thickness(card, Nodes));
    const DeckParts::Group& shared = mesher_.parts.groups[group];
    const auto& section = std::get<ShellSection>(shared.section);
    const Corners<Nodes> corners(mesher_, card);
    fem::ShellLayout layout{.offset = card.real(3 + Nodes, 0),
                            .bends = section.bends(),
                            .shear_flexible = section.is_shear_flexible(),
                            .drilling = mesher_.bulk.drilling};
    orient(card, property, corners, layout);
    // A quadrilateral's own x bisects its diagonals.
    const fem::Facet<double, Nodes> facet(layout, corners.points);
    const auto unit = [&](int from, int to) {
      const auto line = facet.corners[to] - facet.corners[from];
      return (1 / std::hypot(line[0], line[1])) * line;
    };
    const auto x = Nodes == 3 ? unit(0, 1) : unit(0, 2) + unit(Nodes - 1, 1);
    mesher_.add_element({&card, kind, set.add(corners.nodes, shared.first_property, {layout}),
                         group, corners.area, -std::atan2(x[1], x[0])});
  }

  void add_shear_panel(const Card& card) {
    const Card& property = mesher_.property(card, card.integer(1, card.integer(0)), "PSHEAR");
    const IsotropicMaterial material =
        isotropic_material(mesher_.bulk, mesher_.fields, property, 1);
    if (!groups_.contains({&property, {}})) {
      if (property.real(4, 0) != 0 || property.real(5, 0) != 0) {
        property.refuse("stiffness along the edges (F1, F2) is not supported; add rods for it");
      }
      const Value thickness = mesher_.fields(property, 2);
      const Value mass = material.density * thickness + mesher_.fields(property, 3, 0.0);
      groups_[{&property, {}}] = mesher_.add_group({.card = &property,
                                                    .name = std::to_string(property.integer(0)),
                                                    .mass = mass,
                                                    .volume = thickness},
                                                   {material.shear_modulus * thickness, mass});
    }
    const std::size_t group = groups_.at({&property, {}});
    const Corners<4> corners(mesher_, card);
    const fem::Index index = shear_panels_->add(
        corners.nodes, mesher_.parts.groups[group].first_property, {material.poisson.number});
    mesher_.add_element({&card, ElementKind::shear_panel, index, group, corners.area});
  }

  template <class Kernel>
  using Set = std::shared_ptr<fem::Elements<Kernel>>;

  DeckMesher& mesher_;
  Set<fem::Shell<3>> triangles_ = std::make_shared<fem::Elements<fem::Shell<3>>>();
  Set<fem::Shell<4>> quadrilaterals_ = std::make_shared<fem::Elements<fem::Shell<4>>>();
  Set<fem::ShearPanel> shear_panels_ = std::make_shared<fem::Elements<fem::ShearPanel>>();
  std::map<std::pair<const Card*, OwnThickness>, std::size_t> groups_;
};

}  // namespace

void add_surface_elements(DeckMesher& mesher) {
  SurfaceMesher surfaces(mesher);
  for (const auto& entry : mesher.bulk.surfaces) {
    mesher.faults.attempt([&] { surfaces.add(*entry.second); });
  }
}

}  // namespace corbel::subsystems::detail
