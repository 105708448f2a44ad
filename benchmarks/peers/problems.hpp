// The benchmark's model files, restated for the peers: the same variables, bounds and start, and
// the same constraints less exact duplicates. Each lists its variables in the driver's order.
#pragma once

#include <string>

#include "problem.hpp"

namespace corbel::bench {

Problem stepped_beam(int segments);
Problem three_bar();
Problem many_trusses(int count);

/// The areas and diameters are the unknowns, and every point is analysed.
Problem nested_truss(const std::string& file);
/// The displacements are unknowns too, and equilibrium is a constraint.
Problem simultaneous_truss(const std::string& file);

/// A thin-walled tube, whose area and diameter are quantities of the problem.
struct Tube {
  int area;
  int diameter;
  double length;
  double modulus;
};

/// The wall is at least `thinnest`, and at most a fifth of the diameter.
void require_wall(Problem& problem, const Tube& tube, double thinnest);
/// Neither buckling nor crippling under this stress.
void require_stability(Problem& problem, const Tube& tube, const Sum& stress);

}  // namespace corbel::bench
