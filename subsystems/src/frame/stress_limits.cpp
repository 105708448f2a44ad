#include "frame/stress_limits.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fem/elements/beam.hpp"

namespace corbel::subsystems::detail {
namespace {

using fem::Beam;

/// a + b s + c s², for s from 0 at end a to 1 at end b.
struct Parabola {
  Expression a;
  Expression b;
  Expression c;

  static Parabola through(const Expression& start, const Expression& middle,
                          const Expression& end) {
    const Expression bend = 2 * (start + end) - 4 * middle;
    return {start, end - start - bend, bend};
  }
  [[nodiscard]] Expression at(const Expression& s) const { return a + s * (b + s * c); }
  [[nodiscard]] Expression slope(const Expression& s) const { return b + 2 * s * c; }
};

Expression clamped(const Expression& s) { return if_else(s < 0, 0.0, if_else(s > 1, 1.0, s)); }

/// A peak beyond an end is mirrored back, so that its row falls smoothly below that of the end.
Expression within_span(const Expression& s) {
  return if_else(s < 0, if_else(s < -0.5, 0.5, -s),
                 if_else(s > 1, if_else(s > 1.5, 0.5, 2 - s), s));
}

/// Where a slope that changes at this rate is 0; or far away, if it does not change.
Expression root(const Expression& slope, const Expression& rate, const Expression& scale) {
  return if_else(abs(rate) > 1e-9 * scale, -slope / rate, 9.0);
}

/// The stresses of some members in some cases, by their three causes.
class Stresses {
 public:
  Stresses(const StructureState& state, const std::vector<std::size_t>& entries,
           const std::vector<std::size_t>& groups, const StressedSections& sections)
      : state_(state),
        entries_(entries),
        limit_(take(sections.limit, groups)),
        divisors_{take(sections.area, groups), take(sections.modulus_y, groups),
                  take(sections.modulus_z, groups)} {}

  [[nodiscard]] const Expression& limit() const { return limit_; }
  [[nodiscard]] Expression axial(int end) const { return stress(Beam::axial_force_a + end, 0); }
  /// `place` is 0 at end a, 1 in the middle and 2 at end b.
  [[nodiscard]] Expression about_y(int place) const { return stress(Beam::moment_y_a + place, 1); }
  [[nodiscard]] Expression about_z(int place) const { return stress(Beam::moment_z_a + place, 2); }

 private:
  [[nodiscard]] Expression stress(int resultant, int divisor) const {
    return state_.resultants(entries_, resultant) / divisors_[divisor];
  }

  const StructureState& state_;
  const std::vector<std::size_t>& entries_;
  Expression limit_;
  std::array<Expression, 3> divisors_;
};

/// Which rows a section needs at each place.
struct Corners {
  bool bends_about_z;
  bool is_round;

  [[nodiscard]] int count() const { return bends_about_z && !is_round ? 4 : 2; }
  [[nodiscard]] std::string name(int corner) const {
    if (is_round) {
      return corner == 0 ? "tension" : "compression";
    }
    return std::string(corner % 2 == 0 ? "top" : "bottom") + (!bends_about_z ? ""
                                                              : corner < 2   ? "_right"
                                                                             : "_left");
  }
  [[nodiscard]] Expression bending(int corner, const Expression& y, const Expression& z) const {
    const Expression first = corner % 2 == 0 ? y : -y;
    return !bends_about_z ? first : corner < 2 ? first + z : first - z;
  }
};

/// Smooth at 0, and above the true value by at most 1e-7 of the limit.
Expression resultant(const Expression& y, const Expression& z, const Expression& limit) {
  return sqrt(y * y + z * z + 1e-14 * limit * limit);
}

std::vector<Expression> end_stresses(const Stresses& stresses, const Corners& corners) {
  std::vector<Expression> found;
  for (int end = 0; end < 2; ++end) {
    const Expression n = stresses.axial(end);
    const Expression y = stresses.about_y(2 * end);
    const Expression z = stresses.about_z(2 * end);
    for (int corner = 0; corner < corners.count(); ++corner) {
      found.push_back(corners.is_round ? resultant(y, z, stresses.limit()) + (corner == 0 ? n : -n)
                                       : abs(n + corners.bending(corner, y, z)));
    }
  }
  return found;
}

/// The peak of n + |(y, z)|, by Newton's method from the peak of the moment that the load bends.
Expression round_peak(const Parabola& n, const Parabola& y, const Parabola& z,
                      const Expression& limit) {
  constexpr int newton_steps = 3;
  const Expression bend = resultant(y.c, z.c, limit);
  Expression s = root(n.b - (y.b * y.c + z.b * z.c) / bend, -2 * bend, limit);
  for (int step = 0; step < newton_steps; ++step) {
    const Expression at = clamped(s);
    const Expression moment = resultant(y.at(at), z.at(at), limit);
    const Expression rise = (y.at(at) * y.slope(at) + z.at(at) * z.slope(at)) / moment;
    const Expression speed = y.slope(at) * y.slope(at) + z.slope(at) * z.slope(at);
    const Expression rate = (speed - rise * rise + 2 * (y.at(at) * y.c + z.at(at) * z.c)) / moment;
    s = if_else(rate < -0.1 * bend, at - (n.b + rise) / rate, s);
  }
  const Expression peak = within_span(s);
  return n.at(peak) + resultant(y.at(peak), z.at(peak), limit);
}

std::vector<Expression> span_stresses(const Stresses& stresses, const Corners& corners) {
  const Expression start = stresses.axial(0);
  const Expression rise = stresses.axial(1) - start;
  const auto y = Parabola::through(stresses.about_y(0), stresses.about_y(1), stresses.about_y(2));
  const auto z = Parabola::through(stresses.about_z(0), stresses.about_z(1), stresses.about_z(2));
  std::vector<Expression> found;
  for (int corner = 0; corner < corners.count(); ++corner) {
    if (corners.is_round) {
      const double sign = corner == 0 ? 1 : -1;
      found.push_back(round_peak({sign * start, sign * rise, 0.0}, y, z, stresses.limit()));
    } else {
      const Parabola stress{start + corners.bending(corner, y.a, z.a),
                            rise + corners.bending(corner, y.b, z.b),
                            corners.bending(corner, y.c, z.c)};
      found.push_back(abs(stress.at(within_span(root(stress.b, 2 * stress.c, stresses.limit())))));
    }
  }
  return found;
}

/// By member and case: whether a load acts across the member.
std::vector<bool> bent_entries(const Structure& structure) {
  std::vector<bool> bent(structure.members.size() * structure.cases.size());
  const bool has_shape = structure.has_shape();
  const auto mark = [&](std::size_t member, std::size_t c, const Vector& load) {
    const Vector span = structure.span(structure.members[member]);
    if (has_shape ? norm(load) > 0 : norm(cross(span, load)) > 1e-9 * norm(span) * norm(load)) {
      bent[structure.stress_entry(member, c)] = true;
    }
  };
  for (std::size_t c = 0; c < structure.cases.size(); ++c) {
    const std::vector<Structure::Term> alone{{c}};
    for (const Structure::Term& term :
         structure.combined_cases.empty() ? alone : structure.cases[c].terms) {
      const Structure::LoadCase& basic = structure.basic_cases()[term.basic_case];
      for (std::size_t member = 0; member < structure.members.size(); ++member) {
        mark(member, c, term.factor * basic.gravity);
      }
      for (const Structure::MemberLoad& load : basic.member_loads) {
        mark(load.member, c, term.factor * load.value);
      }
    }
  }
  return bent;
}

}  // namespace

void limit_frame_stress(Subsystem& subsystem, const Structure& structure,
                        const StructureState& state, const SectionBatches::Batch& batch,
                        const std::vector<bool>& is_limited, const StressedSections& sections,
                        std::vector<TrussRecord::StressLimit>& rows) {
  const bool is_rolled = std::ranges::any_of(
      batch.members, [&](std::size_t member) { return structure.members[member].roll != 0; });
  const bool bends_about_z = !structure.is_plane || is_rolled;
  const Corners corners{bends_about_z, sections.is_round && bends_about_z};
  const std::vector<bool> bent = bent_entries(structure);
  for (const bool in_span : {false, true}) {
    std::vector<std::size_t> entries;
    std::vector<std::size_t> groups;
    for (std::size_t g = 0, k = 0; g < batch.groups.size(); ++g) {
      for (const std::size_t end = k + batch.counts[g]; k < end; ++k) {
        if (is_limited[batch.groups[g]] && (!in_span || bent[batch.entries[k]])) {
          entries.push_back(batch.entries[k]);
          groups.push_back(g);
        }
      }
    }
    if (entries.empty()) {
      continue;
    }
    const Stresses stresses(state, entries, groups, sections);
    const std::vector<Expression> lists =
        in_span ? span_stresses(stresses, corners) : end_stresses(stresses, corners);
    Subsystem::Labels labels;
    for (const std::size_t entry : entries) {
      labels.push_back(structure.stress_label(entry));
    }
    for (int k = 0; k < std::ssize(lists); ++k) {
      const char* place = in_span ? "span" : k < corners.count() ? "a" : "b";
      rows.push_back({fmt::format("{}stress_{}_{}",
                                  batch.name == SectionBatches::usual ? "" : batch.name + "_",
                                  place, corners.name(k % corners.count())),
                      entries});
      subsystem.require(rows.back().name, labels, lists[k] <= stresses.limit(), structure.where);
    }
  }
}

}  // namespace corbel::subsystems::detail
