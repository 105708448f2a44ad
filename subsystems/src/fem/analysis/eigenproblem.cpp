#include "fem/analysis/eigenproblem.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "numerics/parallel/chunks.hpp"

namespace corbel::subsystems::fem {
namespace {

constexpr int most_rows = most_freedoms + most_interior;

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

/// A fixed linear function of a mode, with no pattern.
double signature(std::span<const double> mode, double frequency) {
  double total = 0;
  for (std::size_t k = 0; k < mode.size(); ++k) {
    const double phase = frequency * static_cast<double>(k + 1);
    total += (phase - std::floor(phase) - 0.3) * mode[k];
  }
  return total;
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
    first_interior_row_.push_back(first_interior_row_.back() + shape.interior * shape.all_freedoms());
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
    return;
  }
  for (int r = 0; r < shape.resultants; ++r) {
    arguments[shape.arguments() + r] -= resultants_[element.first_resultant + r];
  }
  element.set->evaluate({Part::geometric_stiffness, element.index}, arguments, matrix);
}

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
        std::copy_n(&matrix[shape.freedoms() * shape.all_freedoms()], shape.interior * shape.all_freedoms(),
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

void Eigenproblem::multiply_a(const double* x, double* y) const {
  multiply_symmetric(assembler_.pattern(), nodal_, x, y);
  if (plan_.list.interior_freedoms == 0) {
    return;
  }
  assembler_.colouring().for_each([&](Index begin, Index end) {
    std::array<double, most_rows> own{};
    for (Index number = begin; number < end; ++number) {
      const ElementShape& shape = plan_.list[number].shape();
      std::array<double, most_rows> forces{};
      gather(number, x, own.data());
      // The interior's own block is symmetric, so its rows serve as its columns.
      const double* row = &interior_rows_[first_interior_row_[number]];
      for (int k = shape.freedoms(); k < shape.all_freedoms(); ++k, row += shape.all_freedoms()) {
        const double move = own[k];
        for (int j = 0; j < shape.all_freedoms(); ++j) {
          forces[j] += move * row[j];
        }
        forces[k] += std::inner_product(row, row + shape.freedoms(), own.begin(), 0.0);
      }
      for (const Assembler::Link& link : assembler_.links(number)) {
        y[assembler_.unknowns(number)[link.unknown]] += link.factor * forces[link.freedom];
      }
      std::copy_n(&forces[shape.freedoms()], shape.interior,
                  y + assembler_.freedoms().size() + plan_.list[number].first_interior);
    }
  });
}

void Eigenproblem::multiply_b(const double* x, double* y) const {
  const Index unknowns = assembler_.freedoms().size();
  multiply_symmetric(assembler_.pattern(), statics_.stiffness(spectrum_.restraints).values, x, y);
  std::transform(x + unknowns, x + size(), interior_stiffness_.begin(), y + unknowns, std::multiplies());
}

void Eigenproblem::solve_b(double* x) const {
  const Index unknowns = assembler_.freedoms().size();
  statics_.stiffness(spectrum_.restraints).factor.solve(std::span(x, unknowns));
  std::transform(x + unknowns, x + size(), interior_stiffness_.begin(), x + unknowns, std::divides());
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
  return std::accumulate(interior_counts.begin(), interior_counts.end(), factor.factorize(values).negative);
}

void Eigenproblem::solve(std::span<const double> static_outputs, std::span<double> outputs) {
  resultants_.resize(spectrum_.buckling_case < 0 ? 0 : plan_.list.resultants);
  for (Index row = 0; row < std::ssize(resultants_); ++row) {
    resultants_[row] = static_outputs[plan_.outputs.at(row, spectrum_.buckling_case)];
  }
  evaluate_elements();
  pairs_ = largest_eigenpairs(*this, spectrum_.modes, spectrum_.buckling_case < 0 ? 1e-10 : 1e-5);
  mix(outputs);
}

void Eigenproblem::mix(std::span<double> outputs) {
  const auto found = static_cast<Index>(pairs_.values.size());
  std::ranges::fill(outputs, 0.0);
  combinations_.clear();
  for (Index k = 0; k < spectrum_.modes; ++k) {
    if (k < found) {
      outputs[k] = pairs_.values[k];
      combinations_.add(2 * k, 1);
    }
    combinations_.end_row();
  }
  const auto marks = [&](Index k) {
    const auto nodal = std::span(pairs_.vectors[k]);
    return std::pair(signature(nodal, std::numbers::phi), signature(nodal, std::numbers::sqrt2));
  };
  for (Index k = 0; k + 1 < spectrum_.modes; ++k) {
    // The first axis is the mixture with the largest first signature; the second signature says
    // which way the angles run.
    double first_angle = 0;
    double turn = std::numbers::pi / mixtures_of_pair;
    if (k + 1 < found) {
      const auto [a, b] = std::pair(marks(k), marks(k + 1));
      first_angle = std::atan2(b.first, a.first);
      turn = std::copysign(turn, a.first * b.second - b.first * a.second);
    }
    for (Index j = 0; j < mixtures_of_pair; ++j) {
      if (k + 1 < found) {
        const double cosine = std::cos(first_angle + j * turn);
        const double sine = std::sin(first_angle + j * turn);
        outputs[combinations_.rows()] = cosine * cosine * outputs[k] + sine * sine * outputs[k + 1];
        combinations_.add(2 * k, cosine * cosine);
        combinations_.add(2 * k + 1, 2 * cosine * sine);
        combinations_.add(2 * k + 2, sine * sine);
      }
      combinations_.end_row();
    }
  }
}

void Eigenproblem::add_forms(Index element, const Dual* matrix, Forms& forms) const {
  const int rows = plan_.list[element].shape().all_freedoms();
  std::array<double, most_rows> mode{};
  std::array<double, most_rows> previous{};
  for (std::size_t k = 0; k < pairs_.values.size(); ++k, previous = mode) {
    gather(element, pairs_.vectors[k].data(), mode.data());
    for (int i = 0; i < rows; ++i) {
      double force = 0;
      for (int j = 0; j < rows; ++j) {
        force += matrix[i * rows + j].slope * mode[j];
      }
      forms[2 * k] += force * mode[i];
      forms[k > 0 ? 2 * k - 1 : 0] += force * previous[i];
    }
  }
}

void Eigenproblem::add_stiffness_forms(Index element, Variation& variation, Forms& forms) const {
  const Element& own = plan_.list[element];
  const ElementShape& shape = own.shape();
  std::array<Dual, most_interior> interior;
  own.set->evaluate({Part::interior_stiffness, own.index}, variation.arguments(), interior.data());
  const std::vector<double>& values = pairs_.values;
  std::array<std::array<double, most_rows>, Pack::lanes + 1> modes{};
  for (std::size_t first = 0; first < values.size(); first += Pack::lanes) {
    const int count = static_cast<int>(std::min<std::size_t>(Pack::lanes + 1, values.size() - first));
    Pack* motion = variation.cleared_motion();
    for (int lane = 0; lane < count; ++lane) {
      gather(element, pairs_.vectors[first + lane].data(), modes[lane].data());
      for (int i = 0; i < shape.freedoms() && lane < Pack::lanes; ++i) {
        motion[i].set(lane, modes[lane][i]);
      }
    }
    const Pack* forces = variation.of_stiffness(motion);
    for (int lane = 0; lane < std::min(count, Pack::lanes); ++lane) {
      for (int other = lane; other < std::min(count, lane + 2); ++other) {
        double form = 0;
        for (int i = 0; i < shape.all_freedoms(); ++i) {
          const int inner = i - shape.freedoms();
          form += modes[other][i] * (inner < 0 ? forces[i][lane] : interior[inner].slope * modes[lane][i]);
        }
        forms[2 * first + lane + other] -= 0.5 * (values[first + lane] + values[first + other]) * form;
      }
    }
  }
}

void Eigenproblem::differentiate(std::span<double> by_inputs, SparseRows& by_static_outputs) const {
  const std::size_t form_count = 2 * spectrum_.modes;
  const Pattern& pairs = plan_.elements_by_input;
  const bool is_buckling = spectrum_.buckling_case >= 0;
  const std::size_t grain = 1 + std::size_t{element_grain} / 8 * pairs.rows() / (pairs.entries() + 1);
  corbel::detail::for_each_chunk(pairs.rows(), grain, [&](std::size_t begin, std::size_t end) {
    Variation variation(statics_);
    std::vector<Dual> matrix(most_rows * most_rows);
    for (auto input = static_cast<Index>(begin); input < static_cast<Index>(end); ++input) {
      Forms forms(form_count);
      for (const Index element : pairs.row(input)) {
        variation.take(element, input);
        if (variation.changes_stiffness()) {
          add_stiffness_forms(element, variation, forms);
        }
        if (is_buckling ? variation.moves_nodes() : variation.changes_mass()) {
          std::array<Dual, most_arguments> arguments;
          std::copy_n(variation.arguments(), plan_.list[element].shape().arguments(), arguments.begin());
          element_matrix(plan_.list[element], arguments.data(), matrix.data());
          add_forms(element, matrix.data(), forms);
        }
      }
      for (Index output = 0; output < combinations_.rows(); ++output) {
        by_inputs[static_cast<std::size_t>(output) * pairs.rows() + input] = combinations_.dot(output, forms.data());
      }
    }
  });

  std::vector<Forms> by_resultant(is_buckling ? plan_.list.resultants : 0);
  corbel::detail::for_each_chunk(is_buckling ? plan_.list.size() : 0, element_grain / 8, [&](std::size_t begin, std::size_t end) {
    std::vector<Dual> matrix(most_rows * most_rows);
    for (auto number = static_cast<Index>(begin); number < static_cast<Index>(end); ++number) {
      const Element& element = plan_.list[number];
      for (int r = 0; r < element.shape().geometric_resultants; ++r) {
        std::array<Dual, most_arguments> arguments;
        plan_.mesh.arguments(*element.set, element.index, statics_.inputs(), arguments.data());
        arguments[element.shape().arguments() + r].slope = -1;
        element_matrix(element, arguments.data(), matrix.data());
        add_forms(number, matrix.data(), by_resultant[element.first_resultant + r] = Forms(form_count));
      }
    }
  });
  for (Index output = 0; output < combinations_.rows(); ++output) {
    for (Index row = 0; row < std::ssize(by_resultant); ++row) {
      if (!by_resultant[row].empty()) {
        by_static_outputs.add(static_cast<Index>(plan_.outputs.at(row, spectrum_.buckling_case)),
                              combinations_.dot(output, by_resultant[row].data()));
      }
    }
    by_static_outputs.end_row();
  }
}

std::vector<double> Eigenproblem::shape(Index mode) const {
  std::vector<double> motion(assembler_.freedoms().expansion.rows());
  multiply(assembler_.freedoms().expansion, pairs_.vectors[mode], motion);
  return motion;
}

}  // namespace corbel::subsystems::fem
