#pragma once

#include <memory>
#include <string>
#include <vector>

#include "corbel/subsystems/truss.hpp"
#include "structure/structure.hpp"

namespace corbel::subsystems::detail {

struct StaticsDeck;
struct DeckSizing;

/// Attached to the model for each truss, so that a result can be read in the truss's terms.
struct TrussRecord {
  /// A list of the truss's constraints, and the entry of `stress` that each one limits.
  struct StressLimit {
    std::string name{};
    std::vector<std::size_t> entries{};
  };

  std::string path{};
  std::shared_ptr<const Structure> structure{};
  std::vector<StressLimit> stress_limits{};
  /// Whether `area` is a list of variables, and not an output.
  bool owns_areas = false;
  /// For a truss that came from a deck, and for one that the deck alone describes.
  std::shared_ptr<const StaticsDeck> deck{};
  std::shared_ptr<const DeckSizing> sizing{};
};

std::vector<const TrussRecord*> truss_records(const Model& model);

/// One of each for every material of the structure.
struct Materials {
  std::vector<Expression> moduli{};
  std::vector<Expression> densities{};
};

/// Declares the outputs `stress`, `displacement` and `mass` of a truss with these areas.
struct AnalysedTruss {
  TrussOutputs outputs;
  /// For each entry of `displacement`, whether the design can change it.
  std::vector<bool> movable;
};
AnalysedTruss declare_analysis(Subsystem& subsystem,
                               const std::shared_ptr<const Structure>& structure,
                               const Expression& area, const Materials& materials);

/// Declares a truss that owns its areas, with its limits and sections. If the structure came from
/// a deck, that gives the start areas and the materials where the design does not.
TrussOutputs declare_truss(Subsystem& subsystem, Structure structure, const TrussDesign& design,
                           const std::shared_ptr<const StaticsDeck>& deck = {});

/// Resolves the names of a layout. Throws InputError with every fault found.
Structure resolve(const TrussLayout& layout, const Location& where);

/// The axes, from 0, that text such as "xz" names. Throws InputError for any other letter.
std::vector<std::size_t> parse_axes(const std::string& text, const Location& where);

/// The name under which a section finds its members' modulus.
inline constexpr const char* section_modulus = "modulus_of_members";

}  // namespace corbel::subsystems::detail
