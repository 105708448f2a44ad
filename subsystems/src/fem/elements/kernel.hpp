#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "fem/elements/element_set.hpp"

/// An element is a struct of small functions, each a template on the scalar T, which is double or
/// Dual. `rod.hpp` is the shortest example. With u the displacements of its nodes in the basic
/// frame, node by node,
///
///     strains e = B u,     stiffness K = Bᵀ k B,     resultants = R e + those of its loads.
///
/// The strains are any measures of deformation, such as a rod's elongation. B depends on the
/// coordinates alone.
///
/// An element may have interior freedoms, which only vibration and buckling move. Their shapes must
/// be orthogonal in energy to each other and to those of the nodes, so that K is diagonal on them.
///
/// An element's own members hold its constant data: orientation, offsets, pins. It declares
///
///     static constexpr ElementShape shape{
///       .nodes, .node_freedoms     3 for translations alone, or 6
///       .strains, .resultants, .properties
///       .stiffness_properties      how many of the first properties K and R depend on; the mass
///                                  depends on the others alone
///       .geometric_resultants      how many of the first resultants the geometric stiffness reads
///       .interior
///       .linear                    whether only a thermal load reads the stiffness properties
///       .has_section_curvature };  whether k or R is not linear in the properties
///
/// and those of these const functions that it needs; one that is left out gives zero.
///
///     StrainMatrix<Self, T>  strain(const Arguments<Self, T>&)
///     Elasticity<Self, T>    elasticity(const Arguments<Self, T>&)
///     InteriorColumn<Self, T> interior_stiffness(const Arguments<Self, T>&)
///     MotionMatrix<Self, T>  mass(const Arguments<Self, T>&, MassKind)
///     MotionMatrix<Self, T>  geometric_stiffness(const Arguments<Self, T>&,
///                                                const Resultants<Self, T>&)
///     LoadEffect<Self, T>    load(const Arguments<Self, T>&, const Load&)
///
/// Properties should be what the stiffness is linear in: EA, not E and A.
namespace corbel::subsystems::fem {

enum class MassKind { lumped, consistent };

template <class Kernel, class T>
struct Arguments {
  std::array<Vector3<T>, Kernel::shape.nodes> points{};
  std::array<T, Kernel::shape.properties> properties{};
};

template <class Kernel, class T>
using StrainMatrix = Matrix<T, Kernel::shape.strains, Kernel::shape.freedoms()>;
template <class Kernel, class T>
using MotionMatrix = Matrix<T, Kernel::shape.all_freedoms(), Kernel::shape.all_freedoms()>;
template <class Kernel, class T>
using InteriorColumn = Column<T, Kernel::shape.interior>;
template <class Kernel, class T>
using Resultants = Column<T, Kernel::shape.resultants>;

template <class Kernel, class T>
struct Elasticity {
  /// k, which is symmetric.
  Matrix<T, Kernel::shape.strains, Kernel::shape.strains> stiffness{};
  /// R.
  Matrix<T, Kernel::shape.resultants, Kernel::shape.strains> recovery{};
};

template <class Kernel, class T>
struct LoadEffect {
  /// The equivalent forces on the nodes.
  Column<T, Kernel::shape.freedoms()> forces{};
  /// With the nodes held.
  Resultants<Kernel, T> resultants{};
};

/// The set of one kernel's elements. To compile a kernel once, declare `extern template class
/// Elements<Kernel>` in its header, and define its functions beside the instantiation.
template <class Kernel>
class Elements final : public ElementSet {
  static_assert(std::max({Kernel::shape.freedoms(), Kernel::shape.strains,
                          Kernel::shape.resultants}) <= most_freedoms);
  static_assert(Kernel::shape.interior <= most_interior);
  static_assert(Kernel::shape.arguments() + Kernel::shape.resultants <= most_arguments);

 public:
  Elements() : ElementSet(Kernel::shape) {}

  /// Gives the element's number in this set.
  Index add(const std::array<Index, Kernel::shape.nodes>& nodes, Index first_property,
            const Kernel& data = {}) {
    kernels_.push_back(data);
    return append(nodes, first_property);
  }
  [[nodiscard]] const Kernel& operator[](Index element) const { return kernels_[element]; }

  void evaluate(const Request& request, const double* arguments, double* result) const override;
  void evaluate(const Request& request, const Dual* arguments, Dual* result) const override;

 private:
  template <class T>
  static Arguments<Kernel, T> unpack(const T* numbers);
  template <class T>
  void run(const Request& request, const T* arguments, T* result) const;

  std::vector<Kernel> kernels_;
};

template <class Kernel>
template <class T>
Arguments<Kernel, T> Elements<Kernel>::unpack(const T* numbers) {
  Arguments<Kernel, T> arguments;
  for (Vector3<T>& point : arguments.points) {
    point = {{numbers[0], numbers[1], numbers[2]}};
    numbers += 3;
  }
  std::copy_n(numbers, Kernel::shape.properties, arguments.properties.begin());
  return arguments;
}

template <class Kernel>
template <class T>
void Elements<Kernel>::run(const Request& request, const T* arguments, T* result) const {
  const Kernel& kernel = kernels_[request.element];
  const Arguments<Kernel, T> at = unpack(arguments);
  const auto put = [&](const auto& matrix) {
    result = std::copy(matrix.entries.begin(), matrix.entries.end(), result);
  };
  if (request.part == Part::strain) {
    if constexpr (Kernel::shape.strains > 0) {
      put(kernel.strain(at));
    }
  } else if (request.part == Part::elasticity) {
    Elasticity<Kernel, T> elasticity;
    if constexpr (requires { kernel.elasticity(at); }) {
      elasticity = kernel.elasticity(at);
    }
    put(elasticity.stiffness);
    put(elasticity.recovery);
  } else if (request.part == Part::interior_stiffness) {
    if constexpr (Kernel::shape.interior > 0) {
      put(kernel.interior_stiffness(at));
    }
  } else if (request.part == Part::load) {
    LoadEffect<Kernel, T> effect;
    if constexpr (requires { kernel.load(at, *request.load); }) {
      effect = kernel.load(at, *request.load);
    }
    put(effect.forces);
    put(effect.resultants);
  } else if (request.part == Part::geometric_stiffness) {
    Resultants<Kernel, T> resultants;
    std::copy_n(arguments + shape().arguments(), Kernel::shape.resultants,
                resultants.entries.begin());
    if constexpr (requires { kernel.geometric_stiffness(at, resultants); }) {
      put(kernel.geometric_stiffness(at, resultants));
    } else {
      put(MotionMatrix<Kernel, T>{});
    }
  } else if constexpr (requires { kernel.mass(at, MassKind::lumped); }) {
    put(kernel.mass(at,
                    request.part == Part::lumped_mass ? MassKind::lumped : MassKind::consistent));
  } else {
    put(MotionMatrix<Kernel, T>{});
  }
}

template <class Kernel>
void Elements<Kernel>::evaluate(const Request& request, const double* arguments,
                                double* result) const {
  run(request, arguments, result);
}

template <class Kernel>
void Elements<Kernel>::evaluate(const Request& request, const Dual* arguments, Dual* result) const {
  run(request, arguments, result);
}

}  // namespace corbel::subsystems::fem
