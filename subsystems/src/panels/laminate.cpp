#include "panels/laminate.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::subsystems::detail {
namespace {

/// Keeps a root's slope finite where nothing is loaded.
constexpr double unloaded = 1e-24;

Orthotropic<double> ply_stiffness(const PanelMaterial& material) {
  const double squeeze = 1 - material.poisson * material.poisson * material.e2 / material.e1;
  return {material.e1 / squeeze, material.poisson * material.e2 / squeeze, material.e2 / squeeze,
          material.g12};
}

/// At 0°, ±45° and 90°.
std::array<Orthotropic<double>, 3> turned_plies(const PanelMaterial& material) {
  const Orthotropic<double> q = ply_stiffness(material);
  const double mean = (q.xx + q.yy + 2 * q.xy) / 4;
  return {{q,
           {mean + q.shear, mean - q.shear, mean + q.shear, mean - q.xy},
           {q.yy, q.xy, q.xx, q.shear}}};
}

template <class Part>
Expression mean_over(const PanelMaterial& material, const PlyFractions& plies, Part&& part) {
  const auto turned = turned_plies(material);
  return material.is_metal
             ? Expression(part(turned[0]))
             : plies[0] * part(turned[0]) + plies[1] * part(turned[1]) + plies[2] * part(turned[2]);
}

/// The linear and the quadratic sum, for the strains in a ply's axes.
template <class Number>
std::array<Number, 2> tsai_wu(const PanelMaterial& material, const Number& along,
                              const Number& across, const Number& shear) {
  const Orthotropic<double> q = ply_stiffness(material);
  const auto [xt, yt] = material.tension;
  const auto [xc, yc] = material.compression;
  const Number first = q.xx * along + q.xy * across;
  const Number second = q.xy * along + q.yy * across;
  return {(1 / xt - 1 / xc) * first + (1 / yt - 1 / yc) * second,
          1 / (xt * xc) * (first * first) + 1 / (yt * yc) * (second * second) +
              std::pow(q.shear / material.shear, 2) * (shear * shear)};
}

}  // namespace

Orthotropic<Expression> mean_stiffness(const PanelMaterial& material, const PlyFractions& plies) {
  const auto mean = [&](double Orthotropic<double>::*term) {
    return mean_over(material, plies, [&](const Orthotropic<double>& q) { return q.*term; });
  };
  using Terms = Orthotropic<double>;
  return {mean(&Terms::xx), mean(&Terms::xy), mean(&Terms::yy), mean(&Terms::shear)};
}

Expression axial_modulus(const PanelMaterial& material, const PlyFractions& plies) {
  return mean_over(material, plies,
                   [](const Orthotropic<double>& q) { return q.xx - q.xy * q.xy / q.yy; });
}

Expression interaction(const Expression& a, const Expression& b_squared) {
  return 0.5 * (a + sqrt(a * a + 4 * b_squared + unloaded));
}

std::vector<Expression> strength_ratios(const PanelMaterial& material, const PlaneStrain& strain) {
  const auto& [x, y, shear] = strain;
  if (material.is_metal) {
    const Orthotropic<double> q = ply_stiffness(material);
    const double yield = material.tension[0];
    const Expression first = q.xx / yield * x + q.xy / yield * y;
    const Expression second = q.xy / yield * x + q.yy / yield * y;
    return {sqrt(first * first - first * second + second * second +
                 3 * std::pow(q.shear / yield, 2) * (shear * shear) + unloaded)};
  }
  const Expression plus = 0.5 * (x + y + shear);
  const Expression minus = 0.5 * (x + y - shear);
  std::vector<Expression> ratios;
  for (const PlaneStrain& ply : {strain, PlaneStrain{plus, minus, y - x},
                                 PlaneStrain{minus, plus, y - x}, PlaneStrain{y, x, shear}}) {
    const auto [linear, quadratic] = tsai_wu(material, ply[0], ply[1], ply[2]);
    ratios.push_back(interaction(linear, quadratic));
  }
  return ratios;
}

std::array<double, 2> failure_strains(const PanelMaterial& material) {
  if (material.is_metal) {
    return {material.tension[0] / material.e1, material.tension[0] / material.e1};
  }
  std::array<double, 2> strains{HUGE_VAL, HUGE_VAL};
  for (const auto& [along, across, shear] :
       {std::array{1.0, 0.0, 0.0}, {0.5, 0.5, 1.0}, {0.0, 1.0, 0.0}}) {
    const auto [linear, quadratic] = tsai_wu(material, along, across, shear);
    const double root = std::sqrt(linear * linear + 4 * quadratic);
    strains = {std::min(strains[0], 2 / (root + linear)),
               std::min(strains[1], 2 / (root - linear))};
  }
  return strains;
}

}  // namespace corbel::subsystems::detail
