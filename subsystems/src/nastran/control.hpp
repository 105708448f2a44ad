#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "nastran/deck.hpp"
#include "structure/faults.hpp"

namespace corbel::subsystems::detail {

/// What the executive and case control sections ask for.
struct Control {
  /// The number of a set of bulk data, and the line that selects it.
  struct Request {
    int id = 0;
    Location where{};
  };
  enum class Analysis { statics, combination, modes, buckling };
  struct Subcase {
    int number = 1;
    Location where{};
    Analysis analysis = Analysis::statics;
    std::optional<Request> load{};
    std::optional<Request> supports{};
    /// MPC.
    std::optional<Request> relations{};
    std::optional<Request> temperature{};
    std::optional<Request> initial_temperature{};
    /// Whether a temperature is given for the materials' tables.
    bool heats_materials = false;
    std::optional<Request> method{};
    /// STATSUB.
    std::optional<Request> static_subcase{};
    /// SUBSEQ.
    std::vector<double> factors{};
    std::optional<Request> constraints{};
  };

  std::string title{};
  /// SOL 200.
  bool sizing = false;
  /// At least one, each with what it inherits.
  std::vector<Subcase> subcases{};
  std::optional<Request> objective{};
  bool maximize = false;
  /// The position of the subcase that holds DESOBJ, if one does.
  std::optional<std::size_t> objective_subcase{};
  std::optional<Request> global_constraints{};
  /// What the requests for output make of a shell's design responses.
  bool has_fibre_strains = false;
  bool has_shear_in_place_of_mises = false;
  bool bars_have_polar_inertia = false;
  std::vector<Card> parameters{};
  /// The names of the commands that change nothing.
  std::set<std::string> passed_over{};
};

Control read_control(const Deck& deck, Faults& faults);

}  // namespace corbel::subsystems::detail
