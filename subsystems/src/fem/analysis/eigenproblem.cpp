#include "fem/analysis/eigenproblem.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/parallel/chunks.hpp"

namespace corbel::subsystems::fem {
namespace {

/// Eliminates the last `count` rows and columns of a symmetric matrix, and counts their negative
/// pivots.
Index condense(double* matrix, int size, int count) {
  Index negative = 0;
  for (int k = size - 1; k >= size - count; --k) {
    const double* pivot_row = matrix + k * size;
    negative += pivot_row[k] < 0 ? 1 : 0;
    for (int i = 0; i < k; ++i) {
      const double factor = pivot_row[i] / pivot_row[k];
      for (int j = 0; j < k && factor != 0; ++j) {
        matrix[i * size + j] -= factor * pivot_row[j];
      }
    }
  }
  return negative;
}

void keep_leading_block(const double* matrix, int size, int kept, double* block) {
  for (int i = 0; i < kept; ++i) {
    std::copy_n(matrix + i * size, kept, block + i * kept);
  }
}

}  // namespace

Eigenproblem::Eigenproblem(const Statics& statics, const Spectrum& spectrum)
    : statics_(statics),
      plan_(statics.plan()),
      spectrum_(spectrum),
      assembler_(plan_.assembler(spectrum.restraints)),
      first_interior_row_{0},
      interior_stiffness_(plan_.list.interior_freedoms + 1) {
  for (const Element& element : plan_.list.elements) {
    const ElementShape& shape = element.shape();
    first_interior_row_.push_back(first_interior_row_.back() +
                                  shape.interior * shape.all_freedoms());
  }
  interior_rows_.resize(first_interior_row_.back() + 1);
}

Index Eigenproblem::size() const {
  return assembler_.freedoms().size() + plan_.list.interior_freedoms;
}

template <class T>
void Eigenproblem::element_matrix(const Element& element, T* arguments, T* matrix) const {
  const ElementShape& shape = element.shape();
  if (spectrum_.buckling_case < 0) {
    const Part part = spectrum_.lumped_mass ? Part::lumped_mass : Part::consistent_mass;
    element.set->evaluate({part, element.index}, arguments, matrix);
    if (spectrum_.mass_factor != 1) {
      std::for_each_n(matrix, shape.all_freedoms() * shape.all_freedoms(),
                      [&](T& entry) { entry *= spectrum_.mass_factor; });
    }
    return;
  }
  for (int r = 0; r < shape.resultants; ++r) {
    arguments[shape.arguments() + r] =
        -(arguments[shape.arguments() + r] + resultants_[element.first_resultant + r]);
  }
  element.set->evaluate({Part::geometric_stiffness, element.index}, arguments, matrix);
}

template void Eigenproblem::element_matrix(const Element&, Dual*, Dual*) const;

void Eigenproblem::evaluate_elements() {
  assembler_.assemble(
      [&](Index number, double* nodal) {
        const Element& element = plan_.list[number];
        const ElementShape& shape = element.shape();
        std::array<double, most_arguments> arguments{};
        std::array<double, most_rows * most_rows> matrix;
        plan_.mesh.arguments(*element.set, element.index, statics_.inputs(), arguments.data());
        element.set->evaluate({Part::interior_stiffness, element.index}, arguments.data(),
                              &interior_stiffness_[element.first_interior]);
        element_matrix(element, arguments.data(), matrix.data());
        keep_leading_block(matrix.data(), shape.all_freedoms(), shape.freedoms(), nodal);
        std::copy_n(&matrix[shape.freedoms() * shape.all_freedoms()],
                    shape.interior * shape.all_freedoms(),
                    &interior_rows_[first_interior_row_[number]]);
      },
      nodal_);
}

void Eigenproblem::gather(Index element, const double* mode, double* own) const {
  const ElementShape& shape = plan_.list[element].shape();
  std::fill_n(own, shape.freedoms(), 0.0);
  for (const Assembler::Link& link : assembler_.links(element)) {
    own[link.freedom] += link.factor * mode[assembler_.unknowns(element)[link.unknown]];
  }
  std::copy_n(mode + assembler_.freedoms().size() + plan_.list[element].first_interior,
              shape.interior, own + shape.freedoms());
}

SparseRows Eigenproblem::triangle_of_a() const {
  SparseRows triangle{assembler_.pattern(), nodal_};
  corbel::detail::RowAccumulator sum(triangle, size());
  for (Index number = 0; number < plan_.list.size(); ++number) {
    const ElementShape& shape = plan_.list[number].shape();
    const double* row = &interior_rows_[first_interior_row_[number]];
    for (int k = shape.freedoms(); k < shape.all_freedoms(); ++k, row += shape.all_freedoms()) {
      std::array<double, most_rows> part{};
      std::copy_n(row, k + 1, part.begin());
      scatter(number, part.data(), sum);
      sum.end_row();
    }
  }
  return triangle;
}

void Eigenproblem::multiply_a(const double* x, double* y) const {
  multiply(a_, {x, x + size()}, {y, y + size()});
}

void Eigenproblem::multiply_b(const double* x, double* y) const {
  const Index unknowns = assembler_.freedoms().size();
  multiply(nodal_b_, {x, x + unknowns}, {y, y + unknowns});
  std::transform(x + unknowns, x + size(), interior_stiffness_.begin(), y + unknowns,
                 std::multiplies());
}

void Eigenproblem::solve_b(double* x) const {
  const Index unknowns = assembler_.freedoms().size();
  statics_.stiffness(spectrum_.restraints).factor.solve(std::span(x, unknowns));
  std::transform(x + unknowns, x + size(), interior_stiffness_.begin(), x + unknowns,
                 std::divides());
}

/// The negative pivots of K − A/value. Those of the interiors count first, as in Wittrick and
/// Williams's algorithm.
Index Eigenproblem::count_above(double value) const {
  std::vector<Index> interior_counts(plan_.list.size());
  std::vector<double> values;
  assembler_.assemble(
      [&](Index number, double* nodal) {
        const Element& element = plan_.list[number];
        const int freedoms = element.shape().freedoms();
        const int rows = element.shape().all_freedoms();
        std::array<double, most_rows * most_rows> matrix;
        std::fill_n(matrix.begin(), freedoms * rows, 0.0);
        const double* known = &interior_rows_[first_interior_row_[number]];
        for (int k = freedoms; k < rows; ++k) {
          for (int j = 0; j < rows; ++j) {
            matrix[k * rows + j] = matrix[j * rows + k] = -*known++ / value;
          }
          matrix[k * rows + k] += interior_stiffness_[element.first_interior + k - freedoms];
        }
        interior_counts[number] = condense(matrix.data(), rows, rows - freedoms);
        keep_leading_block(matrix.data(), rows, freedoms, nodal);
      },
      values);
  const std::vector<double>& stiffness = statics_.stiffness(spectrum_.restraints).values;
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] += stiffness[k] - nodal_[k] / value;
  }
  corbel::detail::SparseLdlt factor(plan_.held[spectrum_.restraints].symbolic);
  return std::accumulate(interior_counts.begin(), interior_counts.end(),
                         factor.factorize(values).negative);
}

void Eigenproblem::assemble(std::span<const double> static_outputs) {
  resultants_.resize(spectrum_.buckling_case < 0 ? 0 : plan_.list.resultants);
  for (Index row = 0; row < std::ssize(resultants_); ++row) {
    resultants_[row] = static_outputs[plan_.outputs.at(row, spectrum_.buckling_case)];
  }
  evaluate_elements();
  a_ = mirrored(triangle_of_a());
  nodal_b_ =
      mirrored(SparseRows{assembler_.pattern(), statics_.stiffness(spectrum_.restraints).values});
}

corbel::detail::Eigenpairs Eigenproblem::largest_pairs(Index count) const {
  return largest_eigenpairs(*this, count, is_buckling() ? 1e-5 : 1e-10);
}

void Eigenproblem::solve(std::span<const double> static_outputs, std::span<double> outputs) {
  assemble(static_outputs);
  pairs_ = largest_pairs(spectrum_.modes);
  layout_.values = pairs_.values;
  layout_.values.resize(spectrum_.modes);
  std::fill(std::ranges::copy(layout_.values, outputs.begin()).out, outputs.end(), 0.0);
  elastic_forces_ = pairs_.vectors;
  for (std::size_t k = 0; k < elastic_forces_.size(); ++k) {
    multiply_b(pairs_.vectors[k].data(), elastic_forces_[k].data());
  }
}

void Eigenproblem::scatter(Index element, const double* own,
                           corbel::detail::RowAccumulator& sum) const {
  const ElementShape& shape = plan_.list[element].shape();
  for (const Assembler::Link& link : assembler_.links(element)) {
    sum.add(assembler_.unknowns(element)[link.unknown], link.factor * own[link.freedom]);
  }
  for (int k = 0; k < shape.interior; ++k) {
    if (const double value = own[shape.freedoms() + k]; value != 0) {
      sum.add(assembler_.freedoms().size() + plan_.list[element].first_interior + k, value);
    }
  }
}

std::vector<double> Eigenproblem::shape(std::span<const double> mode) const {
  std::vector<double> motion(assembler_.freedoms().expansion.rows());
  multiply(assembler_.freedoms().expansion, mode, motion);
  return motion;
}

}  // namespace corbel::subsystems::fem
