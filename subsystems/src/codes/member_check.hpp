#pragma once

#include "codes/demand.hpp"
#include "codes/working.hpp"
#include "corbel/subsystems/steel_code.hpp"

namespace corbel::subsystems::detail {

/// A code with its factors looked up.
struct Rules {
  /// Throws std::invalid_argument for a factor that the code lacks, or that is not positive.
  explicit Rules(DesignCode its_code);

  DesignCode code;
  double phi_t = 0.9;
  double phi_c = 0.9;
  double phi_b = 0.9;
  double phi_v = 0.9;
  /// For the stocky webs of rolled I shapes, by G2.1(a).
  double phi_v_rolled = 1;
  double phi_torsion = 0.9;
  double gamma_m0 = 1;
  double gamma_m1 = 1;
};

/// In the model's units.
struct Steel {
  double modulus = 0;
  double shear_modulus = 0;
  double yield = 0;
  /// The sizes of these two units, which only EN 1993-1-1 needs.
  double megapascal = 1;
  double millimetre = 1;
};

/// All that a member's checks in one load case depend on.
struct CheckedMember {
  const Rules& rules;
  const Steel& steel;
  const SteelSection& section;
  const Demand& demand;
};

/// By the code of the rules.
void check_member(const CheckedMember& member, Working& working);

/// AISC 360-16 with load and resistance factors: chapters D, E, F, G and H.
void check_by_aisc360(const CheckedMember& member, Working& working);
/// EN 1993-1-1:2005: 5.5, 6.2, 6.3 and annexes B and BB.
void check_by_en1993(const CheckedMember& member, Working& working);

/// Writes down `K_#`, about the axis that was named last.
void state_length_factor(const Demand& demand, std::size_t axis, const char* clause,
                         Working& working);

/// Cb of AISC 360-16, equation F1-1, which also serves as C1.
double moment_gradient_factor(const Demand::Segment& segment, const char* symbol,
                              const char* clause, Working& working);

}  // namespace corbel::subsystems::detail
