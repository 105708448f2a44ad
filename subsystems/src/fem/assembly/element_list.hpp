#pragma once

#include <vector>

#include "fem/mesh/mesh.hpp"

namespace corbel::subsystems::fem {

/// One element of a mesh, with its places in the arrays that run over all elements.
struct Element {
  const ElementSet* set = nullptr;
  Index index = 0;
  Index first_resultant = 0;
  Index first_interior = 0;
  /// In `ElementMatrices`.
  std::size_t first_number = 0;

  [[nodiscard]] const ElementShape& shape() const { return set->shape(); }
  /// The mesh's freedom, for nodes of that width, that is the element's kth.
  [[nodiscard]] Index freedom(int k, int width) const {
    return width * set->nodes(index)[k / shape().node_freedoms] + k % shape().node_freedoms;
  }
};

/// The elements of all sets, in order.
struct ElementList {
  /// The mesh must outlive it.
  explicit ElementList(const Mesh& mesh);

  [[nodiscard]] Index size() const { return static_cast<Index>(elements.size()); }
  const Element& operator[](Index number) const { return elements[number]; }

  std::vector<Element> elements;
  std::vector<Index> first_of_set;
  /// 6, or 3 if no element or constraint has rotations. Freedom `width * node + component` is that
  /// component of the node's motion in the basic frame.
  int width = 3;
  Index resultants = 0;
  Index interior_freedoms = 0;
  std::size_t numbers = 0;
};

/// B, k and R of one element, row by row: see `kernel.hpp`.
template <class T>
struct Linear {
  const T* strain;
  const T* stiffness;
  const T* recovery;

  Linear(const ElementShape& shape, const T* numbers)
      : strain(numbers),
        stiffness(strain + shape.strains * shape.freedoms()),
        recovery(stiffness + shape.strains * shape.strains) {}
};

/// Those of every element at one design.
class ElementMatrices {
 public:
  explicit ElementMatrices(const ElementList& list) : list_(list) {}

  void evaluate(const Mesh& mesh, Inputs inputs);

  Linear<double> operator[](Index number) const {
    return {list_[number].shape(), &numbers_[list_[number].first_number]};
  }
  /// Writes Bᵀ k B.
  void stiffness(Index number, double* matrix) const;

 private:
  const ElementList& list_;
  std::vector<double> numbers_;
};

}  // namespace corbel::subsystems::fem
