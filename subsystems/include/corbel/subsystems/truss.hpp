#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "corbel/model.hpp"
#include "corbel/subsystems/sections.hpp"

namespace corbel::subsystems {

/// A pin-jointed truss and what acts on it. A plane truss leaves every z at 0.
struct TrussLayout {
  struct Node {
    std::string id{};
    std::array<double, 3> position{};
    /// The supported directions: any of "xyz".
    std::string fixed{};
    Location where{};
  };
  struct Member {
    std::string id{};
    std::string node_a{};
    std::string node_b{};
    /// Members of one group share an area. Left empty, it is the member's id.
    std::string group{};
    Location where{};
  };
  /// A force on a node, or a movement of its support. Those on one node in one case add up.
  struct Action {
    std::string load_case{};
    std::string node{};
    std::array<double, 3> value{};
    Location where{};
  };

  std::vector<Node> nodes{};
  std::vector<Member> members{};
  std::vector<Action> loads{};
  std::vector<Action> settlements{};
  /// The acceleration that gives the members their weight.
  std::array<double, 3> gravity{};
  /// The load cases in which it acts, which may be new ones. Left empty, it acts in all.
  std::vector<std::string> gravity_cases{};
};

/// What a truss is made of, and the limits within which it is sized.
struct TrussDesign {
  /// What differs for one group.
  struct Group {
    std::string name{};
    std::optional<double> area_min{};
    std::optional<double> area_max{};
    std::optional<double> area_start{};
    std::optional<double> tension_limit{};
    std::optional<double> compression_limit{};
    std::optional<double> modulus{};
    std::optional<double> density{};
    Location where{};
  };
  /// A limit on the size of each named component. An empty list stands for all.
  struct DisplacementLimit {
    Expression limit;
    std::string directions = "xyz";
    std::vector<std::string> nodes{};
    std::vector<std::string> cases{};
    Location where{};
  };

  std::optional<Expression> modulus{};
  std::optional<Expression> density{};
  Range area{};
  std::optional<Expression> tension_limit{};
  std::optional<Expression> compression_limit{};
  std::vector<DisplacementLimit> displacement_limits{};
  std::vector<Group> groups{};
  /// Declares a group's section, as `tube` does. It is called once, for the batch of all groups.
  std::function<void(Subsystem, const Bars&)> section{};
};

/// Groups, members and load cases stand in the order in which the layout first names them.
struct TrussOutputs {
  Expression mass;
  /// By group.
  Expression area;
  /// By member, then load case. Tension is positive.
  Expression stress;
  /// By node, then load case, then x, y and z.
  Expression displacement;
};

/// Makes `subsystem` a truss that owns the variables `area[GROUP]` and the children
/// `section[GROUP]`. Throws InputError for a faulty layout or a mechanism.
TrussOutputs truss(Subsystem subsystem, const TrussLayout& layout, const TrussDesign& design,
                   const Location& where = Location::here());

}  // namespace corbel::subsystems
