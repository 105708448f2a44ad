#pragma once

#include <optional>

#include "control/plant.hpp"

// The steps of the adapted method for terminal control (Medjdoub 2012, chapter 3).
namespace corbel::subsystems::detail {

/// What the support says of a command.
struct Estimates {
  /// β (3.5.36), and the sum of the magnitudes that it is a difference of.
  double suboptimality = 0;
  double scale = 0;
  /// The quasi-control: -1 where the co-control is positive, and 1 elsewhere.
  Arcs quasi_control{};
};

Estimates estimate(const Plant& plant, const Command& command);

/// Change of control (3.6.2): the best command that is constant on each of the given one's arcs,
/// from the support problem, a quadratic program. Nothing if no such command is admissible.
std::optional<Command> change_control(const Plant& plant, const Command& command);

/// Cuts the arcs wherever the quasi-control switches. False if they all end there already.
bool subdivide(Arcs& arcs, const Arcs& quasi_control);

/// The final procedure (3.6.44): Newton's method on the switching times, the potentials and the
/// free part of z. Nothing unless it ends at an admissible command.
std::optional<Command> final_procedure(const Plant& plant, Command command);

}  // namespace corbel::subsystems::detail
