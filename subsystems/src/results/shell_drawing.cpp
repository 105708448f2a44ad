#include "results/shell_drawing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "structure/vector.hpp"

namespace corbel::subsystems::detail {
namespace {

/// With its node, a face takes some 80 bytes of the report, and a node's move 10.
constexpr std::size_t most_faces = 40'000;
constexpr std::size_t most_moves = 200'000;

/// Vertex clustering (Rossignac and Borrel 1993): the first node in each cube stands for the
/// others.
std::vector<std::size_t> cluster(const TrussResult& structure, double cube) {
  std::map<std::array<long, 3>, std::size_t> firsts;
  std::vector<std::size_t> stand_ins;
  for (const TrussResult::Node& node : structure.nodes) {
    const auto [x, y, z] = node.position;
    const std::array key{std::lround(x / cube), std::lround(y / cube), std::lround(z / cube)};
    stand_ins.push_back(firsts.try_emplace(key, stand_ins.size()).first->second);
  }
  return stand_ins;
}

std::vector<Drawing::Face> faces_of(const TrussResult& structure,
                                    const std::vector<std::size_t>& stand_ins, bool is_coarse) {
  const auto face_of = [&](const TrussResult::Shell& shell) {
    Drawing::Face face{.panel = shell.group,
                       .utilisation = shell.utilisation,
                       .governing_limit = shell.governing_limit};
    for (const double stress : shell.stress) {
      face.stress = std::max(face.stress, std::abs(stress));
    }
    face.governing_case =
        shell.governing_limit.empty() ? "" : structure.cases[shell.governing_case];
    return face;
  };
  // By group and cube.
  std::map<std::pair<std::size_t, std::size_t>, const TrussResult::Shell*> worst;
  for (const TrussResult::Shell& shell : structure.shells) {
    for (std::size_t k = 0; k < shell.nodes.size() && is_coarse; ++k) {
      auto& known =
          worst.try_emplace({shell.group, stand_ins[shell.nodes[k]]}, &shell).first->second;
      known = shell.utilisation > known->utilisation ? &shell : known;
    }
  }
  std::vector<Drawing::Face> faces;
  for (const TrussResult::Shell& shell : structure.shells) {
    std::vector<std::size_t> corners;
    const TrussResult::Shell* shown = &shell;
    for (const std::size_t node : shell.nodes) {
      if (std::ranges::find(corners, stand_ins[node]) == corners.end()) {
        corners.push_back(stand_ins[node]);
      }
      const TrussResult::Shell* near = is_coarse ? worst.at({shell.group, stand_ins[node]}) : shown;
      shown = near->utilisation > shown->utilisation ? near : shown;
    }
    if (corners.size() > 2) {
      faces.emplace_back(face_of(*shown)).nodes = std::move(corners);
    }
  }
  return faces;
}

/// Drops the nodes that nothing joins. Returns the former position of each that is left.
std::vector<std::size_t> drop_loose_nodes(Drawing& drawing) {
  std::map<std::size_t, std::size_t> positions;
  std::vector<std::size_t> kept;
  std::vector<Drawing::Node> nodes;
  const auto renumber = [&](auto& elements) {
    for (auto& element : elements) {
      for (std::size_t& node : element.nodes) {
        const auto [place, is_new] = positions.try_emplace(node, kept.size());
        if (is_new) {
          nodes.push_back(drawing.nodes[kept.emplace_back(node)]);
        }
        node = place->second;
      }
    }
  };
  renumber(drawing.bars);
  renumber(drawing.faces);
  drawing.nodes = std::move(nodes);
  return kept;
}

void add_shapes(const TrussResult& structure, const std::vector<std::size_t>& nodes,
                Drawing& drawing) {
  const auto add = [&](std::string name, std::string caption, const auto& move_of) {
    if ((drawing.overlays.size() + 1) * nodes.size() <= most_moves) {
      Drawing::Overlay& overlay =
          drawing.overlays.emplace_back(Drawing::Overlay{std::move(name), std::move(caption)});
      std::ranges::transform(nodes, std::back_inserter(overlay.moves), move_of);
    }
  };
  for (std::size_t c = 0; c < structure.cases.size(); ++c) {
    double largest = 0;
    for (const TrussResult::Node& node : structure.nodes) {
      largest = std::max(largest, norm(node.displacement[c]));
    }
    add("Deflection: " + structure.cases[c],
        fmt::format("The largest displacement is {:.4g}.", largest),
        [&](std::size_t n) { return structure.nodes[n].displacement[c]; });
  }
  for (const TrussResult::ModalCase& modal : structure.modal_cases) {
    for (std::size_t k = 0; k < modal.modes.size(); ++k) {
      add(fmt::format("{} mode {}: {}", modal.is_buckling ? "Buckling" : "Vibration", k + 1,
                      modal.name),
          fmt::format("Its {} is {:.5g}.", modal.is_buckling ? "factor" : "frequency",
                      modal.modes[k].value),
          [&](std::size_t n) { return modal.modes[k].displacement[n]; });
    }
  }
}

}  // namespace

void draw_shells(const TrussResult& structure, Drawing& drawing) {
  for (const TrussResult::Group& group : structure.groups) {
    drawing.panels.push_back(
        {group.title.empty() ? group.name : group.name + " " + group.title, group.dimensions});
  }
  std::vector<std::size_t> themselves(structure.nodes.size());
  std::iota(themselves.begin(), themselves.end(), 0);
  drawing.faces = faces_of(structure, themselves, false);
  double cube = 0;
  for (const TrussResult::Shell& shell : structure.shells) {
    cube +=
        norm(structure.nodes[shell.nodes[0]].position - structure.nodes[shell.nodes[2]].position) /
        static_cast<double>(structure.shells.size());
  }
  for (; drawing.faces.size() > most_faces; cube *= 1.3) {
    drawing.faces = faces_of(structure, cluster(structure, cube), true);
  }
  add_shapes(structure, drop_loose_nodes(drawing), drawing);
}

}  // namespace corbel::subsystems::detail
