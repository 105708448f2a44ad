#pragma once

#include <span>
#include <vector>

#include "fem/elements/load.hpp"
#include "fem/mesh/quantity.hpp"

namespace corbel::subsystems::fem {

/// The sizes that all elements of a kind share. `kernel.hpp` explains them.
struct ElementShape {
  int nodes = 0;
  int node_freedoms = 0;
  int strains = 0;
  int resultants = 0;
  int properties = 0;
  int stiffness_properties = 0;
  bool linear = false;

  [[nodiscard]] int freedoms() const { return nodes * node_freedoms; }
  /// An element's arguments are its nodes' coordinates, and then its properties.
  [[nodiscard]] int coordinates() const { return 3 * nodes; }
  [[nodiscard]] int arguments() const { return coordinates() + properties; }
};

/// What a kernel is asked for. Matrices are written row by row, in the basic frame.
enum class Part {
  /// B, strains by freedoms. Nothing, if the strains are the freedoms.
  strain,
  /// k, strains by strains, and then R, resultants by strains.
  elasticity,
  /// Freedoms by freedoms, as are the next two.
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

  /// False if loads of this kind are known not to depend on the property.
  [[nodiscard]] virtual bool load_reads(Load::Kind kind, int property) const = 0;

  /// Runs the kernel's `add_property_gradient` on `count` states that stand side by side. False if
  /// it has none.
  virtual bool add_property_gradient(Index element, const double* arguments, int count,
                                     const double* displacements, const double* adjoints,
                                     const double* weights, double* gradient) const = 0;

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
