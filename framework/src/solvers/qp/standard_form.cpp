#include "solvers/qp/standard_form.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace corbel::detail {
namespace {

using Triplets = std::vector<QuadraticProgram::Entry>;

/// In order of columns, with one entry for each place and no zeros.
Triplets merged(Triplets entries) {
  std::stable_sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
    return std::tie(a.column, a.row) < std::tie(b.column, b.row);
  });
  Triplets result;
  for (const auto& entry : entries) {
    if (!result.empty() && result.back().row == entry.row && result.back().column == entry.column) {
      result.back().value += entry.value;
    } else {
      result.push_back(entry);
    }
  }
  std::erase_if(result, [](const auto& entry) { return entry.value == 0; });
  return result;
}

Triplets with_mirror_images(const Triplets& triangle) {
  Triplets both = triangle;
  for (const auto& [row, column, value] : triangle) {
    if (row != column) {
      both.push_back({column, row, value});
    }
  }
  return merged(std::move(both));
}

/// The magnitudes in one row or column.
struct Spread {
  double least = std::numeric_limits<double>::infinity();
  double most = 0;

  void add(double value) {
    least = std::min(least, std::abs(value));
    most = std::max(most, std::abs(value));
  }
  /// Their geometric middle, on which an entry that is mere rounding error has a limited pull.
  [[nodiscard]] double middle() const {
    return most > 0 ? most * std::sqrt(std::max(least / most, 1e-6)) : 1;
  }
};

/// Units for the variables, then the rows, that bring the entries of A near 1. The roots of D's
/// diagonal count as one more row. A variable or row with no entries gets 0.
std::vector<double> balancing_units(Triplets entries, const Triplets& hessian, std::size_t n,
                                    std::size_t m) {
  for (const auto& [row, column, value] : hessian) {
    if (row == column) {
      entries.push_back({m, column, std::sqrt(std::abs(value))});
    }
  }
  std::vector<double> unit(n + m + 1, 1);
  const auto spreads = [&] {
    std::vector<Spread> lines(unit.size());
    for (const auto& [row, column, value] : entries) {
      lines[column].add(value * unit[column] / unit[n + row]);
      lines[n + row].add(value * unit[column] / unit[n + row]);
    }
    return lines;
  };
  for (int round = 0; round < 8; ++round) {
    std::vector<Spread> lines = spreads();
    for (std::size_t i = n; i < unit.size(); ++i) {
      unit[i] *= lines[i].middle();
    }
    lines = spreads();
    for (std::size_t j = 0; j < n; ++j) {
      unit[j] /= lines[j].middle();
    }
  }
  const std::vector<Spread> lines = spreads();
  unit.pop_back();
  for (std::size_t k = 0; k < unit.size(); ++k) {
    unit[k] *= k >= n || lines[k].most == 0 ? lines[k].most : 1;
  }
  return unit;
}

double size_between(double lower, double upper) {
  const auto finite = [](double bound) { return std::isfinite(bound) ? std::abs(bound) : 0; };
  const double size = std::max(finite(lower), finite(upper));
  return size > 0 ? size : 1;
}

/// Balancing leaves one common factor free. It lifts small bounds to about 1, so that absolute
/// tolerances mean something. Powers of two keep the change of units exact.
void settle_units(StandardForm& form) {
  std::vector<double> sizes;
  for (std::size_t j = 0; j < form.unit.size(); ++j) {
    for (const double bound : {form.lower[j], form.upper[j]}) {
      if (bound != 0 && std::isfinite(bound) && form.unit[j] > 0) {
        sizes.push_back(std::abs(bound) / form.unit[j]);
      }
    }
  }
  std::sort(sizes.begin(), sizes.end());
  const double common = sizes.empty() ? 1 : std::min(1.0, sizes[sizes.size() / 4]);
  for (std::size_t j = 0; j < form.unit.size(); ++j) {
    const double unit =
        form.unit[j] > 0 ? common * form.unit[j] : size_between(form.lower[j], form.upper[j]);
    form.unit[j] = std::exp2(std::round(std::log2(unit)));
    form.lower[j] /= form.unit[j];
    form.upper[j] /= form.unit[j];
    form.cost[j] *= form.unit[j];
  }
}

Columns by_columns(const Triplets& entries, std::size_t rows, std::size_t columns) {
  Columns result(static_cast<Index>(rows));
  auto entry = entries.begin();
  for (std::size_t j = 0; j < columns; ++j) {
    for (; entry != entries.end() && entry->column == j; ++entry) {
      result.add(static_cast<Index>(entry->row), entry->value);
    }
    result.end_column();
  }
  return result;
}

}  // namespace

StandardForm to_standard_form(const QuadraticProgram& program) {
  const std::size_t n = program.cost.size();
  const std::size_t m = program.row_lower.size();
  Triplets matrix = merged(program.matrix);
  Triplets hessian = with_mirror_images(program.hessian);

  StandardForm form{.cost = program.cost,
                    .lower = program.lower,
                    .upper = program.upper,
                    .unit = balancing_units(matrix, hessian, n, m)};
  form.cost.resize(n + m);
  form.lower.resize(n, -std::numeric_limits<double>::infinity());
  form.upper.resize(n, std::numeric_limits<double>::infinity());
  for (std::size_t i = 0; i < m; ++i) {
    form.lower.push_back(-program.row_upper[i]);
    form.upper.push_back(-program.row_lower[i]);
  }
  settle_units(form);

  for (auto& [row, column, value] : matrix) {
    value *= form.unit[column] / form.unit[n + row];
  }
  for (std::size_t i = 0; i < m; ++i) {
    matrix.push_back({i, n + i, 1});
  }
  for (auto& [row, column, value] : hessian) {
    value *= form.unit[row] * form.unit[column];
    form.curvature = std::max(form.curvature, std::abs(value));
  }
  form.matrix = by_columns(matrix, m, n + m);
  form.hessian = by_columns(hessian, n + m, hessian.empty() ? 0 : n + m);
  return form;
}

void StandardForm::apply_hessian(std::span<const double> v, std::vector<double>& product) const {
  product.assign(v.size(), 0);
  for (Index j = 0; j < hessian.columns(); ++j) {
    hessian.add_to(product, j, v[j]);
  }
}

double StandardForm::objective(std::span<const double> x) const {
  std::vector<double> product;
  apply_hessian(x, product);
  double sum = 0;
  for (Index j = 0; j < size(); ++j) {
    sum += (cost[j] + product[j] / 2) * x[j];
  }
  return sum;
}

}  // namespace corbel::detail
