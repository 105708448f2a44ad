#include "subproblem/interior_point/child_elimination.hpp"

#include <algorithm>

#include "subproblem/lanes.hpp"

namespace corbel::detail {

ChildElimination::ChildElimination(const Family& family)
    : lanes_(family.lanes),
      links_(family.links()),
      own_(family.own_variables),
      order_(own_ + links_),
      panel_(family.own_variables * order_ * lanes_),
      matrix_(links_ * links_),
      right_side_(links_) {}

CORBEL_KERNEL void ChildElimination::assemble(const Family& family, const NewtonSystem& system) {
  const Pattern& shape = family.shape;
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
        if (low < own_) {
          double* sum = panel(high, low);
          each(lanes_, [&](Index l) { sum[l] += product(l); });
        } else {
          matrix_[(high - own_) * links_ + low - own_] += sum_of(lanes_, product);
        }
      }
    }
  }
  for (Index row = family.own_rows; row < shape.rows(); ++row) {
    const Index link = own_ + family.shared() + row - family.own_rows;
    for (Index entry = shape.begin(row); entry < shape.end(row); ++entry) {
      std::copy_n(&system.jacobian[entry * lanes_], lanes_, panel(link, shape.columns[entry]));
    }
  }
}

// With many links this is most of the work, so each entry that is loaded serves several columns.
template <Index columns>
void ChildElimination::update_links(Index first) {
  const std::size_t span = std::size_t{1} * own_ * lanes_;
  thread_local std::vector<double> workspace;
  workspace.resize(std::max(workspace.size(), columns * span));
  double* scaled = workspace.data();
  for (Index c = 0; c < columns; ++c) {
    for (Index k = 0; k < own_; ++k) {
      const double* entry = panel(own_ + first + c, k);
      const double* inverse = panel(k, k);
      double* to = scaled + c * span + k * lanes_;
      each(lanes_, [&](Index l) { to[l] = entry[l] * inverse[l]; });
    }
  }
  for (Index row = first; row < links_; ++row) {
    const double* entries = panel(own_ + row, 0);
    std::array<Tally, columns> sums;
    each_tallied(own_ * lanes_, [&](Index k, Index part) {
#pragma GCC unroll 4
      for (Index c = 0; c < columns; ++c) {
        sums[c].add(part, entries[k] * scaled[c * span + k]);
      }
    });
    for (Index c = 0; c < columns; ++c) {
      matrix_[row * links_ + first + c] -= sums[c].sum();
    }
  }
}

CORBEL_KERNEL void ChildElimination::factor(const Family& family, const NewtonSystem& system) {
  assemble(family, system);
  for (Index k = 0; k < own_; ++k) {
    // What the rows leave on the diagonal is never negative, except by rounding.
    double* inverse = panel(k, k);
    const double* hessian_diagonal = &system.hessian_diagonal[k * lanes_];
    each(lanes_, [&](Index l) { inverse[l] = 1 / (larger(inverse[l], 0) + hessian_diagonal[l]); });
    for (Index column = k + 1; column < own_; ++column) {
      for (Index row = column; row < order_; ++row) {
        const double* p = panel(row, k);
        const double* q = panel(column, k);
        double* rest = panel(row, column);
        each(lanes_, [&](Index l) { rest[l] -= p[l] * q[l] * inverse[l]; });
      }
    }
  }
  Index column = 0;
  for (; column + 4 <= links_; column += 4) {
    update_links<4>(column);
  }
  for (; column < links_; ++column) {
    update_links<1>(column);
  }
}

CORBEL_KERNEL void ChildElimination::reduce(const Family& family, NewtonSystem& system) {
  const Pattern& shape = family.shape;
  std::fill(right_side_.begin(), right_side_.end(), 0.0);
  const auto add = [&](Index position, auto term) {
    if (position < own_) {
      double* sum = &system.primal[position * lanes_];
      each(lanes_, [&](Index l) { sum[l] += term(l); });
    } else {
      right_side_[position - own_] += sum_of(lanes_, term);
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
  for (Index k = 0; k < own_; ++k) {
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
  const Index columns = own_ + family.shared();
  for (Index link = 0; link < family.shared(); ++link) {
    std::fill_n(&system.primal[(own_ + link) * lanes_], lanes_,
                parent.primal[family.linked_variables[link]]);
  }
  for (Index k = own_ - 1; k >= 0; --k) {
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
