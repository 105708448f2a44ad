#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "corbel/subsystems/truss.hpp"

namespace corbel::subsystems {

using FrameLayout = TrussLayout;

/// What a frame gives one group's section: lists by member, and then case. A member's x runs from
/// end a to end b, and its depth lies along its z.
struct Beams {
  Expression length;
  /// At ends a and b. Tension is positive.
  std::array<Expression, 2> axial_force;
  Expression torque;
  /// At end a, the middle and end b. Between those a moment is a parabola.
  std::array<Expression, 3> moment_y;
  std::array<Expression, 3> moment_z;
};

/// Declares a section's sizes, and the outputs `A`, `Iy`, `Iz` and `J`. For a stress limit it also
/// declares the section moduli `Wy` and `Wz`, or `W` if it is round.
using BeamSection = std::function<void(Subsystem, const Beams&)>;

/// What a frame is made of, and the limits within which it is sized.
struct FrameDesign {
  /// A limit on the size of each named component of the difference between a member's ends, over
  /// its length. An empty list stands for all.
  struct DriftLimit {
    Expression limit;
    std::string directions = "xyz";
    std::vector<std::string> members{};
    std::vector<std::string> cases{};
    Location where{};
  };

  /// A plane frame lies in z = 0, and has its sections' depth in that plane.
  bool plane = false;
  std::optional<Expression> modulus{};
  Expression poisson = 0.3;
  std::optional<Expression> density{};
  /// It is called once, for the batch of all groups that name no other.
  BeamSection section{};
  std::map<std::string, BeamSection> sections{};
  /// A group's own stress limit is its value `stress_limit`. It has no areas.
  std::vector<TrussDesign::Group> groups{};

  /// On |N|/A + |My|/Wy + |Mz|/Wz all along each member; if round, with the resultant moment.
  std::optional<Expression> stress_limit{};
  std::vector<TrussDesign::DisplacementLimit> displacement_limits{};
  std::vector<DriftLimit> drift_limits{};
  std::vector<FrequencyLimit> frequency_limits{};
  std::optional<Expression> buckling_limit{};
};

struct FrameOutputs {
  Expression mass;
  /// By node, then case, then x, y and z.
  Expression displacement;
  Expression rotation;
};

/// Makes `subsystem` a frame of Euler-Bernoulli beams with the children `section[GROUP]`.
/// Throws InputError for a faulty layout or a mechanism.
FrameOutputs frame(Subsystem subsystem, const FrameLayout& layout, const FrameDesign& design,
                   const Location& where = Location::here());

/// Sections with square corners, by their outer sizes, which may be variables of the section or
/// numbers. Each also requires that its walls leave a hollow.
void i_beam(Subsystem section, const Expression& h, const Expression& b, const Expression& tw,
            const Expression& tf, const Location& where = Location::here());
void box(Subsystem section, const Expression& h, const Expression& b, const Expression& t,
         const Location& where = Location::here());
void pipe(Subsystem section, const Expression& d, const Expression& t,
          const Location& where = Location::here());
void rectangle(Subsystem section, const Expression& b, const Expression& h,
               const Location& where = Location::here());

}  // namespace corbel::subsystems
