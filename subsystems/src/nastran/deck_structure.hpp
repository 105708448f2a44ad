#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "corbel/result.hpp"
#include "nastran/items.hpp"
#include "truss/state.hpp"

namespace corbel::subsystems::detail {

/// An element in a result case.
struct ElementCase {
  std::size_t element = 0;
  fem::Index result_case = 0;
};

/// A design of a deck, in numbers.
struct DeckNumbers {
  DesignedFields fields{};
  std::map<const Card*, GivenPanel> panels{};
};

/// Attached to the model for each deck that is more than a truss.
struct DeckStructure {
  /// A list of constraints, and what each of them limits.
  struct Limit {
    std::string name{};
    std::vector<ElementCase> places{};
  };
  /// Groups whose sections are the copies of one batch.
  struct Batch {
    std::string name{};
    std::vector<std::size_t> groups{};
  };

  std::string path{};
  std::shared_ptr<const DeckFile> file{};
  std::shared_ptr<const DeckParts> parts{};
  StructureState state;
  std::vector<Limit> limits{};
  std::vector<Batch> batches{};
  /// Names from a table, by group.
  std::map<std::size_t, std::string> titles{};
  /// Reads a design from an analysis, in which the structure's paths begin with a prefix. Empty if
  /// nothing is designed.
  std::function<DeckNumbers(const Analysis&, const std::string& prefix)> numbers_at{};

  /// The formulas of some elements of one group in one case.
  [[nodiscard]] Recovery recovery(std::size_t group, const std::vector<std::size_t>& elements,
                                  fem::Index result_case) const;
  /// A list of one resultant.
  [[nodiscard]] Expression resultants(const std::vector<ElementCase>& places, int which) const;
  /// "17, 2": the element's id and the case's name.
  [[nodiscard]] std::string label(const ElementCase& place) const;
  [[nodiscard]] std::string case_name(fem::Index result_case) const;
};

/// Declares the analysis of a mesh that has been built, and the outputs `mass`, `total_mass` and
/// `displacement`. Spectra of a structure that floats are left out. Throws InputError for a
/// mechanism.
DeckStructure declare_deck_analysis(Subsystem& subsystem, std::shared_ptr<const DeckFile> file,
                                    DeckMesher& mesher);

}  // namespace corbel::subsystems::detail
