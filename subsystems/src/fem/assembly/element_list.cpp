#include "fem/assembly/element_list.hpp"

#include <algorithm>

#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/storage.hpp"
#include "numerics/parallel/vectorize.hpp"

namespace corbel::subsystems::fem {

ElementList::ElementList(const Mesh& mesh) : width(mesh.has_rotations ? 6 : 3) {
  for (const auto& set : mesh.sets) {
    const ElementShape& shape = set->shape();
    first_of_set.push_back(size());
    width = std::max(width, set->size() > 0 ? shape.node_freedoms : 3);
    for (Index index = 0; index < set->size(); ++index) {
      elements.push_back({set.get(), index, resultants, interior_freedoms, numbers});
      resultants += shape.resultants;
      interior_freedoms += shape.interior;
      numbers += shape.linear_numbers();
    }
  }
  for (const Restraints& restraints : mesh.restraints) {
    for (const Constraint& constraint : restraints.constraints) {
      for (const Constraint::Term& term : constraint.terms) {
        const auto& factors = term.coefficients;
        width = factors[3] != 0 || factors[4] != 0 || factors[5] != 0 ? 6 : width;
      }
    }
  }
}

void ElementMatrices::evaluate(const Mesh& mesh, Inputs inputs) {
  corbel::detail::resize_in_parallel(numbers_, list_.numbers + 1);
  corbel::detail::for_each_chunk(
      list_.size(), element_grain, [&](std::size_t begin, std::size_t end) {
        std::array<double, most_arguments> arguments{};
        for (const Element& element : std::span(list_.elements).subspan(begin, end - begin)) {
          const ElementShape& shape = element.shape();
          double* numbers = &numbers_[element.first_number];
          mesh.arguments(*element.set, element.index, inputs, arguments.data());
          element.set->evaluate({Part::strain, element.index}, arguments.data(), numbers);
          element.set->evaluate({Part::elasticity, element.index}, arguments.data(),
                                numbers + shape.strains * shape.freedoms());
        }
      });
}

namespace {

/// Bᵀ k B.
CORBEL_VECTORIZED void congruent_stiffness(const Linear<double>& linear, int strains, int freedoms,
                                           double* __restrict matrix) {
  std::fill_n(matrix, freedoms * freedoms, 0.0);
  std::array<double, most_freedoms> stress{};
  for (int a = 0; a < strains; ++a) {
    std::fill_n(stress.begin(), freedoms, 0.0);
    for (int b = 0; b < strains; ++b) {
      const double factor = linear.stiffness[a * strains + b];
      for (int j = 0, end = factor != 0 ? freedoms : 0; j < end; ++j) {
        stress[j] += factor * linear.strain[b * freedoms + j];
      }
    }
    for (int i = 0; i < freedoms; ++i) {
      const double factor = linear.strain[a * freedoms + i];
      for (int j = 0, end = factor != 0 ? freedoms : 0; j < end; ++j) {
        matrix[i * freedoms + j] += factor * stress[j];
      }
    }
  }
}

}  // namespace

void ElementMatrices::stiffness(Index number, double* matrix) const {
  congruent_stiffness((*this)[number], list_[number].shape().strains,
                      list_[number].shape().freedoms(), matrix);
}

}  // namespace corbel::subsystems::fem
