#pragma once

#include <map>
#include <optional>
#include <vector>

#include "nastran/deck_design.hpp"
#include "nastran/deck_structure.hpp"

namespace corbel::subsystems::detail {

/// A lower limit on a mode holds for the higher ones too. This many are watched, so modes may
/// cross.
inline constexpr std::size_t watched_modes = 5;

/// What a DRESP1 or DRESP2 gives in one subcase.
struct Response {
  /// Each branch of its item is a list, with an entry for each label.
  struct Piece {
    Subsystem::Labels labels{};
    Item item{};
    std::vector<ElementCase> places{};
  };
  std::vector<Piece> pieces{};

  [[nodiscard]] std::size_t size() const;
  /// All entries as one list.
  [[nodiscard]] Expression values() const;
};

class Responses {
 public:
  Responses(const DeckStructure& structure, DeckDesign& design);

  /// The kind of subcase that a response belongs to; none for one of the design alone.
  [[nodiscard]] std::optional<Control::Analysis> analysis_of(const Card& card,
                                                             std::size_t depth = 0) const;
  /// Whether it can be had in that subcase.
  [[nodiscard]] bool suits(const Card& card, std::size_t subcase) const;
  Response read(const Card& card, std::size_t subcase);
  /// 1/ω², or the reciprocals of buckling factors, for the modes from `first` to `last`, from 1.
  [[nodiscard]] Expression reciprocal_eigenvalues(const Card& card, std::size_t subcase,
                                                  std::size_t first, std::size_t last) const;

 private:
  Response of_grids(const Card& card, fem::Index result_case);
  Response of_elements(const Card& card, fem::Index result_case);
  Response of_equation(const Card& card, std::size_t subcase);
  [[nodiscard]] std::map<std::size_t, std::vector<std::size_t>> elements_by_group(
      const Card& card) const;

  const DeckStructure& structure_;
  const Bulk& bulk_;
  DeckDesign& design_;
  Grids grids_;
  Expansion expansion_;
  std::multimap<const Card*, std::size_t> groups_of_card_;
};

/// Adds the spectra that the deck's responses read to the mesh's outputs.
void add_design_spectra(DeckMesher& mesher);

/// Declares the objective and the constraints. Throws InputError, having declared nothing, if one
/// of them is not supported.
void declare_design_limits(Model& model, Subsystem& subsystem, DeckStructure& structure,
                           DeckDesign& design);

}  // namespace corbel::subsystems::detail
