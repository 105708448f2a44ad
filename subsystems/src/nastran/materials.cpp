#include "nastran/materials.hpp"

namespace corbel::subsystems::detail {
namespace {

/// Any one of E, G and ν follows from the other two. With only one given, the others are 0.
IsotropicMaterial read_mat1(const Card& card, DesignedFields& fields) {
  enum Field : std::size_t { e = 1, g, nu, rho, alpha, reference };
  IsotropicMaterial material{fields(card, e, 0.0),   fields(card, g, 0.0), fields(card, nu, 0.0),
                             fields(card, rho, 0.0), card.real(alpha, 0),  card.real(reference, 0)};
  const auto lacks_only = [&](Field one) {
    return std::ranges::all_of(std::array{e, g, nu}, [&](Field field) {
      return fields.gives(card, field) != (field == one);
    });
  };
  if (lacks_only(e)) {
    material.modulus = 2 * (1 + material.poisson) * material.shear_modulus;
  } else if (lacks_only(g)) {
    material.shear_modulus = material.modulus / (2 * (1 + material.poisson));
  } else if (lacks_only(nu) && material.shear_modulus.number > 0) {
    material.poisson = material.modulus / (2 * material.shear_modulus) - 1;
  }
  if (!(material.modulus.number >= 0 && material.shear_modulus.number >= 0) ||
      !std::isfinite(material.shear_modulus.number)) {
    card.refuse("its moduli must not be negative");
  }
  return material;
}

/// ST, SC and SS, in which a blank compression is the tension.
std::array<double, 5> isotropic_strengths(const Card& card, std::size_t first) {
  const double tension = card.real(first, 0);
  const double compression = std::abs(card.real(first + 1, tension));
  return {tension, compression, tension, compression, card.real(first + 2, 0)};
}

ValueMatrix<3> orthotropic(const Value& e1, const Value& e2, const Value& poisson, const Value& g) {
  const Value squeeze = 1 - poisson * poisson * (e2.is(0) ? 0 : e2 / e1);
  const Value across = e2 / squeeze;
  return {{e1 / squeeze, poisson * across, 0, poisson * across, across, 0, 0, 0, g}};
}

PlaneMaterial read_mat2(const Card& card, DesignedFields& fields) {
  const auto at = [&](std::size_t field) { return fields(card, field, 0.0); };
  return {&card,
          {{at(1), at(2), at(3), at(2), at(4), at(5), at(3), at(5), at(6)}},
          {{at(1), at(2), at(2), at(4)}},
          at(7),
          {{at(8), at(9), at(10)}},
          card.real(11, 0),
          isotropic_strengths(card, 13)};
}

PlaneMaterial read_mat8(const Card& card, DesignedFields& fields) {
  const auto at = [&](std::size_t field) { return fields(card, field, 0.0); };
  const double along = card.real(11, 0);
  const double across = card.real(13, 0);
  return {&card,
          orthotropic(fields(card, 1), fields(card, 2), at(3), at(4)),
          {{at(5), 0, 0, at(6)}},
          at(7),
          {{at(8), at(9), 0}},
          card.real(10, 0),
          {along, std::abs(card.real(12, along)), across, std::abs(card.real(14, across)),
           card.real(15, 0)},
          card.real(17, 0),
          card.real(18, 0) == 1};
}

}  // namespace

IsotropicMaterial isotropic_material(const Bulk& bulk, DesignedFields& fields, const Card& from,
                                     std::size_t field) {
  const Card& card = referred(bulk.materials, from, from.integer(field), "MAT1");
  if (card.name != "MAT1") {
    from.refuse("its material must be a MAT1, but is a " + card.name);
  }
  return read_mat1(card, fields);
}

PlaneMaterial plane_material(const Bulk& bulk, DesignedFields& fields, const Card& from,
                             std::size_t field) {
  const Card& card = referred(bulk.materials, from, from.integer(field), "MAT1, MAT2 or MAT8");
  if (card.name != "MAT1") {
    return card.name == "MAT2" ? read_mat2(card, fields) : read_mat8(card, fields);
  }
  const auto [e, g, poisson, density, expansion, reference] = read_mat1(card, fields);
  if (!(std::abs(poisson.number) < 1)) {
    card.refuse("in a shell, Poisson's ratio must lie between -1 and 1");
  }
  return {&card,
          orthotropic(e, e, poisson, g),
          {{g, 0, 0, g}},
          density,
          {{expansion, expansion, 0}},
          reference,
          isotropic_strengths(card, 8)};
}

}  // namespace corbel::subsystems::detail
