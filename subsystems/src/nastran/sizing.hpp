#pragma once

#include <limits>
#include <map>
#include <string>
#include <vector>

#include "corbel/result.hpp"
#include "corbel/subsystems/truss.hpp"
#include "nastran/linear.hpp"
#include "nastran/statics_deck.hpp"
#include "truss/record.hpp"

namespace corbel::subsystems::detail {

/// A linear function of some list, and the limits within which it must stay.
struct Bounded {
  std::string label{};
  Linear form{};
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
};

/// The design variables of a SOL 200 deck, and the fields of its cards that follow from them.
struct DeckSizing {
  /// Some of `variables`, and the values of their DDVAL if they have one.
  struct VariableList {
    std::vector<std::size_t> members{};
    std::vector<double> values{};
  };
  /// A DESVAR's XINIT.
  static constexpr std::size_t initial_field = 2;

  /// The DESVARs that no DLINK makes dependent: the list on which all the forms here act.
  std::vector<Bounded> variables{};
  std::vector<double> start{};
  /// By their names in the model.
  std::map<std::string, VariableList> lists{};
  /// By card and field: every DESVAR's initial value, and every size that one governs.
  std::map<std::pair<const Card*, std::size_t>, Linear> fields{};
  /// Limits on several variables at once. Those on one have become its bounds.
  std::vector<Bounded> side_limits{};
  /// Why the deck can be analysed but not sized, if that is so.
  std::vector<Diagnostic> obstacles{};

  /// Those of `variables`, from a result's.
  [[nodiscard]] std::vector<double> values_in(const Values& found) const;
  /// A field's value, which is constant unless it is one of `fields`.
  [[nodiscard]] Linear field(const Card& card, std::size_t position) const;
};

/// Reads DESVAR, DLINK and the linear links to fields. Throws InputError with every fault found.
DeckSizing read_design_variables(const Bulk& bulk);

/// The least and the greatest value that a DVPREL or its like allows.
std::pair<double, double> limits_of_link(const Card& link, bool is_positive);

/// A limit that a card gives. Nastran writes ±1e20 for none.
double read_limit(const Card& card, std::size_t field, double if_none);

/// Requires every row's limits of its value on `list`, as two lists of constraints.
void require_bounds(Subsystem& subsystem, const std::vector<Bounded>& rows, const Expression& list,
                    const std::string& lower_name, const std::string& upper_name,
                    const Location& where);

/// Declares the objective and the constraints that DRESP1 and DCONSTR give, and returns those on
/// stress. Throws InputError, having declared nothing, if one of them is not supported.
std::vector<TrussRecord::StressLimit> declare_responses(Model& model, Subsystem& truss,
                                                        const StaticsDeck& deck,
                                                        const TrussOutputs& outputs);

}  // namespace corbel::subsystems::detail
