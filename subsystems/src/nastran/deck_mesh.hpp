#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "fem/analysis/mode_search.hpp"
#include "nastran/deck_file.hpp"
#include "nastran/line_properties.hpp"
#include "nastran/shell_properties.hpp"

namespace corbel::subsystems::detail {

/// The mesh's sets of elements, in its order.
enum class ElementKind { bar, triangle, quadrilateral, shear_panel, connector, rigid_mass };

/// A shell's section that replaces its property card's, and the direction of its axis 1.
struct GivenPanel {
  ShellSection section{};
  Vector axis{};
};

/// What a deck's cards have become in its finite-element mesh.
struct DeckParts {
  /// The elements that share a property, and their own thickness if they have one.
  struct Group {
    /// The property card, or an element that is its own.
    const Card* card = nullptr;
    std::string name{};
    std::variant<std::monostate, LineSection, ShellSection> section{};
    fem::Index first_property = 0;
    /// For each unit of the elements' length or area, or for each element.
    Value mass{};
    Value volume{};
    std::vector<std::size_t> elements{};
  };
  struct Element {
    const Card* card = nullptr;
    ElementKind kind = ElementKind::bar;
    fem::Index index = 0;
    std::size_t group = 0;
    /// The length or the area, or else 1.
    Value measure{1};
    /// A shell's: from the element's own x to the material's axis 1.
    double material_angle = 0;
  };
  /// A subcase of vibration or of buckling.
  struct Modes {
    std::size_t subcase = 0;
    /// Its count is that of the modes among the outputs.
    fem::Spectrum spectrum{};
    fem::ModeRange range{};
  };

  std::vector<Group> groups{};
  /// By id, which masses number apart.
  std::vector<Element> elements{};
  std::map<int, std::size_t> element_of{};
  /// The subcase of each of the mesh's result cases.
  std::vector<std::size_t> result_subcases{};
  std::vector<Modes> modes{};
  /// Without and with the point masses, and the volume.
  Value mass{};
  Value total_mass{};
  Value volume{};

  /// The result case of a subcase, if it has one.
  [[nodiscard]] std::optional<fem::Index> case_of(std::size_t subcase) const;
};

/// The work in hand while a mesh is built.
struct DeckMesher {
  DeckMesher(const DeckFile& its_file, DesignedFields& its_fields);

  /// A constant, or a new input.
  fem::Quantity quantity(const Value& value);
  fem::Index node(const Card& from, int grid) const {
    return static_cast<fem::Index>(grids.node(from, grid));
  }
  /// Where the design has put it.
  ValueVector position(const Card& from, int grid);
  /// For what is built from constant coordinates.
  Vector fixed_position(const Card& from, int grid);
  /// The property that a field names, which must be of one of these kinds.
  const Card& property(const Card& element, int id, std::string_view kinds) const;
  /// Gives its position.
  std::size_t add_group(DeckParts::Group group, const std::vector<Value>& properties);
  void add_element(DeckParts::Element element);

  const DeckFile& file;
  const Bulk& bulk;
  DesignedFields& fields;
  Grids grids;
  std::map<const Card*, GivenPanel> panels{};
  Faults faults{};

  fem::Mesh mesh{};
  /// The formulas of the mesh's inputs.
  std::vector<Expression> inputs{};
  DeckParts parts{};
};

/// Fills the mesh and its parts, but for the spectra among the outputs. Throws InputError with
/// every fault found.
void build_mesh(DeckMesher& mesher);

// Its steps, each in a file of its own. The first three add their sets in the order of
// `ElementKind`.
void add_line_elements(DeckMesher& mesher);
void add_surface_elements(DeckMesher& mesher);
void add_scalar_elements(DeckMesher& mesher);
std::vector<fem::Constraint> rigid_constraints(DeckMesher& mesher);
void add_element_loads(DeckMesher& mesher, const Subcases::Statics& subcase, fem::LoadCase& loads);
void add_thermal_loads(DeckMesher& mesher, const Control::Subcase& subcase, fem::LoadCase& loads);

}  // namespace corbel::subsystems::detail
