#pragma once

#include "codes/member_check.hpp"

namespace corbel::subsystems::detail {

/// A cross-section under EN 1993-1-1: its class by 5.5, and its resistances by 6.2.
class EurocodeSection {
 public:
  /// Writes down the material, the section and the lengths, and classifies.
  EurocodeSection(const CheckedMember& member, Working& working);

  void check_resistances();

  /// Whether it is of class 1 or 2.
  [[nodiscard]] bool is_plastic() const { return is_plastic_; }
  /// The area in compression, which has the symbol `A_c`.
  [[nodiscard]] double compressed_area() const { return compressed_area_; }
  /// The section modulus for its class, which has the symbol `W_y` or `W_z`.
  [[nodiscard]] double modulus(std::size_t axis) const { return moduli_[axis]; }

 private:
  /// Ratios to the plastic or elastic resistances at one station.
  struct Ratios {
    double n = 0;
    std::array<double, 2> m{};
    /// The area that shear has left.
    double area = 0;
  };

  void state_section();
  void classify();
  /// Each gives the class, where 2 stands for 1 too.
  double class_of_web(double width);
  double class_of(const char* symbol, double ratio, const char* plastic_limit, double plastic,
                  const char* elastic_limit, double elastic, const char* remark);
  void narrow_angle();

  void check_shear_and_torsion();
  [[nodiscard]] double shear_area(std::size_t axis) const;
  Ratios ratios_at(const Demand::Station& station);
  [[nodiscard]] bool may_govern(const Demand::Station& station) const;
  void check_station(const Demand::Station& station);
  void check_plastic_interaction(const Ratios& at);

  const SteelSection& s_;
  const Demand& demand_;
  Working& w_;
  double fy_;
  /// fy/γM0.
  double strength_;
  double epsilon_;
  bool is_plastic_ = true;
  double compressed_area_;
  std::array<double, 2> moduli_{};
  std::array<double, 2> shear_resistance_{1, 1};
};

}  // namespace corbel::subsystems::detail
