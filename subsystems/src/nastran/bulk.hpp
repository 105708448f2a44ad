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
  const Card* grid_defaults = nullptr;
  /// A CORD1 card may define two systems.
  Numbered frames;
  /// CROD, CONROD and CTUBE.
  Numbered rods;
  Numbered properties;
  Numbered materials;
  std::vector<const Card*> rigid_links;
  std::vector<const Card*> point_masses;
  Sets supports;
  Sets support_unions;
  /// With the kinds that are refused if a subcase selects them.
  Sets loads;
  Numbered load_sums;
  /// PARAM WTMASS: from the deck's unit of mass to the one that gravity acts on.
  double mass_factor = 1;

  Numbered design_variables;
  std::vector<const Card*> variable_links;
  std::vector<const Card*> property_links;
  Numbered responses;
  Sets constraints;
  Sets constraint_unions;

  /// The names of what changes nothing.
  std::set<std::string> passed_over;
};

/// Refuses duplicate numbers, and every card that would change the answer and is not supported.
Bulk sort_cards(const Deck& deck, const Control& control, Faults& faults);

/// The card to which a field of `from` refers. `kind` names what is missing if there is none.
const Card& referred(const Numbered& cards, const Card& from, int id, std::string_view kind);

/// The cards of the set that a request selects, directly or through a union such as SPCADD.
std::vector<const Card*> selected(const Sets& sets, const Sets& unions,
                                  const Control::Request& request, std::string_view kind);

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
