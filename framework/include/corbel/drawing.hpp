#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace corbel {

/// A structure of straight bars, for a report to draw.
struct Drawing {
  struct Node {
    std::array<double, 3> position{};
    bool supported = false;
  };
  struct Bar {
    std::string name{};
    std::array<std::size_t, 2> nodes{};
    double area = 0;
    double stress = 0;
    double utilisation = 0;
    std::string governing_limit{};
    std::string governing_case{};
  };

  std::string name{};
  std::vector<Node> nodes{};
  std::vector<Bar> bars{};
};

}  // namespace corbel
