#include "dual/child_elimination.hpp"

#include <algorithm>

#include "dual/lanes.hpp"

namespace corbel::detail {

ChildElimination::ChildElimination(const Family& family)
    : lanes_(family.lanes),
      links_(family.links()),
      order_(family.own_variables + links_),
      panel_(family.own_variables * order_ * lanes_),
      matrix_(links_ * links_),
      right_side_(links_) {}

CORBEL_KERNEL void ChildElimination::assemble(const Family& family, const NewtonSystem& system) {
  const Pattern& shape = family.shape;
  const Index own = family.own_variables;
  std::fill(panel_.begin(), panel_.end(), 0.0);
  std::fill(matrix_.begin(), matrix_.end(), 0.0);
  for (Index row = 0; row < family.own_rows; ++row) {
    const double* weight = &system.weight[row * lanes_];
    for (Index first = shape.begin(row); first < shape.end(row); ++first) {
      for (Index second = shape.begin(row); second <= first; ++second) {
        const double* p = &system.jacobian[first * lanes_];
        const double* q = &system.jacobian[second * lanes_];
        const auto product = [&](Index l) { return weight[l] * p[l] * q[l]; };
        const auto [low, high] = std::minmax(shape.columns[first], shape.columns[second]);
        if (low < own) {
          double* sum = panel(high, low);
          each(lanes_, [&](Index l) { sum[l] += product(l); });
        } else {
          matrix_[(high - own) * links_ + low - own] += sum_of(lanes_, product);
        }
      }
    }
  }
  for (Index row = family.own_rows; row < shape.rows(); ++row) {
    const Index link = own + family.shared() + row - family.own_rows;
    for (Index entry = shape.begin(row); entry < shape.end(row); ++entry) {
      std::copy_n(&system.jacobian[entry * lanes_], lanes_, panel(link, shape.columns[entry]));
    }
  }
}

CORBEL_KERNEL void ChildElimination::factor(const Family& family, const NewtonSystem& system) {
  assemble(family, system);
  const Index own = family.own_variables;
  for (Index k = 0; k < own; ++k) {
    // What the rows leave on the diagonal is never negative, except by rounding.
    double* inverse = panel(k, k);
    const double* stiffness = &system.stiffness[k * lanes_];
    each(lanes_, [&](Index l) { inverse[l] = 1 / (larger(inverse[l], 0) + stiffness[l]); });
    for (Index column = k + 1; column < order_; ++column) {
      for (Index row = column; row < order_; ++row) {
        const double* p = panel(row, k);
        const double* q = panel(column, k);
        const auto product = [&](Index l) { return p[l] * q[l] * inverse[l]; };
        if (column < own) {
          double* rest = panel(row, column);
          each(lanes_, [&](Index l) { rest[l] -= product(l); });
        } else {
          matrix_[(row - own) * links_ + column - own] -= sum_of(lanes_, product);
        }
      }
    }
  }
}

CORBEL_KERNEL void ChildElimination::reduce(const Family& family, NewtonSystem& system) {
  const Pattern& shape = family.shape;
  const Index own = family.own_variables;
  std::fill(right_side_.begin(), right_side_.end(), 0.0);
  const auto add = [&](Index position, auto term) {
    if (position < own) {
      double* sum = &system.primal[position * lanes_];
      each(lanes_, [&](Index l) { sum[l] += term(l); });
    } else {
      right_side_[position - own] += sum_of(lanes_, term);
    }
  };
  for (Index row = 0; row < family.own_rows; ++row) {
    const double* weight = &system.weight[row * lanes_];
    const double* dual = &system.dual[row * lanes_];
    for (Index entry = shape.begin(row); entry < shape.end(row); ++entry) {
      const double* slope = &system.jacobian[entry * lanes_];
      add(shape.columns[entry], [&](Index l) { return slope[l] * weight[l] * dual[l]; });
    }
  }
  for (Index k = 0; k < own; ++k) {
    const double* inverse = panel(k, k);
    const double* primal = &system.primal[k * lanes_];
    for (Index row = k + 1; row < order_; ++row) {
      const double* factor = panel(row, k);
      add(row, [&](Index l) { return -factor[l] * inverse[l] * primal[l]; });
    }
  }
}

CORBEL_KERNEL void ChildElimination::expand(const Family& family, NewtonSystem& system,
                                            const NewtonSystem& parent) {
  const Pattern& shape = family.shape;
  const Index own = family.own_variables;
  const Index columns = own + family.shared();
  for (Index link = 0; link < family.shared(); ++link) {
    std::fill_n(&system.primal[(own + link) * lanes_], lanes_,
                parent.primal[family.linked_variables[link]]);
  }
  for (Index k = own - 1; k >= 0; --k) {
    double* dt = &system.primal[k * lanes_];
    for (Index row = k + 1; row < order_; ++row) {
      const double* factor = panel(row, k);
      if (row < columns) {
        const double* known = &system.primal[row * lanes_];
        each(lanes_, [&](Index l) { dt[l] -= factor[l] * known[l]; });
      } else {
        const double du = parent.dual[family.linked_rows[row - columns]];
        each(lanes_, [&](Index l) { dt[l] -= factor[l] * du; });
      }
    }
    const double* inverse = panel(k, k);
    each(lanes_, [&](Index l) { dt[l] *= inverse[l]; });
  }
  for (Index row = 0; row < family.own_rows; ++row) {
    double* du = &system.dual[row * lanes_];
    for (Index entry = shape.begin(row); entry < shape.end(row); ++entry) {
      const double* slope = &system.jacobian[entry * lanes_];
      const double* dt = &system.primal[shape.columns[entry] * lanes_];
      each(lanes_, [&](Index l) { du[l] -= slope[l] * dt[l]; });
    }
    const double* weight = &system.weight[row * lanes_];
    each(lanes_, [&](Index l) { du[l] *= -weight[l]; });
  }
}

}  // namespace corbel::detail
