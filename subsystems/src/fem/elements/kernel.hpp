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
/// coordinates alone. An element that has no such form sets `strains = 0`: then B = I and k = K.
///
/// An element's own members hold its constant data: orientation, offsets, pins. It declares
///
///     static constexpr ElementShape shape{
///       .nodes, .node_freedoms     3 for translations alone, or 6
///       .strains, .resultants, .properties
///       .stiffness_properties      how many of the first properties k and R depend on
///       .linear };                 whether k, R and the loads are linear in the properties
///
/// and those of these const functions that it needs; one that is left out gives zero.
///
///     StrainMatrix<Self, T>  strain(const Arguments<Self, T>&)
///     Elasticity<Self, T>    elasticity(const Arguments<Self, T>&)
///     NodalMatrix<Self, T>   mass(const Arguments<Self, T>&, MassKind)
///     NodalMatrix<Self, T>   geometric_stiffness(const Arguments<Self, T>&,
///                                                const Resultants<Self, T>&)
///     LoadEffect<Self, T>    load(const Arguments<Self, T>&, const Load&)
///
/// Properties should be what the stiffness is linear in: EA, not E and A. Two more functions only
/// save time, where an element has many properties:
///
///     static bool load_reads(Load::Kind, int property)
///     void add_property_gradient(const Arguments<Self, double>&, std::span<const State<Self>>,
///                                std::span<double> gradient)
///
/// The second adds, for each stiffness property, the derivative of Σ (wᵀ R B u - λᵀ K u).
namespace corbel::subsystems::fem {

enum class MassKind { lumped, consistent };

template <class Kernel>
inline constexpr int freedoms_of = Kernel::shape.nodes* Kernel::shape.node_freedoms;
template <class Kernel>
inline constexpr int strains_of =
    Kernel::shape.strains > 0 ? Kernel::shape.strains : freedoms_of<Kernel>;

template <class Kernel, class T>
struct Arguments {
  std::array<Vector3<T>, Kernel::shape.nodes> points{};
  std::array<T, Kernel::shape.properties> properties{};
};

template <class Kernel, class T>
using StrainMatrix = Matrix<T, strains_of<Kernel>, freedoms_of<Kernel>>;
template <class Kernel, class T>
using NodalMatrix = Matrix<T, freedoms_of<Kernel>, freedoms_of<Kernel>>;
template <class Kernel, class T>
using Resultants = Column<T, Kernel::shape.resultants>;

template <class Kernel, class T>
struct Elasticity {
  /// k, which is symmetric.
  Matrix<T, strains_of<Kernel>, strains_of<Kernel>> stiffness{};
  /// R.
  Matrix<T, Kernel::shape.resultants, strains_of<Kernel>> recovery{};
};

template <class Kernel, class T>
struct LoadEffect {
  /// The equivalent forces on the nodes.
  Column<T, freedoms_of<Kernel>> forces{};
  /// With the nodes held.
  Resultants<Kernel, T> resultants{};
};

/// u, λ and w of one load case.
template <class Kernel>
struct State {
  Column<double, freedoms_of<Kernel>> displacement{};
  Column<double, freedoms_of<Kernel>> adjoint{};
  Resultants<Kernel, double> weights{};
};

/// The set of one kernel's elements. To compile a kernel once, declare `extern template class
/// Elements<Kernel>` in its header, and define its functions beside the instantiation.
template <class Kernel>
class Elements final : public ElementSet {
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
  [[nodiscard]] bool load_reads(Load::Kind kind, int property) const override;
  bool add_property_gradient(Index element, const double* arguments, int count,
                             const double* displacements, const double* adjoints,
                             const double* weights, double* gradient) const override;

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
      put(NodalMatrix<Kernel, T>{});
    }
  } else if constexpr (requires { kernel.mass(at, MassKind::lumped); }) {
    put(kernel.mass(at,
                    request.part == Part::lumped_mass ? MassKind::lumped : MassKind::consistent));
  } else {
    put(NodalMatrix<Kernel, T>{});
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

template <class Kernel>
bool Elements<Kernel>::load_reads([[maybe_unused]] Load::Kind kind,
                                  [[maybe_unused]] int property) const {
  if constexpr (requires { Kernel::load_reads(kind, property); }) {
    return Kernel::load_reads(kind, property);
  } else {
    return true;
  }
}

template <class Kernel>
bool Elements<Kernel>::add_property_gradient([[maybe_unused]] Index element,
                                             [[maybe_unused]] const double* arguments,
                                             [[maybe_unused]] int count,
                                             [[maybe_unused]] const double* displacements,
                                             [[maybe_unused]] const double* adjoints,
                                             [[maybe_unused]] const double* weights,
                                             [[maybe_unused]] double* gradient) const {
  if constexpr (requires { &Kernel::add_property_gradient; }) {
    std::vector<State<Kernel>> states(count);
    for (int c = 0; c < count; ++c) {
      for (int i = 0; i < freedoms_of<Kernel>; ++i) {
        states[c].displacement[i] = displacements[i * count + c];
        states[c].adjoint[i] = adjoints[i * count + c];
      }
      for (int i = 0; i < Kernel::shape.resultants; ++i) {
        states[c].weights[i] = weights[i * count + c];
      }
    }
    kernels_[element].add_property_gradient(
        unpack(arguments), states, std::span(gradient, Kernel::shape.stiffness_properties));
    return true;
  } else {
    return false;
  }
}

}  // namespace corbel::subsystems::fem
