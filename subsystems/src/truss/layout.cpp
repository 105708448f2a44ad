#include "truss/layout.hpp"

#include <fmt/core.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <numbers>
#include <unordered_map>

#include "model/state_component.hpp"
#include "structure/faults.hpp"

namespace corbel::subsystems::detail {
namespace {

/// Along x, y and z, and then about them.
std::array<bool, 6> parse_supports(const std::string& text, bool has_rotations,
                                   const Location& where) {
  std::string rest = boost::trim_copy(boost::to_lower_copy(text, std::locale::classic()));
  if (rest == "pinned" || rest == "fixed") {
    const bool turns = rest == "fixed" && has_rotations;
    return {true, true, true, turns, turns, turns};
  }
  std::array<bool, 6> held{};
  for (std::size_t axis = 0; axis < 3 && has_rotations; ++axis) {
    const std::string word{'r', "xyz"[axis]};
    held[3 + axis] = rest.find(word) != std::string::npos;
    boost::replace_all(rest, word, " ");
  }
  if (has_rotations && rest.find_first_not_of("xyz ,;+-") != std::string::npos) {
    throw InputError(
        where, fmt::format("'{}' must be pinned, fixed, or words among x y z rx ry rz", text));
  }
  for (const std::size_t axis : parse_axes(has_rotations ? rest : text, where)) {
    held[axis] = true;
  }
  return held;
}

class LayoutResolver {
 public:
  LayoutResolver(const TrussLayout& layout, const Location& where, Joints joints)
      : layout_(layout) {
    structure_.is_frame = joints == Joints::rigid;
    structure_.where = where;
    structure_.support_sets.resize(1);
  }

  Structure resolve(std::vector<Diagnostic>& notes) {
    for (const TrussLayout::Node& node : layout_.nodes) {
      faults_.attempt([&] { add(node); });
    }
    for (const TrussLayout::Member& member : layout_.members) {
      faults_.attempt([&] { add(member); });
    }
    for (const TrussLayout::Action& load : layout_.loads) {
      faults_.attempt([&] { add_force(load); });
    }
    for (const TrussLayout::MemberLoad& load : layout_.member_loads) {
      faults_.attempt([&] { add(load); });
    }
    for (const TrussLayout::Mass& mass : layout_.masses) {
      faults_.attempt([&] { add(mass); });
    }
    for (const TrussLayout::Action& settlement : layout_.settlements) {
      faults_.attempt([&] { settle(settlement); });
    }
    faults_.attempt([&] { add_gravity(); });
    combine(notes);
    faults_.throw_if_any();
    structure_.check_size(std::max(structure_.cases.size(), structure_.combined_cases.size()));
    if (!layout_.masses.empty() && norm(layout_.gravity) > 0) {
      notes.push_back({structure_.where, "the masses only vibrate; give their weight as loads"});
    }
    return std::move(structure_);
  }

 private:
  using Positions = std::unordered_map<std::string, std::size_t>;

  [[nodiscard]] Location place(const Location& own) const {
    return own.file.empty() ? structure_.where : own;
  }

  void add(const TrussLayout::Node& node) {
    const std::size_t position = structure_.nodes.size();
    if (!nodes_.emplace(node.id, position).second) {
      throw InputError(place(node.where), fmt::format("duplicate node id {}", node.id));
    }
    structure_.nodes.push_back({node.id, node.position, position, node.formulas});
    held_.emplace_back();
    held_.back() = parse_supports(node.fixed, structure_.is_frame, place(node.where));
    for (std::size_t k = 0; k < 6; ++k) {
      if (held_.back()[k]) {
        structure_.support_sets[0].push_back({position, unit_axes[k % 3], k >= 3});
      }
    }
  }

  void need_frame(bool is_given, std::string_view what, const Location& where) const {
    if (is_given && !structure_.is_frame) {
      throw InputError(place(where), fmt::format("a truss takes no {}; a frame does", what));
    }
  }

  void add(const TrussLayout::Member& member) {
    const Location where = place(member.where);
    if (!members_.emplace(member.id, structure_.members.size()).second) {
      throw InputError(where, fmt::format("duplicate member id {}", member.id));
    }
    const std::string& name = member.group.empty() ? member.id : member.group;
    const auto [group, is_new] = groups_.emplace(name, groups_.size());
    if (is_new) {
      structure_.groups.push_back({name});
      is_named_group_.push_back(!member.group.empty());
    } else if (member.group.empty() || !is_named_group_[group->second]) {
      throw InputError(where,
                       fmt::format("{} names both a group and a member that has none", name));
    }
    const std::string user = "member " + member.id;
    const std::string pins = boost::to_lower_copy(member.pinned, std::locale::classic());
    need_frame(member.roll != 0 || !pins.empty(), "roll and no pinned ends", where);
    if (pins.find_first_not_of("ab ,;+") != std::string::npos) {
      throw InputError(
          where, fmt::format("{}: pinned must be a, b or ab, but is '{}'", user, member.pinned));
    }
    structure_.members.push_back(
        {member.id,
         {node(member.node_a, user, where), node(member.node_b, user, where)},
         group->second,
         member.roll * std::numbers::pi / 180,
         {pins.find('a') != std::string::npos, pins.find('b') != std::string::npos}});
    structure_.check_length(structure_.members.back(), where);
  }

  [[nodiscard]] std::size_t node(const std::string& id, const std::string& user,
                                 const Location& where) const {
    const auto found = nodes_.find(id);
    if (found == nodes_.end()) {
      throw InputError(where, fmt::format("{} refers to node {}, which is missing", user, id));
    }
    return found->second;
  }

  [[nodiscard]] Structure::AtNode at_node(const TrussLayout::Action& action) const {
    return {node(action.node, "load case " + action.load_case, place(action.where)), action.value};
  }

  void add_force(const TrussLayout::Action& load) {
    std::vector<Structure::AtNode>& forces = load_case(load.load_case, load.where).forces;
    Structure::AtNode force = at_node(load);
    need_frame(norm(load.moment) != 0, "moments", load.where);
    if (norm(load.moment) != 0) {
      forces.push_back({force.node, load.moment, true});
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (load.formulas[axis]) {
        force.value[axis] = 0;
        forces.push_back({force.node, unit_axes[axis], false, load.formulas[axis]});
      }
    }
    forces.push_back(std::move(force));
  }

  void add(const TrussLayout::MemberLoad& load) {
    auto& loads = load_case(load.load_case, load.where).member_loads;
    const auto member = members_.find(load.member);
    if (member == members_.end()) {
      throw InputError(place(load.where),
                       fmt::format("load case {} refers to member {}, which is missing",
                                   load.load_case, load.member));
    }
    Vector value = load.value;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (const auto& formula = load.formulas[axis]) {
        const auto [known, is_new] =
            formulas_.emplace(corbel::detail::identity_of(*formula), formulas_.size());
        if (is_new) {
          structure_.section_formulas.push_back(*formula);
        }
        value[axis] = 0;
        loads.push_back({member->second, unit_axes[axis], known->second});
      }
    }
    loads.push_back({member->second, value});
  }

  void add(const TrussLayout::Mass& mass) {
    if (!(mass.mass >= 0 && std::isfinite(mass.mass))) {
      throw InputError(place(mass.where),
                       fmt::format("the mass at node {} must not be negative", mass.node));
    }
    structure_.nodes[node(mass.node, "a mass", place(mass.where))].mass += mass.mass;
  }

  void combine(std::vector<Diagnostic>& notes) {
    if (layout_.combinations.empty()) {
      return;
    }
    structure_.combined_cases = std::exchange(structure_.cases, {});
    const Positions basic = std::exchange(cases_, {});
    std::vector<bool> used(basic.size());
    for (const TrussLayout::Factor& row : layout_.combinations) {
      faults_.attempt([&] {
        const auto found = basic.find(loose_spelling(row.load_case));
        if (found == basic.end()) {
          throw InputError(place(row.where),
                           fmt::format("combination {} refers to load case {}, which has no loads",
                                       row.combination, row.load_case));
        }
        load_case(row.combination, row.where).terms.push_back({found->second, row.factor});
        used[found->second] = true;
      });
    }
    for (std::size_t c = 0; c < used.size(); ++c) {
      if (!used[c]) {
        notes.push_back({structure_.where,
                         fmt::format("load case {} is in no combination, and so is not analysed",
                                     structure_.combined_cases[c].name)});
      }
    }
  }

  /// A slip of the keyboard would split one load case into two lighter ones.
  Structure::LoadCase& load_case(const std::string& name, const Location& where = {}) {
    const auto [entry, is_new] = cases_.emplace(loose_spelling(name), cases_.size());
    if (is_new) {
      structure_.cases.push_back({name});
    }
    Structure::LoadCase& found = structure_.cases[entry->second];
    if (found.name != name) {
      throw InputError(place(where),
                       fmt::format("the load cases '{}' and '{}' are too alike: spell "
                                   "them the same, or rename one",
                                   found.name, name));
    }
    return found;
  }

  void settle(const TrussLayout::Action& settlement) {
    const Structure::AtNode move = at_node(settlement);
    const Location where = place(settlement.where);
    need_frame(norm(settlement.moment) != 0, "rotations", where);
    for (std::size_t k = 0; k < 6; ++k) {
      if (settlement.formulas[k % 3]) {
        throw InputError(where, "a settlement must be a number");
      }
      if ((k < 3 ? move.value[k] : settlement.moment[k - 3]) != 0 && !held_[move.node][k]) {
        throw InputError(where,
                         fmt::format("node {} cannot settle {} {}: it has no support there",
                                     settlement.node, k < 3 ? "along" : "about", "xyz"[k % 3]));
      }
    }
    auto& settlements = load_case(settlement.load_case, settlement.where).settlements;
    settlements.push_back(move);
    if (norm(settlement.moment) != 0) {
      settlements.push_back({move.node, settlement.moment, true});
    }
  }

  void add_gravity() {
    if (norm(layout_.gravity) == 0) {
      return;
    }
    for (const std::string& name : layout_.gravity_cases) {
      load_case(name).gravity = layout_.gravity;
    }
    if (layout_.gravity_cases.empty()) {
      if (structure_.cases.empty()) {
        load_case("gravity");
      }
      for (Structure::LoadCase& each : structure_.cases) {
        each.gravity = layout_.gravity;
      }
    }
  }

  const TrussLayout& layout_;
  Structure structure_;
  Faults faults_;
  Positions nodes_;
  Positions members_;
  Positions groups_;
  Positions cases_;
  std::unordered_map<const void*, std::size_t> formulas_;
  std::vector<std::array<bool, 6>> held_;
  std::vector<bool> is_named_group_;
};

}  // namespace

Structure resolve(const TrussLayout& layout, const Location& where, Joints joints,
                  std::vector<Diagnostic>& notes) {
  return LayoutResolver(layout, where, joints).resolve(notes);
}

std::string loose_spelling(const std::string& name) {
  std::string key = boost::to_lower_copy(name, std::locale::classic());
  std::erase(key, ' ');
  key.erase(key.find_last_not_of('.') + 1);
  return key;
}

std::vector<std::size_t> parse_axes(const std::string& text, const Location& where) {
  if (text.find_first_not_of("xyzXYZ ,;+-") != std::string::npos) {
    throw InputError(where,
                     fmt::format("'{}' must name directions by the letters x, y and z", text));
  }
  std::vector<std::size_t> axes;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (text.find_first_of(std::string{"xyz"[axis], "XYZ"[axis]}) != std::string::npos) {
      axes.push_back(axis);
    }
  }
  return axes;
}

}  // namespace corbel::subsystems::detail
