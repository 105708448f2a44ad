// CELAS1, CELAS2, CBUSH, CMASS1, CMASS2, CONM1 and CONM2.

#include "fem/elements/connector.hpp"
#include "nastran/deck_mesh.hpp"

namespace corbel::subsystems::detail {
namespace {

using Rotation = fem::Matrix<double, 3, 3>;

/// Components along the axes, by those in the basic frame.
Rotation rotation_to(const std::array<Vector, 3>& axes) {
  Rotation matrix;
  for (int k = 0; k < 9; ++k) {
    matrix[k] = axes[k / 3][k % 3];
  }
  return matrix;
}

class ScalarMesher {
 public:
  explicit ScalarMesher(DeckMesher& mesher) : mesher_(mesher) {
    mesher.mesh.sets.insert(mesher.mesh.sets.end(), {connectors_, masses_});
  }

  void add(const Card& card) {
    if (card.name == "CBUSH") {
      add_bush(card);
    } else if (card.name.starts_with("CONM")) {
      add_body(card);
    } else {
      add_scalar(card);
    }
  }

 private:
  void add_connector(const Card& card, const Card& property, int id, std::array<int, 2> grids,
                     const fem::Connector& connector, const std::vector<Value>& values) {
    if (grids[0] == 0 && grids[1] == 0) {
      card.refuse("it names no grid");
    }
    const auto [known, is_new] = groups_.try_emplace({&property, id});
    if (is_new) {
      known->second = mesher_.add_group(
          {.card = &property, .name = property.name + " " + std::to_string(id)}, values);
    }
    const auto node = [&](int end) {
      return mesher_.node(card, grids[end] != 0 ? grids[end] : grids[1 - end]);
    };
    const fem::Index index = connectors_->add(
        {node(0), node(1)}, mesher_.parts.groups[known->second].first_property, connector);
    mesher_.add_element({&card, ElementKind::connector, index, known->second});
  }

  /// A spring or a mass on the first component minus the second. Grid 0 is the ground.
  void add_scalar(const Card& card) {
    const bool is_spring = card.name.starts_with("CELAS");
    const bool is_own = card.name.back() == '2';
    const int id = is_own ? card.integer(0) : card.integer(1, card.integer(0));
    const Card& property =
        is_own ? card : mesher_.property(card, id, is_spring ? "PELAS" : "PMASS");
    std::vector<Value> values(fem::Connector::shape.properties);
    values[is_spring ? 0 : fem::Connector::scalar_mass] =
        mesher_.fields(property, is_own ? 1 : first_field_of(property, id) + 1, 0.0);
    fem::Connector connector;
    const std::array grids{card.integer(2, 0), card.integer(4, 0)};
    for (int end = 0; end < 2; ++end) {
      if (grids[end] != 0) {
        const auto axes = mesher_.grids.component_axes(card, grids[end]);
        const auto component = static_cast<int>(card.component(3 + 2 * end));
        connector.stretches.add_block(
            0, 6 * end + component / 3 * 3,
            fem::Matrix<double, 1, 3>{(1.0 - 2 * end) * axes[component % 3]});
      }
    }
    add_connector(card, property, id, grids, connector, values);
    if (!is_spring) {
      // Its mass as a rigid body, in the mean of the three directions.
      DeckParts& parts = mesher_.parts;
      Vector moved{};
      for (int k = 0; k < 3; ++k) {
        moved[k] = connector.stretches(0, k) + connector.stretches(0, 6 + k);
      }
      parts.elements.back().measure = dot(moved, moved) / 3;
      parts.groups[parts.elements.back().group].mass = values[fem::Connector::scalar_mass];
    }
  }

  /// Each line of a PBUSH begins with a flag. Damping and recovery change no result here.
  std::vector<Value> bush_values(const Card& property) {
    std::vector<Value> values(fem::Connector::shape.properties);
    for (std::size_t flag = 1; flag < property.fields.size(); flag += 8) {
      for (std::size_t k = 0; k < 6 && property.text(flag) == "K"; ++k) {
        values[k] = mesher_.fields(property, flag + 1 + k, 0.0);
      }
      if (!property.blank(flag) && !is_among(property.text(flag), "K B GE RCV") &&
          property.real(flag + 1, 0) != 0) {
        property.refuse("its line '" + std::string(property.text(flag)) + "' is not supported");
      }
    }
    return values;
  }

  /// The springs sit at a point on rigid links from both grids.
  void add_bush(const Card& card) {
    enum Field : std::size_t { orientation = 4, system = 7, place, offset_system, offset };
    const int id = card.integer(1, card.integer(0));
    const Card& property = mesher_.property(card, id, "PBUSH");
    const std::array grids{card.integer(2), card.integer(3, 0)};
    const Vector a = mesher_.fixed_position(card, grids[0]);
    const Vector span = grids[1] != 0 ? mesher_.fixed_position(card, grids[1]) - a : Vector{};
    const std::vector<Value> values = bush_values(property);
    std::array<Vector, 3> axes{};
    if (!card.blank(system)) {
      axes = mesher_.grids.frame(card, card.integer(system)).axes_at(a);
    } else if (norm(span) == 0) {
      card.refuse("with no length it needs a coordinate system (CID)");
    } else {
      const Vector guide = card.names_grid(orientation)
                               ? mesher_.fixed_position(card, card.integer(orientation)) - a
                               : combined(mesher_.grids.component_axes(card, grids[0]),
                                          read_vector(card, orientation));
      const bool is_oriented = norm(cross(span, guide)) > 0;
      if (!is_oriented &&
          !(values[1].is(0) && values[2].is(0) && values[4].is(0) && values[5].is(0))) {
        card.refuse("springs across it need an orientation");
      }
      axes = is_oriented ? axes_along(span, guide) : std::array<Vector, 3>{normalized(span)};
    }
    const Vector arm = card.integer(offset_system, -1) < 0
                           ? card.real(place, 0.5) * span
                           : mesher_.grids.frame(card, card.integer(offset_system))
                                 .vector_at(a, read_vector(card, offset));
    fem::Connector connector;
    for (int end = 0; end < (grids[1] != 0 ? 2 : 1); ++end) {
      const Rotation turn = (2.0 * end - 1) * rotation_to(axes);
      connector.stretches.add_block(0, 6 * end,
                                    turn * fem::rigid_link(fem::Vector3<double>{arm - end * span}));
      connector.stretches.add_block(3, 6 * end + 3, turn);
    }
    add_connector(card, property, id, grids, connector, values);
  }

  /// Both cards give a lower triangle, row by row. In system -1, a CONM2 has its place for an
  /// offset.
  void add_body(const Card& card) {
    const int grid = card.integer(1);
    const Vector at = mesher_.grids.position(card, grid);
    const int system = card.integer(2, 0);
    const auto axes = mesher_.grids.frame(card, std::max(system, 0)).axes_at(at);
    const bool is_general = card.name == "CONM1";
    fem::Matrix<double, 6, 6> given;
    for (int i = is_general ? 0 : 3, field = is_general ? 3 : 8; i < 6; ++i) {
      for (int j = is_general ? 0 : 3; j <= i; ++j) {
        given(i, j) = given(j, i) = (is_general || i == j ? 1 : -1) * card.real(field++, 0);
      }
    }
    fem::Matrix<double, 6, 6> turn;
    turn.add_block(0, 0, rotation_to(axes));
    turn.add_block(3, 3, rotation_to(axes));
    const Vector offset = is_general ? Vector{} : combined(axes, read_vector(card, 4));
    const Value mass = is_general ? 0 : mesher_.fields(card, 3, 0.0);
    const std::size_t group =
        mesher_.add_group({.card = &card,
                           .name = card.name + " " + std::to_string(card.integer(0)),
                           .mass = mass + (given(0, 0) + given(1, 1) + given(2, 2)) / 3},
                          {mass});
    const fem::Index index =
        masses_->add({mesher_.node(card, grid)}, mesher_.parts.groups[group].first_property,
                     {system < 0 ? offset - at : offset, congruent(turn, given)});
    mesher_.add_element({&card, ElementKind::rigid_mass, index, group});
  }

  DeckMesher& mesher_;
  std::shared_ptr<fem::Elements<fem::Connector>> connectors_ =
      std::make_shared<fem::Elements<fem::Connector>>();
  std::shared_ptr<fem::Elements<fem::RigidMass>> masses_ =
      std::make_shared<fem::Elements<fem::RigidMass>>();
  std::map<std::pair<const Card*, int>, std::size_t> groups_;
};

}  // namespace

void add_scalar_elements(DeckMesher& mesher) {
  ScalarMesher scalars(mesher);
  for (const auto& entry : mesher.bulk.springs) {
    mesher.faults.attempt([&] { scalars.add(*entry.second); });
  }
  for (const Card* card : mesher.bulk.point_masses) {
    mesher.faults.attempt([&] { scalars.add(*card); });
  }
}

}  // namespace corbel::subsystems::detail
