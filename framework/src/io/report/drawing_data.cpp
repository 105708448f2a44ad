#include "io/report/drawing_data.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "corbel/errors.hpp"
#include "io/report/limits.hpp"
#include "io/rounding.hpp"

namespace corbel::detail {
namespace {

using nlohmann::json;

/// Whole thousandths of the largest, which keeps the page small.
json in_thousandths(const std::vector<std::array<double, 3>>& vectors) {
  double largest = 0;
  for (const auto& [x, y, z] : vectors) {
    largest = std::fmax(largest, std::hypot(x, y, z));
  }
  json parts = json::array();
  for (const auto& vector : vectors) {
    for (const double part : vector) {
      parts.push_back(std::isfinite(part / largest) ? std::lround(1000 * part / largest) : 0);
    }
  }
  return parts;
}

json overlay_data(const Drawing::Overlay& overlay, const Drawing& drawing) {
  const std::size_t bars = drawing.bars.size();
  const std::size_t offsets = overlay.offsets.size();
  json data{
      {"name", overlay.name}, {"caption", overlay.caption}, {"isDiagram", overlay.is_diagram}};
  if (overlay.moves.size() == drawing.nodes.size()) {
    data["moves"] = in_thousandths(overlay.moves);
  } else if (bars > 0 && offsets % bars == 0 && offsets >= 2 * bars) {
    data["offsets"] = in_thousandths(overlay.offsets);
  } else {
    throw InputError(
        Location{},
        "the overlay '" + overlay.name +
            "' needs as many offsets for each bar, and two at least, or a move for each node");
  }
  return data;
}

json panel_data(const std::vector<Drawing::Panel>& panels) {
  json rows = json::array();
  for (const Drawing::Panel& panel : panels) {
    json sizes = json::object();
    for (const auto& [name, size] : panel.sizes) {
      sizes[name] = rounded(size, 5);
    }
    rows.push_back({{"name", panel.name}, {"sizes", std::move(sizes)}});
  }
  return rows;
}

json reaction_data(const std::vector<Drawing::Reaction>& reactions) {
  json rows = json::array();
  for (std::size_t k = 0; k < std::min(reactions.size(), max_report_rows); ++k) {
    json& row = rows.emplace_back(json::array({reactions[k].node, reactions[k].load_case}));
    for (const double value : reactions[k].values) {
      row.push_back(rounded(value, 6));
    }
  }
  return {{"rows", std::move(rows)}, {"total", reactions.size()}};
}

}  // namespace

json drawing_data(const Drawing& drawing) {
  const int digits = drawing.faces.empty() ? 9 : 6;
  json nodes = json::array();
  for (const Drawing::Node& node : drawing.nodes) {
    const auto& at = node.position;
    nodes.push_back({rounded(at[0], digits), rounded(at[1], digits), rounded(at[2], digits),
                     node.supported ? 1 : 0});
  }
  // Bars and faces name their limit and load case by a place in one list of words.
  json words = json::array();
  std::map<std::string, std::size_t> places;
  const auto place_of = [&](const std::string& word) {
    const auto [place, is_new] = places.try_emplace(word, words.size());
    if (is_new) {
      words.push_back(word);
    }
    return place->second;
  };
  json bars = json::array();
  for (const Drawing::Bar& bar : drawing.bars) {
    if (std::max(bar.nodes[0], bar.nodes[1]) >= drawing.nodes.size()) {
      throw InputError(Location{},
                       "the bar '" + bar.name + "' ends at a node that the drawing lacks");
    }
    bars.push_back({bar.name, bar.nodes[0], bar.nodes[1], rounded(bar.area, 5),
                    rounded(bar.stress, 5), rounded(bar.utilisation, 7),
                    place_of(bar.governing_limit), place_of(bar.governing_case)});
  }
  json faces = json::array();
  for (const Drawing::Face& face : drawing.faces) {
    if (face.nodes.size() < 3 || face.panel >= drawing.panels.size() ||
        *std::ranges::max_element(face.nodes) >= drawing.nodes.size()) {
      throw InputError(Location{}, "a face needs a panel and three nodes of the drawing");
    }
    faces.push_back({face.panel, face.nodes, rounded(face.stress, 3),
                     rounded(face.utilisation, face.utilisation > 1 ? 7 : 3),
                     place_of(face.governing_limit), place_of(face.governing_case)});
  }
  json overlays = json::array();
  for (const Drawing::Overlay& overlay : drawing.overlays) {
    overlays.push_back(overlay_data(overlay, drawing));
  }
  return {{"name", drawing.name},
          {"overlays", std::move(overlays)},
          {"reactions", reaction_data(drawing.reactions)},
          {"nodes", std::move(nodes)},
          {"bars", std::move(bars)},
          {"panels", panel_data(drawing.panels)},
          {"faces", std::move(faces)},
          {"words", std::move(words)}};
}

}  // namespace corbel::detail
