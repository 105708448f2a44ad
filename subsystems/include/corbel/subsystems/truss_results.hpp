#pragma once

#include <array>
#include <cstddef>
#include <iosfwd>
#include <map>
#include <string>
#include <vector>

#include "corbel/drawing.hpp"
#include "corbel/model.hpp"
#include "corbel/result.hpp"

namespace corbel::subsystems {

/// One truss at one design, in an engineer's terms.
struct TrussResult {
  struct Node {
    std::string id{};
    std::array<double, 3> position{};
    bool supported = false;
    /// By load case.
    std::vector<std::array<double, 3>> displacement{};
  };
  struct Group {
    std::string name{};
    double area = 0;
    /// The section's variables and single outputs, such as `d` and `t`.
    std::map<std::string, double> dimensions{};
    /// The catalogue's name for the section, after `choose_stock`.
    std::string stock{};
  };
  struct Member {
    std::string id{};
    /// Positions in `groups` and `nodes`.
    std::size_t group = 0;
    std::array<std::size_t, 2> nodes{};
    double length = 0;
    /// By load case. Tension is positive.
    std::vector<double> stress{};
    /// Of the member's stress limits and its section's constraints, the nearest to 1, which is the
    /// limit. With no such limits, 0 and no name.
    double utilisation = 0;
    std::string governing_limit{};
    /// In `cases`: that limit's load case, or if it has none the one with the greatest stress.
    std::size_t governing_case = 0;
  };

  std::string path{};
  double mass = 0;
  std::vector<std::string> cases{};
  std::vector<Node> nodes{};
  std::vector<Group> groups{};
  std::vector<Member> members{};
};

/// Every truss of the model, at the point of one of its analyses or results. None if the model
/// has no value there.
std::vector<TrussResult> truss_results(const Model& model, const Analysis& analysis);

/// For `write_report`.
std::vector<Drawing> drawings(const std::vector<TrussResult>& trusses);
/// A CSV table with one row for each member.
void write_schedule(std::ostream& out, const std::vector<TrussResult>& trusses);
/// A legacy VTK file for ParaView, with each load case's stresses and displacements.
void write_vtk(std::ostream& out, const std::vector<TrussResult>& trusses);
/// The Nastran deck that the model was read from, as one file, with the sizes of this design.
/// Throws InputError unless exactly one truss came from a deck.
void write_deck(std::ostream& out, const Model& model, const Analysis& analysis);

/// Tells, before a long solve, which of the functions above will have something to write.
struct TrussInventory {
  std::size_t trusses = 0;
  std::size_t decks = 0;
  /// Why a deck that can be analysed cannot be sized, if that is so.
  std::vector<Diagnostic> obstacles{};
};
TrussInventory truss_inventory(const Model& model);

}  // namespace corbel::subsystems
