#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

namespace corbel {

/// A structure of straight bars and flat faces, for a report to draw.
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

  /// Faces that share their sizes.
  struct Panel {
    std::string name{};
    std::map<std::string, double> sizes{};
  };
  struct Face {
    std::size_t panel = 0;
    /// Three or four, in their order around it.
    std::vector<std::size_t> nodes{};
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
    /// In their place: how far each node is moved.
    std::vector<std::array<double, 3>> moves{};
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
  std::vector<Panel> panels{};
  std::vector<Face> faces{};
};

}  // namespace corbel
