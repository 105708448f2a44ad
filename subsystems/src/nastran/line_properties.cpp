#include "nastran/line_properties.hpp"

#include <boost/math/quadrature/gauss.hpp>
#include <numbers>

#include "fem/elements/bar.hpp"

namespace corbel::subsystems::detail {
namespace {

using Station = LineSection::Station;

bool is_station_mark(const Card& card, std::size_t field) {
  return is_among(card.text(field), "YES YESA NO");
}

class LinePropertyReader {
 public:
  LinePropertyReader(DesignedFields& fields, const Card& card) : fields_(fields), card_(card) {}

  void read_rod(LineSection& line) {
    const std::size_t first = card_.name == "CONROD" ? 4 : 2;
    line.stations = {{0, {.area = at(first), .torsion_constant = at(first + 1)}, at(first + 3)}};
    line.torsion_radius = at(first + 2);
  }

  /// A tube with no wall thickness is solid.
  void read_tube(LineSection& line) {
    const Value outer = fields_(card_, 2) / 2;
    const Value inner = at(3).is(0) ? 0 : outer - at(3);
    if (inner.number < 0) {
      card_.refuse("the wall is thicker than the tube's radius");
    }
    if (card_.real(5, 0) != 0 && card_.real(5) != card_.real(2)) {
      card_.refuse("tapered tubes are not supported");
    }
    const Value area = std::numbers::pi * (outer * outer - inner * inner);
    line.stations = {
        {0, {.area = area, .torsion_constant = area * (outer * outer + inner * inner) / 2}, at(4)}};
    line.torsion_radius = outer;
  }

  void read_pbar(LineSection& line) {
    CrossSection section{at(2), at(3), at(4), at(18), at(5), {at(16), at(17)}, points(8, {})};
    if (!section.i12.is(0)) {
      section.shear_factors = {};
    }
    line.stations = {{0, section, at(6)}};
  }

  void read_pbeam(LineSection& line) {
    const std::vector<std::size_t> firsts = pbeam_stations(card_);
    const std::size_t tail = firsts.back();
    const bool has_points = !is_station_mark(card_, 8);
    const Station a = station(0, 0, {}, has_points ? 8 : 0);
    const std::size_t last = firsts[firsts.size() - 2];
    const auto points_at = [&](std::size_t first) {
      return card_.text(first) == "YES" ? first + 8 : 0;
    };
    const Station b = last == 0 ? a : station(last, 1, a, points_at(last));
    line.stations = {a};
    for (std::size_t k = 1; k + 1 < firsts.size(); ++k) {
      const double position = card_.real(firsts[k] + 1);
      line.stations.push_back(
          station(firsts[k], position, between(a, b, position), points_at(firsts[k])));
    }
    if (card_.real(tail + 2, 0) != 0 || card_.real(tail + 3, 0) != 0 ||
        card_.fields.size() > tail + 16) {
      card_.refuse(card_.fields.size() > tail + 16 ? "it has fields beyond its last"
                                                   : "shear relief (S1, S2) is not supported");
    }
    line.added_inertia = (at(tail + 4) + fields_(card_, tail + 5, at(tail + 4))) / 2;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const double mass_at = line.added_mass_offsets[0][axis] = card_.real(tail + 8 + axis, 0);
      line.added_mass_offsets[1][axis] = card_.real(tail + 10 + axis, mass_at);
      const Value near = at(tail + 12 + axis);
      const Value far = fields_(card_, tail + 14 + axis, near);
      if (line.stations.size() == 1 && fields_.gives(card_, tail + 14 + axis)) {
        line.stations.push_back({1, line.stations[0].section, line.stations[0].added_mass});
      }
      for (Station& each : line.stations) {
        each.section.shear_factors[axis] = fields_(card_, tail + axis, 1.0);
        each.section.centroid[axis] = each.position == 0 ? near : far;
      }
    }
  }

  /// Each station after the first begins with SO and X/XB. Its blanks lie between the two ends.
  void read_shaped(LineSection& line) {
    const std::size_t count = dimensions_of_shape(card_);
    const std::size_t stride = count + 3;
    const std::size_t further =
        card_.fields.size() > 9 + count ? (card_.fields.size() - 10 - count) / stride + 1 : 0;
    if (further > (card_.name == "PBARL" ? 0 : 10)) {
      card_.refuse("it has fields beyond its last");
    }
    const auto numbers = [&](std::size_t station, const auto& if_blank) {
      std::vector<Value> found;
      for (std::size_t k = 0; k <= count; ++k) {
        found.push_back(fields_(card_, 8 + station * stride + k, if_blank(k)));
      }
      return found;
    };
    const auto a = numbers(
        0, [&](std::size_t k) { return k < count ? std::nullopt : std::optional<Value>(0); });
    const auto b = numbers(further, [&](std::size_t k) { return a[k]; });
    for (std::size_t station = 0; station <= further; ++station) {
      const double position = station == 0 ? 0 : card_.real(7 + station * stride, 1);
      const auto own =
          numbers(station, [&](std::size_t k) { return a[k] + position * (b[k] - a[k]); });
      line.stations.push_back(
          {position, shaped_section(card_, std::span(own).first(count)), own[count]});
    }
  }

 private:
  Value at(std::size_t field) { return fields_(card_, field, 0.0); }

  std::array<SectionPoint, 4> points(std::size_t first, std::array<SectionPoint, 4> found) {
    for (std::size_t k = 0; k < 8 && first > 0; ++k) {
      found[k / 2][k % 2] = fields_(card_, first + k, found[k / 2][k % 2]);
    }
    return found;
  }

  Station station(std::size_t first, double position, const Station& usual,
                  std::size_t first_point) {
    const CrossSection& s = usual.section;
    const auto own = [&](std::size_t k, const Value& otherwise) {
      return fields_(card_, first + 2 + k, otherwise);
    };
    return {position,
            {own(0, s.area),
             own(1, s.i1),
             own(2, s.i2),
             own(3, s.i12),
             own(4, s.torsion_constant),
             {},
             points(first_point, s.points)},
            own(5, usual.added_mass)};
  }

  static Station between(const Station& a, const Station& b, double s) {
    const auto mix = [&](Value CrossSection::*part) {
      return (1 - s) * (a.section.*part) + s * (b.section.*part);
    };
    return {s,
            {mix(&CrossSection::area),
             mix(&CrossSection::i1),
             mix(&CrossSection::i2),
             mix(&CrossSection::i12),
             mix(&CrossSection::torsion_constant),
             {},
             a.section.points},
            (1 - s) * a.added_mass + s * b.added_mass};
  }

  DesignedFields& fields_;
  const Card& card_;
};

/// Calls add(s, weight, at) at Gauss points along the element, where at(part) interpolates what
/// part(station) gives.
template <std::size_t Points, class Add>
void integrate(const std::vector<Station>& stations, Add&& add) {
  using Rule = boost::math::quadrature::gauss<double, Points>;
  for (std::size_t k = 0; k + 1 < stations.size(); ++k) {
    const Station& a = stations[k];
    const Station& b = stations[k + 1];
    for (std::size_t point = 0; point < Points; ++point) {
      const double part = 0.5 + (point % 2 == 0 ? 0.5 : -0.5) * Rule::abscissa()[point / 2];
      add(a.position + part * (b.position - a.position),
          (b.position - a.position) * Rule::weights()[point / 2] / 2,
          [&](auto&& of) { return (1 - part) * of(a) + part * of(b); });
    }
  }
}

constexpr std::size_t taper_points = 10;

/// ∫ of(station) weight(s) ds.
template <class Of, class Weight>
Value mean_of(const std::vector<Station>& stations, Of&& of, Weight&& weight) {
  Value total = stations.size() == 1 ? weight(0.5) * of(stations[0]) : 0;
  integrate<2>(stations,
               [&](double s, double step, auto&& at) { total += step * weight(s) * at(of); });
  return total;
}

template <class Of>
Value mean_of(const std::vector<Station>& stations, Of&& of) {
  return mean_of(stations, of, [](double) { return 1.0; });
}

/// Of springs in series.
template <class Of>
Value harmonic_mean(const std::vector<Station>& stations, Of&& of) {
  if (stations.size() == 1 || !(mean_of(stations, of).number > 0)) {
    return of(stations[0]);
  }
  Value flexibility;
  integrate<taper_points>(stations,
                          [&](double, double step, auto&& at) { flexibility += step / at(of); });
  return 1 / flexibility;
}

/// On the ends' slopes along y and then along z, for a unit length and modulus.
ValueMatrix<4> bending_of(const std::vector<Station>& stations) {
  const auto inertia_of = [](const Station& station) {
    return ValueMatrix<2>{
        {station.section.i1, station.section.i12, station.section.i12, station.section.i2}};
  };
  ValueMatrix<4> matrix;
  const auto add = [&](const ValueMatrix<2>& by_plane, const std::array<double, 4>& by_end) {
    for (int k = 0; k < 16; ++k) {
      matrix[k] += by_plane(k / 8, k % 4 / 2) * by_end[k / 4 % 2 * 2 + k % 2];
    }
  };
  if (stations.size() == 1) {
    add(inertia_of(stations[0]), {4, 2, 2, 4});
    return matrix;
  }
  integrate<taper_points>(stations, [&](double s, double step, auto&& at) {
    add(Value(step) * inverse(at(inertia_of)),
        {(1 - s) * (1 - s), s * (s - 1), s * (s - 1), s * s});
  });
  return inverse(matrix);
}

Value area_of(const Station& station) { return station.section.area; }
Value added_mass_of(const Station& station) { return station.added_mass; }

}  // namespace

std::vector<std::size_t> pbeam_stations(const Card& card) {
  std::vector<std::size_t> firsts{0, is_station_mark(card, 8) ? std::size_t{8} : std::size_t{16}};
  while (is_station_mark(card, firsts.back())) {
    firsts.push_back(firsts.back() + (card.text(firsts.back()) == "YES" ? 16 : 8));
  }
  return firsts;
}

Value LineSection::mean_area() const { return mean_of(stations, area_of); }

Value LineSection::mass_per_length() const {
  return material.density * mean_area() + mean_of(stations, added_mass_of);
}

std::vector<Value> LineSection::properties() const {
  std::vector<Value> all{material.modulus * harmonic_mean(stations, area_of),
                         material.shear_modulus * harmonic_mean(stations, [](const Station& at) {
                           return at.section.torsion_constant;
                         })};
  const ValueMatrix<4> bending = bending_of(stations);
  for (int i = 0; i < 4; ++i) {
    for (int j = i; j < 4; ++j) {
      all.push_back(material.modulus * bending(i, j));
    }
  }
  for (std::size_t axis = 0; axis < 2; ++axis) {
    all.push_back(material.shear_modulus * harmonic_mean(stations, [&](const Station& at) {
                    return at.section.shear_factors[axis] * at.section.area;
                  }));
  }
  const Value polar =
      mean_of(stations, [](const Station& at) { return at.section.i1 + at.section.i2; });
  const Value area = mean_area();
  all.insert(all.end(), {end(0).centroid[0], end(0).centroid[1], end(1).centroid[0],
                         end(1).centroid[1], material.density * area,
                         mean_of(stations, added_mass_of, [](double s) { return 1 - s; }),
                         mean_of(stations, added_mass_of, [](double s) { return s; }),
                         (has_polar_inertia ? material.density * polar : 0) + added_inertia,
                         area.number > 0 ? polar / area : 0});
  return all;
}

LineSection line_section(const Bulk& bulk, DesignedFields& fields, const Card& card) {
  const std::string& kind = card.name;
  LineSection line{.material = isotropic_material(bulk, fields, card, kind == "CONROD" ? 3 : 1),
                   .has_polar_inertia = kind.starts_with("PBEAM") ||
                                        (kind.starts_with("PBAR") && bulk.bars_have_polar_inertia)};
  LinePropertyReader reader(fields, card);
  if (kind == "PTUBE") {
    reader.read_tube(line);
  } else if (kind == "PBAR") {
    reader.read_pbar(line);
  } else if (kind == "PBEAM") {
    reader.read_pbeam(line);
  } else if (kind.ends_with('L')) {
    reader.read_shaped(line);
  } else {
    reader.read_rod(line);
  }
  for (std::size_t k = 0; k < line.stations.size(); ++k) {
    const auto& [position, section, added_mass] = line.stations[k];
    if (k > 0 && (position <= line.stations[k - 1].position ||
                  (k + 1 == line.stations.size()) != (position == 1))) {
      card.refuse("its stations must rise to X/XB = 1");
    }
    const double lowest = std::min({section.area.number, section.torsion_constant.number});
    const bool is_designed = section.i1.formula || section.i2.formula;
    if (lowest < 0 || (!is_designed && std::min(section.i1.number, section.i2.number) < 0)) {
      card.refuse("its area, second moments and torsion constant must not be negative");
    }
  }
  return line;
}

}  // namespace corbel::subsystems::detail
