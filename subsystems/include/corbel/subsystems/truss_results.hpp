#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <iosfwd>
#include <map>
#include <string>
#include <vector>

#include "corbel/calculation.hpp"
#include "corbel/drawing.hpp"
#include "corbel/model.hpp"
#include "corbel/result.hpp"

namespace corbel::subsystems {

/// One truss, frame or deck at one design, in an engineer's terms.
struct TrussResult {
  struct Node {
    std::string id{};
    std::array<double, 3> position{};
    bool supported = false;
    /// By load case.
    std::vector<std::array<double, 3>> displacement{};
    /// By load case, in a frame.
    std::vector<std::array<double, 3>> rotation{};
    /// By load case, at a support: its force on the node, and then its moment.
    std::vector<std::array<double, 6>> reaction{};
  };
  /// The worst of one kind of limit on a group. A rule on its sizes alone names no element.
  struct Check {
    std::string name{};
    double utilisation = 0;
    std::string element{};
    std::size_t load_case = 0;
  };
  struct Group {
    std::string name{};
    double area = 0;
    /// The section's variables and single outputs, such as `d` and `t`.
    std::map<std::string, double> dimensions{};
    /// The catalogue's name for the section, if it has one.
    std::string stock{};
    /// Of all its members, if it has a stock section or is of a deck that is more than a truss.
    double mass = 0;
    /// In such a deck: its name in the table of groups, and its limits.
    std::string title{};
    std::vector<Check> checks{};
  };
  /// In a frame member's own axes: see `Beams`.
  struct Forces {
    std::array<double, 2> axial{};
    double torque = 0;
    std::array<double, 3> moment_y{};
    std::array<double, 3> moment_z{};
  };
  /// A mode of vibration or of buckling.
  struct Mode {
    /// The frequency, or the buckling factor.
    double value = 0;
    /// By node. The largest motion along any member is 1.
    std::vector<std::array<double, 3>> displacement{};
    /// In a frame, by member: the motion of evenly spaced points from end a to end b.
    std::vector<std::vector<std::array<double, 3>>> curves{};
  };
  struct Member {
    std::string id{};
    /// Positions in `groups` and `nodes`.
    std::size_t group = 0;
    std::array<std::size_t, 2> nodes{};
    double length = 0;
    /// By load case. Tension is positive. In a frame it is the peak along the member.
    std::vector<double> stress{};
    /// Of the member's stress limits and its section's constraints, the nearest to 1, which is the
    /// limit. With no such limits, 0 and no name.
    double utilisation = 0;
    std::string governing_limit{};
    /// In `cases`: that limit's load case, or if it has none the one with the greatest stress.
    std::size_t governing_case = 0;
    /// In a frame: by load case; its axes x, y and z; and EI about y and z.
    std::vector<Forces> forces{};
    std::array<std::array<double, 3>, 3> axes{};
    std::array<double, 2> bending_stiffness{};
    /// Under a design code: each kind of check that applies to it.
    std::vector<MemberCheck> checks{};
  };
  /// A shell or a shear panel. The other fields are as a member's.
  struct Shell {
    std::string id{};
    std::size_t group = 0;
    std::vector<std::size_t> nodes{};
    /// By load case: the greater of von Mises's on its faces, or the greatest in a ply.
    std::vector<double> stress{};
    double utilisation = 0;
    std::string governing_limit{};
    std::size_t governing_case = 0;
  };
  /// A deck's subcase of vibration or of buckling.
  struct ModalCase {
    std::string name{};
    bool is_buckling = false;
    std::vector<Mode> modes{};
  };

  std::string path{};
  double mass = 0;
  std::vector<std::string> cases{};
  std::vector<Node> nodes{};
  std::vector<Group> groups{};
  std::vector<Member> members{};

  bool is_frame = false;
  /// With the masses at the nodes.
  double total_mass = 0;
  /// Rising. A truss has them if it has masses or a frequency limit.
  std::vector<Mode> vibration{};
  /// By load case, rising; only positive factors. A truss has them if it has a buckling limit.
  std::vector<std::vector<Mode>> buckling{};
  /// Warnings about this design.
  std::vector<Diagnostic> notes{};
  std::vector<Shell> shells{};
  std::vector<ModalCase> modal_cases{};

  /// Under a design code: what heads its calculation sheets, and the sheet of one of `members`.
  std::vector<std::string> basis{};
  std::function<CalculationSheet(std::size_t member)> sheet{};
};

/// Every truss and frame of the model, at the point of one of its analyses or results. None if the
/// model has no value there.
std::vector<TrussResult> truss_results(const Model& model, const Analysis& analysis);

/// For `write_report`.
std::vector<Drawing> drawings(const std::vector<TrussResult>& trusses);
/// For `write_report` too: those of the structures of stock sections. A large structure gets the
/// sheets of its 1,000 most utilised members, and that of the most utilised in each group.
std::vector<Calculations> calculations(const std::vector<TrussResult>& trusses);
/// By rising area; none unless the groups have stock sections.
std::vector<SectionQuantity> quantities(const TrussResult& truss);
/// Those as a CSV table.
void write_quantities(std::ostream& out, const std::vector<TrussResult>& trusses);
/// A CSV table with one row for each member, and the reactions at its ends.
void write_schedule(std::ostream& out, const std::vector<TrussResult>& trusses);
/// A CSV table with one row for each group of a deck: its sizes, and its margin in each of its
/// checks.
void write_group_schedule(std::ostream& out, const std::vector<TrussResult>& structures);
/// A legacy VTK file for ParaView, with each load case's results and each mode's shape.
void write_vtk(std::ostream& out, const std::vector<TrussResult>& trusses);
/// The Nastran deck that the model was read from, as one file, with the sizes of this design.
/// Throws InputError unless exactly one truss or structure came from a deck.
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
