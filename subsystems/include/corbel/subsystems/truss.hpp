#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "corbel/model.hpp"
#include "corbel/subsystems/sections.hpp"

namespace corbel::subsystems {

/// A pin-jointed truss and what acts on it. A plane truss leaves every z at 0.
/// A frame has the same layout, and some parts that a truss refuses.
struct TrussLayout {
  /// Where one is given, it replaces that component of a vector.
  using Formulas = std::array<std::optional<Expression>, 3>;

  struct Node {
    std::string id{};
    std::array<double, 3> position{};
    /// The supported directions: any of "xyz", or "pinned" for all. In a frame also "rx", "ry" and
    /// "rz", or "fixed" for all six.
    std::string fixed{};
    Location where{};
    Formulas formulas{};
  };
  struct Member {
    std::string id{};
    std::string node_a{};
    std::string node_b{};
    /// Members of one group share an area. Left empty, it is the member's id.
    std::string group{};
    Location where{};
    /// In a frame: turns the section about the line from a to b, in degrees.
    double roll = 0;
    /// In a frame: the ends that carry no bending moment, "a", "b" or "ab".
    std::string pinned{};
  };
  /// A force on a node, or a movement of its support. Those on one node in one case add up.
  struct Action {
    std::string load_case{};
    std::string node{};
    std::array<double, 3> value{};
    Location where{};
    /// In a frame: a moment, or a rotation of the support.
    std::array<double, 3> moment{};
    /// For a force alone.
    Formulas formulas{};
  };
  /// A uniform force for each unit of a member's length, in the global axes.
  struct MemberLoad {
    std::string load_case{};
    std::string member{};
    std::array<double, 3> value{};
    Location where{};
    /// Their names are looked up from the member's section, so that ice can follow `d`.
    Formulas formulas{};
  };
  /// One load case's part in a combination.
  struct Factor {
    std::string combination{};
    std::string load_case{};
    double factor = 1;
    Location where{};
  };
  /// It vibrates with its node, and has no weight.
  struct Mass {
    std::string node{};
    double mass = 0;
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
  std::vector<MemberLoad> member_loads{};
  /// If there are any, only the combinations are analysed, and they are the results' cases.
  std::vector<Factor> combinations{};
  std::vector<Mass> masses{};
};

/// Limits on a natural frequency, in cycles for each unit of time.
struct FrequencyLimit {
  /// From 1 for the lowest, counting repeats.
  std::size_t mode = 1;
  std::optional<Expression> lower{};
  std::optional<Expression> upper{};
  Location where{};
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
    /// Which of `sections` it has; left empty, it has `section`.
    std::string section{};
    /// Numbers that its section finds under these names.
    std::map<std::string, double> values{};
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
  /// Other sections. The groups that name one are the children `NAME[GROUP]`.
  std::map<std::string, std::function<void(Subsystem, const Bars&)>> sections{};
  std::vector<FrequencyLimit> frequency_limits{};
  /// The least linear buckling factor of the whole, in every case.
  std::optional<Expression> buckling_limit{};
  /// Whether half of a member's mass vibrates with each end, in place of the consistent mass.
  bool lumped_mass = false;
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
