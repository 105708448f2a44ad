#pragma once

#include <functional>
#include <string>
#include <vector>

#include "deck_sizing/panel_groups.hpp"
#include "nastran/deck_structure.hpp"

namespace corbel::subsystems::detail {

/// Panels as children: one batch of copies for each kind of section.
class PanelBatches {
 public:
  /// The name of the batch of the groups that name no other.
  static constexpr const char* usual = "section";

  explicit PanelBatches(PanelGroups panels) : panels_(std::move(panels)) {}

  [[nodiscard]] const PanelGroups& panels() const { return panels_; }

  /// Makes the groups of that section a batch, which `fill` declares. Its resultants follow later.
  void declare(Subsystem& parent, const std::string& name,
               const std::function<void(Subsystem&)>& fill, const Location& where);
  /// Puts the sections in the place of their property cards.
  void give_sections(DeckMesher& mesher) const;
  /// `names` are those of the shell's resultants. Throws InputError for a panel with no load case.
  void deal_resultants(DeckStructure& structure, std::span<const std::string> names);
  /// Limits the difference of a size between neighbours that both have it. False if none do.
  bool limit_steps(Subsystem& parent, const std::string& size, const Expression& most,
                   const Location& where) const;
  /// Reads the sections of a design from the outputs below a prefix.
  [[nodiscard]] std::function<std::map<const Card*, GivenPanel>(const Analysis&,
                                                                const std::string&)>
  reader() const;
  /// Whether a batch has taken the place of that property.
  [[nodiscard]] bool has_property(const Card* card) const;

 private:
  struct Batch {
    std::string name;
    Subsystem copies;
    std::vector<std::size_t> groups;
    Location where;
  };

  PanelGroups panels_;
  std::vector<Batch> batches_;
};

}  // namespace corbel::subsystems::detail
