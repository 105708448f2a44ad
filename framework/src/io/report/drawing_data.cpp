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

/// The offsets are whole thousandths of the largest, which keeps the page small.
json overlay_data(const Drawing::Overlay& overlay, std::size_t bars) {
  if (bars == 0 || overlay.offsets.size() % bars != 0 || overlay.offsets.size() < 2 * bars) {
    throw InputError(Location{}, "the overlay '" + overlay.name +
                                     "' needs as many offsets for each bar, and two at least");
  }
  double largest = 0;
  for (const auto& [x, y, z] : overlay.offsets) {
    largest = std::fmax(largest, std::hypot(x, y, z));
  }
  json offsets = json::array();
  for (const auto& offset : overlay.offsets) {
    for (const double part : offset) {
      offsets.push_back(std::isfinite(part / largest) ? std::lround(1000 * part / largest) : 0);
    }
  }
  return {{"name", overlay.name},
          {"caption", overlay.caption},
          {"isDiagram", overlay.is_diagram},
          {"offsets", std::move(offsets)}};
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
  json nodes = json::array();
  for (const Drawing::Node& node : drawing.nodes) {
    const auto& at = node.position;
    nodes.push_back(
        {rounded(at[0], 9), rounded(at[1], 9), rounded(at[2], 9), node.supported ? 1 : 0});
  }
  // Bars name their limit and load case by a place in one list of words.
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
  json overlays = json::array();
  for (const Drawing::Overlay& overlay : drawing.overlays) {
    overlays.push_back(overlay_data(overlay, drawing.bars.size()));
  }
  return {{"name", drawing.name},
          {"overlays", std::move(overlays)},
          {"reactions", reaction_data(drawing.reactions)},
          {"nodes", std::move(nodes)},
          {"bars", std::move(bars)},
          {"words", std::move(words)}};
}

}  // namespace corbel::detail
