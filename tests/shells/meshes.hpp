#pragma once

#include <fmt/core.h>

#include <functional>

#include "truss/fixtures.hpp"

namespace corbel::testing {

using Position = std::array<double, 3>;

/// A surface over the unit square, meshed with shells of property 1.
struct Sheet {
  int columns;
  int rows;
  std::function<Position(double, double)> at;
  bool triangles = false;

  [[nodiscard]] int grid(int i, int j) const { return 1 + i + (columns + 1) * j; }

  /// Joins what card(i, j) gives for each grid.
  [[nodiscard]] std::string each(const std::function<std::string(int, int)>& card) const {
    std::string text;
    for (int k = 0; k < (columns + 1) * (rows + 1); ++k) {
      text += card(k % (columns + 1), k / (columns + 1));
    }
    return text;
  }

  [[nodiscard]] std::string hold(const std::string& components,
                                 const std::function<bool(int, int)>& chosen) const {
    return each([&](int i, int j) {
      return chosen(i, j) ? fmt::format("SPC1,1,{},{}\n", components, grid(i, j)) : "";
    });
  }

  [[nodiscard]] std::string cards() const {
    return each([&](int i, int j) {
      const Position p = at(1.0 * i / columns, 1.0 * j / rows);
      std::string text =
          fmt::format("GRID,{},,{:.11f},{:.11f},{:.11f}\n", grid(i, j), p[0], p[1], p[2]);
      if (i == columns || j == rows) {
        return text;
      }
      const std::array n{grid(i, j), grid(i + 1, j), grid(i + 1, j + 1), grid(i, j + 1)};
      return text + (triangles
                         ? fmt::format("CTRIA3,{0},1,{0},{1},{2}\nCTRIA3,{4},1,{0},{2},{3}\n", n[0],
                                       n[1], n[2], n[3], 5000 + n[0])
                         : fmt::format("CQUAD4,{0},1,{0},{1},{2},{3}\n", n[0], n[1], n[2], n[3]));
    });
  }
};

inline std::string plain_shell(double thickness, double modulus, double poisson,
                               double density = 0) {
  return fmt::format("PSHELL,1,1,{:.8e},1,,1\nMAT1,1,{:.8e},,{:.4f},{:.8e}\n", thickness, modulus,
                     poisson, density);
}

inline std::string force_at(int grid, double x, double y, double z) {
  return fmt::format("FORCE,1,{},,1.,{:.9e},{:.9e},{:.9e}\n", grid, x, y, z);
}

inline const std::string in_statics = "SOL 101\nCEND\nSPC = 1\nLOAD = 1\nBEGIN BULK\n";
inline const std::string in_modes = "SOL 103\nCEND\nSPC = 1\nMETHOD = 1\nBEGIN BULK\nEIGRL,1,,,8\n";
inline const std::string in_buckling =
    "SOL 105\nCEND\nSPC = 1\nSUBCASE 1\nLOAD = 1\nSUBCASE 2\nMETHOD = 1\nBEGIN BULK\nEIGRL,1,,,1\n";

inline TrussResult result_of(const std::string& deck) { return analysed(deck_model(deck)); }

/// Of a deck whose grids are numbered from 1.
inline Position move_of(const std::string& bulk, int grid) {
  return result_of(in_statics + bulk).nodes.at(grid - 1).displacement.at(0);
}

inline double first_mode(const std::string& deck) {
  return result_of(deck).modal_cases.at(0).modes.at(0).value;
}

}  // namespace corbel::testing
