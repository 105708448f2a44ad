#pragma once

#include <span>
#include <vector>

#include "fem/elements/load.hpp"
#include "fem/mesh/quantity.hpp"

namespace corbel::subsystems::fem {

/// No element has more nodal freedoms, strains or resultants; interior freedoms; or arguments and
/// resultants together.
inline constexpr int most_freedoms = 24;
inline constexpr int most_interior = 24;
inline constexpr int most_arguments = 64;
inline constexpr int most_rows = most_freedoms + most_interior;
/// Enough elements to be worth a task.
inline constexpr Index element_grain = 512;

/// The sizes that all elements of a kind share. `kernel.hpp` explains them.
struct ElementShape {
  int nodes = 0;
  int node_freedoms = 0;
  int strains = 0;
  int resultants = 0;
  int properties = 0;
  int stiffness_properties = 0;
  int geometric_resultants = 0;
  int interior = 0;
  bool linear = false;
  bool has_section_curvature = false;

  [[nodiscard]] constexpr int freedoms() const { return nodes * node_freedoms; }
  [[nodiscard]] constexpr int all_freedoms() const { return freedoms() + interior; }
  /// An element's arguments are its nodes' coordinates, and then its properties.
  [[nodiscard]] constexpr int coordinates() const { return 3 * nodes; }
  [[nodiscard]] constexpr int arguments() const { return coordinates() + properties; }
  /// The entries of B, k and R.
  [[nodiscard]] constexpr int linear_numbers() const {
    return strains * (freedoms() + strains + resultants);
  }
};

/// What a kernel is asked for. Matrices are written row by row, in the basic frame.
enum class Part {
  /// B, strains by freedoms.
  strain,
  /// k, strains by strains, and then R, resultants by strains.
  elasticity,
  /// The diagonal of K on the interior freedoms.
  interior_stiffness,
  /// All freedoms by all freedoms, as are the next two.
  lumped_mass,
  consistent_mass,
  /// Its arguments go on with the element's resultants.
  geometric_stiffness,
  /// The nodal forces, and then the resultants with the nodes held.
  load,
};

struct Request {
  Part part = Part::elasticity;
  Index element = 0;
  const Load* load = nullptr;
};

/// Elements of one kind, behind an interface that knows no kind. `Elements<Kernel>` is the only
/// implementation. Any number of threads may evaluate at once.
class ElementSet {
 public:
  explicit ElementSet(const ElementShape& shape) : shape_(shape) {}
  virtual ~ElementSet() = default;

  [[nodiscard]] const ElementShape& shape() const { return shape_; }
  [[nodiscard]] Index size() const { return static_cast<Index>(properties_.size()); }
  [[nodiscard]] std::span<const Index> nodes(Index element) const {
    return std::span(nodes_).subspan(static_cast<std::size_t>(element) * shape_.nodes,
                                     shape_.nodes);
  }
  /// Where the element's properties begin in `Mesh::properties`.
  [[nodiscard]] Index first_property(Index element) const { return properties_[element]; }

  virtual void evaluate(const Request& request, const double* arguments, double* result) const = 0;
  virtual void evaluate(const Request& request, const Dual* arguments, Dual* result) const = 0;

 protected:
  Index append(std::span<const Index> nodes, Index first_property) {
    nodes_.insert(nodes_.end(), nodes.begin(), nodes.end());
    properties_.push_back(first_property);
    return size() - 1;
  }

 private:
  ElementShape shape_;
  std::vector<Index> nodes_;
  std::vector<Index> properties_;
};

}  // namespace corbel::subsystems::fem
