#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "nastran/control.hpp"
#include "nastran/deck.hpp"

namespace corbel::subsystems::detail {

/// Cards by their own number.
using Numbered = std::map<int, const Card*>;
/// Cards by the number of the set to which they belong.
using Sets = std::map<int, std::vector<const Card*>>;

/// A deck's cards, sorted by what they are for. It points into the deck.
struct Bulk {
  Numbered grids;
  /// A CORD1 card may define two systems.
  Numbered frames;
  /// GRDSET, BAROR and BEAMOR.
  std::map<std::string, const Card*, std::less<>> defaults;

  /// CROD, CONROD and CTUBE; CBAR and CBEAM; shells and shear panels; CELAS and CBUSH; and all
  /// those.
  Numbered rods;
  Numbered bars;
  Numbered surfaces;
  Numbered springs;
  Numbered element_ids;
  /// Rods whose numbers another kind of element has too, as old decks allow.
  Numbered namesakes;
  std::vector<const Card*> rigid_links;
  std::vector<const Card*> point_masses;
  /// By family, within which their numbers are unique.
  std::map<std::string, Numbered, std::less<>> properties;
  Numbered materials;

  Sets supports;
  Sets support_unions;
  /// MPC and MPCADD.
  Sets relations;
  Sets relation_unions;
  /// With the kinds that are refused if a subcase selects them.
  Sets loads;
  Numbered load_sums;
  Sets temperatures;
  Numbered eigen_methods;
  std::vector<const Card*> conditional;

  /// PARAM WTMASS: from the deck's unit of mass to the one that gravity acts on.
  double mass_factor = 1;
  /// PARAM COUPMASS, PARAM K6ROT, and NASTRAN BARMASS.
  bool has_coupled_mass = false;
  double drilling = 100;
  bool bars_have_polar_inertia = false;

  /// An element's number, with its kind if it is one of `namesakes`.
  [[nodiscard]] std::string element_name(const Card& element) const;
  /// Refuses a card that names a number which two elements have.
  void require_one_element(const Card& from, int id) const;

  Numbered design_variables;
  std::vector<const Card*> variable_links;
  /// DVPREL, DVCREL and DVMREL.
  std::vector<const Card*> property_links;
  std::vector<const Card*> shape_links;
  Numbered value_lists;
  Numbered equations;
  std::vector<const Card*> constants;
  Numbered responses;
  Sets constraints;
  Sets constraint_unions;

  std::vector<Diagnostic> notes;
  /// The names of what changes nothing.
  std::set<std::string> passed_over;

  /// Null if the deck has no such card.
  [[nodiscard]] const Card* defaults_of(std::string_view name) const;
  /// Those of the family to which a kind of card belongs.
  [[nodiscard]] const Numbered& properties_of(std::string_view kind) const;
};

/// Refuses duplicate numbers, and every card that would change the answer and is not supported.
Bulk sort_cards(const Deck& deck, const Control& control, Faults& faults);

/// The card to which a field of `from` refers. `kind` names what is missing if there is none.
const Card& referred(const Numbered& cards, const Card& from, int id, std::string_view kind);

/// The cards of the set that a request selects, directly or through a union such as SPCADD.
/// None with no request.
std::vector<const Card*> selected(const Sets& sets, const Sets& unions,
                                  const std::optional<Control::Request>& request,
                                  std::string_view kind);

/// The DCONSTR cards of a set, and of a DCONADD of the same number.
std::vector<const Card*> selected_constraints(const Bulk& bulk, const Control::Request& request);

/// Where the entry of that number begins, on a card that may hold several: PELAS, PMASS or TEMPD.
std::size_t first_field_of(const Card& card, int id);

/// The dependent grids of an RBE2.
std::vector<int> rigid_body_grids(const Card& card, const Bulk& bulk);

/// The numbers from a field on. `A THRU B` stands for those of `existing` between the two.
std::vector<int> number_list(const Card& card, std::size_t first, const Numbered& existing);

/// Counts what a deck's sets and ranges grow into, and throws InputError past the limit.
class Expansion {
 public:
  void count(const Card& card, std::size_t entries);

 private:
  std::size_t total_ = 0;
};

}  // namespace corbel::subsystems::detail
