#include "truss/layout.hpp"

#include <fmt/core.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <unordered_map>

#include "structure/faults.hpp"

namespace corbel::subsystems::detail {
namespace {

class LayoutResolver {
 public:
  LayoutResolver(const TrussLayout& layout, const Location& where) : layout_(layout) {
    structure_.where = where;
    structure_.support_sets.resize(1);
  }

  Structure resolve() {
    for (const TrussLayout::Node& node : layout_.nodes) {
      faults_.attempt([&] { add(node); });
    }
    for (const TrussLayout::Member& member : layout_.members) {
      faults_.attempt([&] { add(member); });
    }
    for (const TrussLayout::Action& load : layout_.loads) {
      faults_.attempt(
          [&] { load_case(load.load_case, load.where).forces.push_back(at_node(load)); });
    }
    for (const TrussLayout::Action& settlement : layout_.settlements) {
      faults_.attempt([&] { settle(settlement); });
    }
    faults_.attempt([&] { add_gravity(); });
    faults_.throw_if_any();
    structure_.check_size(structure_.cases.size());
    if (structure_.cases.empty()) {
      throw InputError(structure_.where, "the truss has no loads, settlements or gravity");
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
    structure_.nodes.push_back({node.id, node.position, position});
    Vector& held = held_.emplace_back();
    for (const std::size_t axis : parse_axes(node.fixed, place(node.where))) {
      structure_.support_sets[0].push_back({position, unit_axes[axis]});
      held[axis] = 1;
    }
  }

  void add(const TrussLayout::Member& member) {
    const Location where = place(member.where);
    if (!members_.emplace(member.id, 0).second) {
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
    structure_.members.push_back(
        {member.id,
         {node(member.node_a, user, where), node(member.node_b, user, where)},
         group->second});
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
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (move.value[axis] != 0 && held_[move.node][axis] == 0) {
        throw InputError(place(settlement.where),
                         fmt::format("node {} cannot settle along {}: it has no support there",
                                     settlement.node, "xyz"[axis]));
      }
    }
    load_case(settlement.load_case, settlement.where).settlements.push_back(move);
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
  std::vector<Vector> held_;
  std::vector<bool> is_named_group_;
};

}  // namespace

Structure resolve(const TrussLayout& layout, const Location& where) {
  return LayoutResolver(layout, where).resolve();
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
