#pragma once

#include <optional>

#include "corbel/model.hpp"

namespace corbel::subsystems {

/// What a parent gives the section of one or more bars. `length` and `stress` (tension positive)
/// may be lists, with one entry for each bar and load case.
struct Bars {
  Expression area;
  Expression length;
  Expression stress;
};

/// A thin-walled hollow section, in the model's own units. Its size is measured to the middle of
/// the wall.
struct Hollow {
  Expression modulus;
  /// The diameter or width. Parts left out are 1/10000, 1 and 1/40 of the bars' mean length.
  Range size{};
  std::optional<Expression> wall_min{};
  std::optional<Expression> wall_max{};
  /// The greatest wall thickness over size.
  Expression wall_ratio = 0.2;
  /// K in the local buckling stress: K E t/d for a tube (0.2 if left out), and K E (t/b)² for a
  /// square (3.6 if left out, as for a long, simply supported plate).
  std::optional<Expression> crippling{};
  /// The buckling length over the bar's length.
  Expression effective_length = 1.0;
};

struct Solid {
  Expression modulus;
  Expression effective_length = 1.0;
};

/// Makes `section` a round tube: variable `d`, output `t`, and the constraints `buckling`,
/// `crippling`, `thin_wall` and, if the wall has limits, `wall`.
void tube(Subsystem section, const Bars& bars, const Hollow& properties,
          const Location& where = Location::here());

/// The same for a square hollow section, whose variable is the width `b`.
void square_hollow(Subsystem section, const Bars& bars, const Hollow& properties,
                   const Location& where = Location::here());

/// Makes `section` a solid round bar: output `d` and the constraint `buckling`.
void solid_bar(Subsystem section, const Bars& bars, const Solid& properties,
               const Location& where = Location::here());

}  // namespace corbel::subsystems
