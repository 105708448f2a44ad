#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "corbel/errors.hpp"
#include "fem/elements/element_set.hpp"

namespace corbel::subsystems::fem {

/// Six numbers of a node in the basic frame: along x, y and z, and then about them.
using Six = std::array<double, 6>;

struct Node {
  std::string id{};
  std::array<Quantity, 3> position{};
};

/// Holds a node along a direction, or about it.
struct Support {
  Index node = 0;
  Triple direction{};
  bool rotation = false;
};

/// A multi-point constraint: Σ coefficientsᵀ u(node) = 0. The first term names the motion that it
/// makes dependent, as far as supports and earlier constraints leave that free. Constraints may
/// come in any order, chain, and repeat each other. Their coefficients are constants.
struct Constraint {
  struct Term {
    Index node = 0;
    Six coefficients{};
  };
  std::vector<Term> terms{};
};

/// How the structure is held. Each set costs a factorization.
struct Restraints {
  std::vector<Support> supports{};
  std::vector<Constraint> constraints{};
  /// Holds every node in the plane z = 0, with no reactions.
  bool plane = false;
  /// For a set that serves only vibration: the structure may then be free to move.
  bool may_float = false;
};

/// `size` times `values`: a force and a moment, or a movement of supports.
struct NodalLoad {
  Index node = 0;
  Six values{};
  Quantity size{1};
};

struct ElementLoad {
  Index set = 0;
  Index element = 0;
  Load load{};
  Quantity size{1};
};

/// A basic load case. All that it lists adds up.
struct LoadCase {
  std::string name{};
  Index restraints = 0;
  std::vector<NodalLoad> forces{};
  /// Only the part along supported directions counts, and their sizes are 1.
  std::vector<NodalLoad> settlements{};
  std::vector<ElementLoad> element_loads{};
  /// These act on every element: gravity and rotation.
  std::vector<Load> body_loads{};
};

/// A sum of basic cases' results.
struct Combination {
  struct Term {
    Index load_case = 0;
    double factor = 1;
  };
  std::string name{};
  std::vector<Term> terms{};
};

/// The lowest modes of vibration, or of buckling in one result case.
struct Spectrum {
  Index modes = 1;
  Index restraints = 0;
  /// -1 for vibration.
  Index buckling_case = -1;
  bool lumped_mass = false;
  /// Multiplies the mass matrix.
  double mass_factor = 1;
};

/// A finite-element model: plain data, with every name resolved.
struct Mesh {
  /// For messages: "the truss is a mechanism".
  std::string noun = "structure";
  Location where{};

  std::vector<Node> nodes{};
  /// Whether the nodes have rotations even where no element or constraint does.
  bool has_rotations = false;
  /// Elements may share a run of these.
  std::vector<Quantity> properties{};
  std::vector<std::shared_ptr<const ElementSet>> sets{};
  std::vector<Restraints> restraints{};
  std::vector<LoadCase> cases{};
  /// If there are any, they are the cases of the results.
  std::vector<Combination> combinations{};
  /// Those that are outputs of each analysis.
  std::vector<Spectrum> spectra{};
  Index inputs = 0;
  /// An input without which there is no analysis.
  struct Positive {
    Index input = 0;
    std::string complaint{};
  };
  std::vector<Positive> positive_inputs{};

  /// The next entry of the inputs. Any number of quantities may be copies of it.
  Quantity add_input(double nominal) { return {nominal, inputs++}; }
  /// Gives the position of the first.
  Index add_properties(const std::vector<Quantity>& values) {
    properties.insert(properties.end(), values.begin(), values.end());
    return static_cast<Index>(properties.size() - values.size());
  }

  [[nodiscard]] Index result_cases() const {
    return static_cast<Index>(combinations.empty() ? cases.size() : combinations.size());
  }

  /// A coordinate or a property of an element, in the order of `ElementShape::arguments`.
  [[nodiscard]] const Quantity& argument(const ElementSet& set, Index element, int k) const {
    const int coordinates = set.shape().coordinates();
    return k < coordinates ? nodes[set.nodes(element)[k / 3]].position[k % 3]
                           : properties[set.first_property(element) + k - coordinates];
  }
  /// Writes all of them.
  template <class T>
  void arguments(const ElementSet& set, Index element, Inputs values, T* result) const {
    for (int k = 0; k < set.shape().arguments(); ++k) {
      result[k] = argument(set, element, k).at(values);
    }
  }
};

}  // namespace corbel::subsystems::fem
