#include <fmt/core.h>

#include <algorithm>

#include "corbel/subsystems/truss_results.hpp"
#include "results/along_member.hpp"
#include "results/shell_drawing.hpp"
#include "structure/vector.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

/// In all overlays of one structure. Each takes about ten bytes of the report.
constexpr std::size_t most_overlay_points = 400'000;

/// Adds pictures in the order of their use, for as long as there is room.
class Overlays {
 public:
  Overlays(const TrussResult& truss, Drawing& drawing)
      : truss_(truss),
        drawing_(drawing),
        points_(!truss.is_frame               ? 2
                : truss.members.size() > 2000 ? 3
                                              : 9) {}

  void add_mode(std::string name, std::string caption, const TrussResult::Mode& mode) {
    if (add(std::move(name), false, [&](std::size_t m, double s) {
          if (mode.curves.empty()) {
            const auto [a, b] = truss_.members[m].nodes;
            return (1 - s) * mode.displacement[a] + s * mode.displacement[b];
          }
          return mode.curves[m][std::lround(s * static_cast<double>(mode.curves[m].size() - 1))];
        })) {
      drawing_.overlays.back().caption = std::move(caption);
    }
  }

  void add_deflection(std::size_t c) {
    if (add("Deflection: " + truss_.cases[c], false, [&](std::size_t m, double s) {
          const TrussResult::Member& member = truss_.members[m];
          const Vector chord = (1 - s) * truss_.nodes[member.nodes[0]].displacement[c] +
                               s * truss_.nodes[member.nodes[1]].displacement[c];
          if (member.forces.empty()) {
            return chord;
          }
          const auto bow = [&](const std::array<double, 3>& moment, double stiffness) {
            return stiffness > 0 ? member.length * member.length * bent_by(moment, s) / stiffness
                                 : 0;
          };
          return chord +
                 bow(member.forces[c].moment_z, member.bending_stiffness[1]) * member.axes[1] -
                 bow(member.forces[c].moment_y, member.bending_stiffness[0]) * member.axes[2];
        })) {
      drawing_.overlays.back().caption =
          fmt::format("The largest displacement is {:.4g}.", largest());
    }
  }

  void add_moments(std::size_t c) {
    if (add("Bending moment: " + truss_.cases[c], true, [&](std::size_t m, double s) {
          const TrussResult::Member& member = truss_.members[m];
          return moment_at(member.forces[c].moment_y, s) * member.axes[2] -
                 moment_at(member.forces[c].moment_z, s) * member.axes[1];
        })) {
      drawing_.overlays.back().caption =
          fmt::format("On the side in tension. The largest drawn is {:.4g}.", largest());
    }
  }

 private:
  template <class Offset>
  bool add(std::string name, bool is_diagram, const Offset& offset) {
    if ((drawing_.overlays.size() + 1) * points_ * truss_.members.size() > most_overlay_points) {
      return false;
    }
    Drawing::Overlay& overlay = drawing_.overlays.emplace_back(
        Drawing::Overlay{.name = std::move(name), .is_diagram = is_diagram});
    for (std::size_t m = 0; m < truss_.members.size(); ++m) {
      for (std::size_t k = 0; k < points_; ++k) {
        overlay.offsets.push_back(
            offset(m, static_cast<double>(k) / static_cast<double>(points_ - 1)));
      }
    }
    return true;
  }

  [[nodiscard]] double largest() const {
    return norm(std::ranges::max(drawing_.overlays.back().offsets, {},
                                 [](const Vector& offset) { return norm(offset); }));
  }

  const TrussResult& truss_;
  Drawing& drawing_;
  /// Along each member.
  std::size_t points_;
};

void add_overlays(const TrussResult& truss, Drawing& drawing) {
  Overlays overlays(truss, drawing);
  for (std::size_t k = 0; k < truss.vibration.size(); ++k) {
    overlays.add_mode(fmt::format("Vibration mode {}", k + 1),
                      fmt::format("Its frequency is {:.5g}.", truss.vibration[k].value),
                      truss.vibration[k]);
  }
  for (std::size_t c = 0; c < truss.cases.size(); ++c) {
    overlays.add_deflection(c);
    if (!truss.members[0].forces.empty()) {
      overlays.add_moments(c);
    }
  }
  for (std::size_t c = 0; c < truss.buckling.size(); ++c) {
    for (std::size_t k = 0; k < truss.buckling[c].size(); ++k) {
      const TrussResult::Mode& mode = truss.buckling[c][k];
      overlays.add_mode(fmt::format("Buckling mode {}: {}", k + 1, truss.cases[c]),
                        fmt::format("Its factor is {:.5g}.", mode.value), mode);
    }
  }
}

Drawing drawing_of(const TrussResult& truss) {
  Drawing drawing{truss.path};
  for (const TrussResult::Node& node : truss.nodes) {
    drawing.nodes.push_back({node.position, node.supported});
    for (std::size_t c = 0; c < node.reaction.size(); ++c) {
      drawing.reactions.push_back({node.id, truss.cases[c], node.reaction[c]});
    }
  }
  const bool is_loaded = !truss.cases.empty();
  for (const TrussResult::Member& member : truss.members) {
    drawing.bars.push_back({member.id, member.nodes, truss.groups[member.group].area,
                            is_loaded ? member.stress[member.governing_case] : 0,
                            member.utilisation, member.governing_limit,
                            is_loaded ? truss.cases[member.governing_case] : ""});
  }
  if (!truss.shells.empty() || !truss.modal_cases.empty()) {
    draw_shells(truss, drawing);
  } else if (!truss.members.empty()) {
    add_overlays(truss, drawing);
  }
  return drawing;
}

}  // namespace
}  // namespace detail

std::vector<Drawing> drawings(const std::vector<TrussResult>& trusses) {
  std::vector<Drawing> all(trusses.size());
  std::ranges::transform(trusses, all.begin(), detail::drawing_of);
  return all;
}

}  // namespace corbel::subsystems
