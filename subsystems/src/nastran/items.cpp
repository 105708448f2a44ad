// The item codes are those of the Quick Reference Guide, for an element's centre or its ends.

#include "nastran/items.hpp"

#include <fmt/core.h>

#include <numbers>

#include "fem/elements/bar.hpp"

namespace corbel::subsystems::detail {
namespace {

using fem::Bar;
using Found = std::optional<Item>;

/// Keeps the slope finite where nothing is stressed.
Value length_from(const Value& square) { return sqrt(square + 1e-60); }

Item one(const Value& value) { return {{value}}; }

/// Of σx, σy and τ.
Value mises(const ValueVector& s) {
  return length_from(s[0] * s[0] - s[0] * s[1] + s[1] * s[1] + 3 * s[2] * s[2]);
}
Value greatest_shear(const ValueVector& s) {
  return length_from((s[0] - s[1]) * (s[0] - s[1]) / 4 + s[2] * s[2]);
}
Value principal(const ValueVector& s, double side) {
  return (s[0] + s[1]) / 2 + side * greatest_shear(s);
}

class LineItems {
 public:
  explicit LineItems(const Recovery& at)
      : at_(at), line_(std::get<LineSection>(at.group.section)) {}

  [[nodiscard]] Found force(int code) const {
    const std::string& kind = at_.group.card->name;
    // Nastran's moment in plane 1 is about z, and that in plane 2 about minus y.
    const auto of = [&](int resultant, int end) {
      return one((resultant == Bar::moment_y ? -1 : 1) * force_at(resultant, end));
    };
    constexpr std::array order{Bar::moment_z, Bar::moment_y,    Bar::shear_y,
                               Bar::shear_z,  Bar::axial_force, Bar::torque};
    if (kind.starts_with("PBEAM")) {
      const int place = code - (code > 90 ? 94 : 4);
      return place >= 0 && place < 6 ? Found(of(order[place], code > 90 ? 1 : 0)) : Found();
    }
    if (kind.starts_with("PBAR")) {
      return code < 2 || code > 9
                 ? Found()
                 : of(order[code < 4 ? code - 2 : code - 4], code == 4 || code == 5 ? 1 : 0);
    }
    return code == 2 || code == 3 ? Found(of(order[code + 2], 0)) : Found();
  }

  [[nodiscard]] Found stress(int code) const {
    const std::string& kind = at_.group.card->name;
    if (kind.starts_with("PBEAM")) {
      const int end = code > 100 ? 1 : 0;
      const int place = code - 4 - 100 * end;
      if (place < 0 || place > 5) {
        return {};
      }
      return place < 4 ? one(axial(end) + bending(end, place)) : extreme(end, place == 4);
    }
    if (kind.starts_with("PBAR")) {
      const int end = code >= 10 ? 1 : 0;
      if (code == 6) {
        return one(axial(0));
      }
      if (code == 7 || code == 8 || code == 14 || code == 15) {
        return extreme(end, code % 7 == 0);
      }
      return code < 2 || code == 9 || code > 13 ? Found() : one(bending(end, code - 2 - 8 * end));
    }
    if (code == 4) {
      return one(force_at(Bar::torque, 0) * line_.torsion_radius / line_.end(0).torsion_constant);
    }
    return code == 2 ? Found(one(axial(0))) : Found();
  }

  [[nodiscard]] Found strain(int code) const {
    Found item = stress(code);
    const bool is_shear = code == 4 && !at_.group.card->name.starts_with("PB");
    for (std::size_t k = 0; item && k < item->branches.size(); ++k) {
      item->branches[k] =
          item->branches[k] / (is_shear ? line_.material.shear_modulus : line_.material.modulus);
    }
    return item;
  }

  [[nodiscard]] Item peaks() const {
    if (!at_.group.card->name.starts_with("PB")) {
      return one(axial(0));
    }
    Item all;
    for (int k = 0; k < 8; ++k) {
      all.branches.push_back(axial(k / 4) + bending(k / 4, k % 4));
      all.names.push_back(fmt::format("{}{}", "CDEF"[k % 4], "AB"[k / 4]));
    }
    return all;
  }

 private:
  [[nodiscard]] Value force_at(int resultant, int end) const {
    return at_.resultant(resultant + end * Bar::end_b);
  }

  [[nodiscard]] Value axial(int end) const {
    return line_.end(end).area.is(0) ? 0 : force_at(Bar::axial_force, end) / line_.end(end).area;
  }

  [[nodiscard]] Value bending(int end, int point) const {
    const CrossSection& section = line_.end(end);
    const Value force = force_at(Bar::axial_force, end);
    const ValueMatrix<2, 1> moments{{-force_at(Bar::moment_z, end) - force * section.centroid[0],
                                     force_at(Bar::moment_y, end) - force * section.centroid[1]}};
    const ValueMatrix<2, 1> place{{section.points[point][0] - section.centroid[0],
                                   section.points[point][1] - section.centroid[1]}};
    return dot(inverse(ValueMatrix<2>{{section.i1, section.i12, section.i12, section.i2}}) * place,
               moments);
  }

  [[nodiscard]] Item extreme(int end, bool is_largest) const {
    Item item{.names = {"C", "D", "E", "F"},
              .kind = is_largest ? Item::Kind::largest : Item::Kind::least};
    for (int point = 0; point < 4; ++point) {
      item.branches.push_back(axial(end) + bending(end, point));
    }
    return item;
  }

  const Recovery& at_;
  const LineSection& line_;
};

class ShellItems {
 public:
  explicit ShellItems(const Recovery& at)
      : at_(at), shell_(std::get<ShellSection>(at.group.section)) {}

  /// In the element's axes. Nastran's moments have the other sign.
  [[nodiscard]] Found force(int code) const {
    if (code == 8 || code == 9) {
      const Value angle =
          code == 8 ? at_.material_angle : at_.material_angle - std::numbers::pi / 2;
      return one(cos(angle) * at_.resultant(6) - sin(angle) * at_.resultant(7));
    }
    return code < 2 || code > 7 ? Found()
                                : one((code < 5 ? 1 : -1) *
                                      in_element_axes(three(code < 5 ? 0 : 3))[(code - 2) % 3]);
  }

  [[nodiscard]] Found stress(int code, bool has_shear) const {
    const int face = code > 9 ? 1 : 0;
    return shell_.plies.empty() ? of_tensor(face_stress(face), code - 8 * face, has_shear ? 1 : 0)
                                : Found();
  }

  /// Without FIBER, the second set of items is the curvature.
  [[nodiscard]] Found strain(int code, const Control& control) const {
    const int face = code > 9 ? 1 : 0;
    ValueVector tensor = control.has_fibre_strains
                             ? strain_at(shell_.fibres[face])
                             : (face == 0 ? strain_at(0) : strain_at(0) - strain_at(1));
    tensor[2] = tensor[2] / 2;
    const int item = code - 8 * face;
    Found found = shell_.plies.empty() ? of_tensor(tensor, item, 0) : Found();
    if (found && (item == 5 || item == 9)) {
      found->branches[0] = (item == 5 ? 2 : 2.0 / 3) * found->branches[0];
    }
    return found;
  }

  [[nodiscard]] Found of_ply(const Card& response, int code) const {
    const int id = response.integer(6, 1);
    const auto ply = std::ranges::find(shell_.plies, id, &ShellSection::Ply::id);
    if (ply == shell_.plies.end()) {
      response.refuse(fmt::format("property {} has no ply {}", at_.group.name, id));
    }
    const ValueVector strain = ply->to_ply * strain_at(ply->height);
    const ValueVector stress = ply->material.stiffness * strain;
    const std::string_view type = response.text(2);
    if (type == "CFAILURE") {
      return code == 5 ? failure_index(response, ply->material, strain, stress) : Found();
    }
    if (code >= 3 && code <= 5) {
      return one((type == "CSTRESS" ? stress : strain)[code - 3]);
    }
    return type == "CSTRESS" && code >= 9 && code <= 11 ? of_tensor(stress, code - 2, 1) : Found();
  }

  [[nodiscard]] Item peaks() const {
    if (shell_.is_given) {
      return {};
    }
    if (shell_.plies.empty()) {
      return shell_.bends() ? Item{{mises(face_stress(0)), mises(face_stress(1))}, {"Z1", "Z2"}}
                            : one(mises(face_stress(0)));
    }
    Item all;
    const ValueVector middle = strain_at(0);
    const ValueVector curvature = strain_at(1) - middle;
    for (const ShellSection::Ply& ply : shell_.plies) {
      all.branches.push_back(
          mises(ply.material.stiffness * (ply.to_ply * (middle + ply.height * curvature))));
      all.names.push_back(fmt::format("ply {}", all.branches.size()));
    }
    return all;
  }

 private:
  [[nodiscard]] ValueVector three(int first) const {
    return {{at_.resultant(first), at_.resultant(first + 1), at_.resultant(first + 2)}};
  }

  [[nodiscard]] ValueVector in_element_axes(const ValueVector& stress) const {
    return transposed(turned_strains(at_.material_angle)) * stress;
  }

  [[nodiscard]] ValueVector face_stress(int face) const {
    return (1 / shell_.thickness) * three(0) +
           (shell_.bends() ? shell_.fibres[face] / shell_.second_moment : 0) * three(3);
  }

  /// The part that causes stress.
  [[nodiscard]] ValueVector strain_at(const Value& height) const {
    ValueMatrix<6> section;
    section.add_block(0, 0, shell_.membrane);
    section.add_block(0, 3, shell_.coupling);
    section.add_block(3, 0, shell_.coupling);
    section.add_block(3, 3, shell_.bending);
    const ValueMatrix<3, 6> at_height{
        {1, 0, 0, height, 0, 0, 0, 1, 0, 0, height, 0, 0, 0, 1, 0, 0, height}};
    ValueMatrix<6, 1> forces;
    forces.add_block(0, 0, three(0));
    forces.add_block(3, 0, three(3));
    return (at_height * inverse(section)) * forces;
  }

  /// Items 3 to 5 are the components, 7 and 8 the principal values, and 9 the equivalent one.
  [[nodiscard]] Found of_tensor(const ValueVector& tensor, int item, int by_shear) const {
    if (item >= 3 && item <= 5) {
      return one(in_element_axes(tensor)[item - 3]);
    }
    if (item == 7 || item == 8) {
      return one(principal(tensor, item == 7 ? 1 : -1));
    }
    return item == 9 ? Found(one(by_shear != 0 ? greatest_shear(tensor) : mises(tensor))) : Found();
  }

  /// Hill's and the greatest strain's are the largest over the signs of the stresses.
  [[nodiscard]] Item failure_index(const Card& response, const PlaneMaterial& material,
                                   const ValueVector& strain, const ValueVector& s) const {
    const auto [xt, xc, yt, yc, shear] = material.strengths;
    const std::string& theory = shell_.failure_theory;
    if (!is_among(theory, "HILL HOFF TSAI STRN") || !(std::min({xt, xc, yt, yc, shear}) > 0)) {
      response.refuse(fmt::format(
          "property {} needs the theory HILL, HOFF, TSAI or STRN, and all its materials' strengths",
          at_.group.name));
    }
    if (theory == "STRN") {
      const auto use = [&](int k, double allowed) {
        const Value modulus =
            material.has_strain_allowables ? 1 : 1 / inverse(material.stiffness)(k, k);
        return strain[k] * modulus / allowed;
      };
      return {{use(0, xt), use(0, -xc), use(1, yt), use(1, -yc), use(2, shear), use(2, -shear)},
              {"Xt", "Xc", "Yt", "Yc", "S", "-S"}};
    }
    const Value of_shear = s[2] * s[2] / (shear * shear);
    if (theory == "HILL") {
      const auto by_sign = [](const Value& sign, double tension, double compression) {
        return sign.formula ? Value(0, if_else(*sign.formula >= 0, 1 / (tension * tension),
                                               1 / (compression * compression)))
                            : std::pow(sign.number >= 0 ? tension : compression, -2);
      };
      return one(s[0] * s[0] * by_sign(s[0], xt, xc) - s[0] * s[1] * by_sign(s[0] * s[1], xt, xc) +
                 s[1] * s[1] * by_sign(s[1], yt, yc) + of_shear);
    }
    const double interaction = theory == "TSAI" ? 2 * material.interaction : -1 / (xt * xc);
    return one((1 / xt - 1 / xc) * s[0] + (1 / yt - 1 / yc) * s[1] + s[0] * s[0] / (xt * xc) +
               s[1] * s[1] / (yt * yc) + interaction * s[0] * s[1] + of_shear);
  }

  const Recovery& at_;
  const ShellSection& shell_;
};

Found other_item(std::string_view type, int code, const Recovery& at) {
  const std::string& kind = at.group.card->name;
  if (kind == "PSHEAR") {
    return type == "STRESS" && code == 3 ? Found(one(at.resultant(0) / at.group.volume)) : Found();
  }
  const int last = kind == "PBUSH" ? 7 : 2;
  return type == "FORCE" && code >= 2 && code <= last ? Found(one(at.resultant(code - 2)))
                                                      : Found();
}

Found find_item(const Card& response, const Control& control, const Recovery& at) {
  const std::string_view type = response.text(2);
  const int code = response.integer(5);
  if (std::holds_alternative<ShellSection>(at.group.section)) {
    const ShellItems shell(at);
    if (type.starts_with('C')) {
      return shell.of_ply(response, code);
    }
    return type == "FORCE"
               ? shell.force(code)
               : (type == "STRESS" ? shell.stress(code, control.has_shear_in_place_of_mises)
                                   : shell.strain(code, control));
  }
  if (std::holds_alternative<LineSection>(at.group.section) && !type.starts_with('C')) {
    const LineItems line(at);
    return type == "FORCE" ? line.force(code)
                           : (type == "STRESS" ? line.stress(code) : line.strain(code));
  }
  return other_item(type, code, at);
}

}  // namespace

Item item_of(const Card& response, const Control& control, const Recovery& at) {
  if (Found item = find_item(response, control, at)) {
    return *item;
  }
  response.refuse(fmt::format("{} item {} of a {} is not supported", response.text(2),
                              response.text(5), at.group.card->name));
}

Item peak_stresses(const Recovery& at) {
  if (std::holds_alternative<ShellSection>(at.group.section)) {
    return ShellItems(at).peaks();
  }
  if (std::holds_alternative<LineSection>(at.group.section)) {
    return LineItems(at).peaks();
  }
  return other_item("STRESS", 3, at).value_or(Item{});
}

}  // namespace corbel::subsystems::detail
