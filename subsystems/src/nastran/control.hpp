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
  struct Subcase {
    int number = 1;
    std::optional<Request> load{};
    std::optional<Request> supports{};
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
  std::vector<Card> parameters{};
  /// The names of the commands that change nothing.
  std::set<std::string> passed_over{};
};

Control read_control(const Deck& deck, Faults& faults);

}  // namespace corbel::subsystems::detail
