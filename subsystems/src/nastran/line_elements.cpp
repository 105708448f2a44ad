// CROD, CONROD, CTUBE, CBAR and CBEAM.

#include <fmt/core.h>

#include "fem/elements/bar.hpp"
#include "nastran/deck_mesh.hpp"

namespace corbel::subsystems::detail {
namespace {

/// Any direction across an axis.
Vector across(const Vector& axis) {
  return unit_axes[std::ranges::min_element(axis, {}, [](double x) { return std::abs(x); }) -
                   axis.begin()];
}

class LineMesher {
 public:
  explicit LineMesher(DeckMesher& mesher) : mesher_(mesher) { mesher.mesh.sets.push_back(set_); }

  void add(const Card& card) {
    const bool is_own = card.name == "CONROD";
    const std::array grids{card.integer(is_own ? 1 : 2), card.integer(is_own ? 2 : 3)};
    const std::array nodes{mesher_.node(card, grids[0]), mesher_.node(card, grids[1])};
    const std::size_t group = group_of(is_own ? card : property_of(card));
    const Vector span =
        mesher_.grids.position(card, grids[1]) - mesher_.grids.position(card, grids[0]);
    fem::Bar bar{.orientation = across(span),
                 .added_mass_offsets =
                     std::get<LineSection>(mesher_.parts.groups[group].section).added_mass_offsets,
                 .is_rod = !card.name.starts_with("CB"),
                 .weighs_by = mesher_.bulk.has_coupled_mass ? fem::MassKind::consistent
                                                            : fem::MassKind::lumped};
    if (!bar.is_rod) {
      place(card, grids, span, bar);
    }
    const Vector offset = bar.offsets[1] - bar.offsets[0];
    const Value length = norm(mesher_.position(card, grids[1]) - mesher_.position(card, grids[0]) +
                              fem::vector3<Value>(offset));
    if (!(length.number > 1e-100 && length.number < 1e100)) {
      throw InputError(card.where,
                       fmt::format("member {} has zero length, or none that can be computed with",
                                   card.integer(0)));
    }
    if (!(norm(cross(span + offset, bar.orientation)) >
          1e-8 * length.number * norm(bar.orientation))) {
      card.refuse("its orientation vector lies along it, or is 0");
    }
    mesher_.add_element({&card, ElementKind::bar,
                         set_->add(nodes, mesher_.parts.groups[group].first_property, bar), group,
                         length});
  }

 private:
  enum Field : std::size_t {
    pid = 1,
    orientation = 4,
    offset_frames = 7,
    pins,
    offsets = 10,
    warping = 16
  };

  /// The element, or BAROR or BEAMOR where it leaves those fields blank.
  [[nodiscard]] const Card& giver(const Card& card, std::size_t first,
                                  std::size_t count = 1) const {
    const Card* defaults = mesher_.bulk.defaults_of(
        card.name == "CBAR" ? "BAROR" : (card.name == "CBEAM" ? "BEAMOR" : ""));
    for (std::size_t field = first; field < first + count; ++field) {
      defaults = card.blank(field) ? defaults : nullptr;
    }
    return defaults != nullptr ? *defaults : card;
  }

  [[nodiscard]] const Card& property_of(const Card& card) const {
    const std::string kind = "P" + card.name.substr(1);
    return mesher_.property(card, giver(card, pid).integer(pid, card.integer(0)),
                            kind + " " + kind + "L");
  }

  std::size_t group_of(const Card& card) {
    if (const auto known = groups_.find(&card); known != groups_.end()) {
      return known->second;
    }
    const LineSection section = line_section(mesher_.bulk, mesher_.fields, card);
    const std::string name =
        (card.name == "CONROD" ? "conrod " : "") + std::to_string(card.integer(0));
    return groups_[&card] = mesher_.add_group({.card = &card,
                                               .name = name,
                                               .section = section,
                                               .mass = section.mass_per_length(),
                                               .volume = section.mean_area()},
                                              section.properties());
  }

  /// OFFT's letters say whether the orientation is in the basic frame or end A's, and whether each
  /// offset is in its grid's frame or along the element.
  void place(const Card& card, const std::array<int, 2>& grids, const Vector& span, fem::Bar& bar) {
    std::string frames(giver(card, offset_frames).text(offset_frames));
    frames = frames.empty() || parse_real(frames) == 0 ? "GGG" : frames;
    if (!is_among(frames, "GGG BGG GGO BGO GOG BOG GOO BOO")) {
      card.refuse("OFFT '" + frames + "' is not supported");
    }
    if (card.integer(warping, 0) != 0 || card.integer(warping + 1, 0) != 0) {
      card.refuse("warping freedoms (SA, SB) are not supported");
    }
    const auto in_grid = [&](int grid, const Vector& components) {
      return combined(mesher_.grids.component_axes(card, grid), components);
    };
    const Card& source = giver(card, orientation, 3);
    if (source.names_grid(orientation)) {
      bar.orientation = mesher_.fixed_position(card, source.integer(orientation)) -
                        mesher_.fixed_position(card, grids[0]);
    } else {
      const Vector given = read_vector(source, orientation);
      bar.orientation = frames[0] == 'B' ? given : in_grid(grids[0], given);
    }
    for (std::size_t end = 0; end < 2; ++end) {
      const Vector given = read_vector(card, offsets + 3 * end);
      bar.offsets[end] = frames[1 + end] == 'G'
                             ? in_grid(grids[end], given)
                             : combined(axes_along(span, bar.orientation), given);
      for (const std::size_t component : card.components(pins + end)) {
        bar.pins.set(6 * end + component);
      }
    }
  }

  DeckMesher& mesher_;
  std::shared_ptr<fem::Elements<fem::Bar>> set_ = std::make_shared<fem::Elements<fem::Bar>>();
  std::map<const Card*, std::size_t> groups_;
};

}  // namespace

void add_line_elements(DeckMesher& mesher) {
  LineMesher lines(mesher);
  for (const Numbered* cards : {&mesher.bulk.rods, &mesher.bulk.bars}) {
    for (const auto& entry : *cards) {
      mesher.faults.attempt([&] { lines.add(*entry.second); });
    }
  }
}

}  // namespace corbel::subsystems::detail
