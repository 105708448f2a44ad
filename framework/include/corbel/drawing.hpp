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

  /// A picture that the reader may lay over the structure, at a scale that the report chooses.
  struct Overlay {
    std::string name{};
    std::string caption{};
    /// A diagram is shaded; otherwise it is a displaced shape.
    bool is_diagram = false;
    /// By bar: how far evenly spaced points are moved. All bars have as many, and two at least.
    std::vector<std::array<double, 3>> offsets{};
  };
  struct Reaction {
    std::string node{};
    std::string load_case{};
    /// The force, and then the moment.
    std::array<double, 6> values{};
  };

  std::string name{};
  std::vector<Node> nodes{};
  std::vector<Bar> bars{};
  std::vector<Overlay> overlays{};
  std::vector<Reaction> reactions{};
};

}  // namespace corbel
