#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "corbel/expression.hpp"
#include "structure/vector.hpp"

namespace corbel::subsystems::detail {

/// A truss or a frame with every name resolved, whichever file it came from.
/// Vectors are in the basic frame.
struct Structure {
  struct Node {
    std::string id{};
    Vector position{};
    /// The node with which this one moves: itself, unless a rigid link ties it to another.
    std::size_t joint = 0;
    /// Each replaces a coordinate.
    std::array<std::optional<Expression>, 3> formulas{};
    double mass = 0;
  };
  struct Member {
    std::string id{};
    std::array<std::size_t, 2> nodes{};
    std::size_t group = 0;
    /// In radians.
    double roll = 0;
    std::array<bool, 2> pinned{};
  };
  struct Group {
    std::string name{};
    std::size_t material = 0;
    /// Mass for each unit of length, beside that of the material.
    double added_mass = 0;
  };
  struct AtNode {
    std::size_t node = 0;
    Vector value{};
    /// Whether the value is about the axes.
    bool rotation = false;
    /// What a force is multiplied by.
    std::optional<Expression> size{};
  };
  struct MemberLoad {
    std::size_t member = 0;
    Vector value{};
    /// What it is multiplied by: a position in `section_formulas`.
    std::optional<std::size_t> size{};
  };
  struct Term {
    std::size_t basic_case = 0;
    double factor = 1;
  };
  struct LoadCase {
    std::string name{};
    /// Which of `support_sets` holds the truss.
    std::size_t supports = 0;
    std::vector<AtNode> forces{};
    /// Each lies along supported directions.
    std::vector<AtNode> settlements{};
    Vector gravity{};
    std::vector<MemberLoad> member_loads{};
    /// A combination has these, and no loads of its own.
    std::vector<Term> terms{};
  };

  Location where{};
  std::vector<Node> nodes{};
  std::vector<Member> members{};
  std::vector<Group> groups{};
  std::size_t materials = 1;
  /// Unit vectors along which nodes cannot move.
  std::vector<std::vector<AtNode>> support_sets{};
  /// The cases of the results, and if those are combinations, the cases that they combine.
  std::vector<LoadCase> cases{};
  std::vector<LoadCase> combined_cases{};
  /// Formulas that are looked up from a member's section.
  std::vector<Expression> section_formulas{};
  bool is_frame = false;
  /// Of a frame. A truss is plane if its nodes are.
  bool is_plane = false;

  [[nodiscard]] const char* noun() const { return is_frame ? "frame" : "truss"; }
  [[nodiscard]] const std::vector<LoadCase>& basic_cases() const {
    return combined_cases.empty() ? cases : combined_cases;
  }
  [[nodiscard]] bool has_shape() const;

  [[nodiscard]] Vector span(const Member& member) const {
    return nodes[member.nodes[1]].position - nodes[member.nodes[0]].position;
  }
  [[nodiscard]] std::size_t stress_entry(std::size_t member, std::size_t load_case) const {
    return member * cases.size() + load_case;
  }
  /// The entry of x; those of y and z follow.
  [[nodiscard]] std::size_t displacement_entry(std::size_t node, std::size_t load_case) const {
    return 3 * (node * cases.size() + load_case);
  }
  /// "7, snow": the member and load case of an entry.
  [[nodiscard]] std::string stress_label(std::size_t entry) const {
    return members[entry / cases.size()].id + ", " + cases[entry % cases.size()].name;
  }

  [[nodiscard]] std::vector<std::vector<std::size_t>> members_by_group() const;
  /// The length of all of each group's members.
  [[nodiscard]] std::vector<double> group_lengths() const;
  /// Throws InputError unless the member has a length that can be computed with.
  void check_length(const Member& member, const Location& place) const;
  /// Throws InputError if the truss is empty, or too large with this many load cases.
  void check_size(std::size_t load_cases) const;
};

}  // namespace corbel::subsystems::detail
