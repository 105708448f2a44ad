#include "subproblem/interior_point/parent_system.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "subproblem/dense_factors.hpp"
#include "subproblem/quasi_definite.hpp"

namespace corbel::detail {

class ParentSystem::Factors {
 public:
  bool dense = true;
  std::vector<double> matrix;
  std::vector<double> vector;
  std::optional<QuasiDefiniteSystem> sparse;
};

ParentSystem::ParentSystem(const Family& parent, std::span<const Child> children)
    : parent_(parent),
      children_(children),
      row_unknown_(parent.own_rows, -1),
      order_(parent.own_variables),
      factors_(std::make_unique<Factors>()) {
  const auto keep = [&](Index row) {
    if (row_unknown_[row] < 0) {
      row_unknown_[row] = order_++;
    }
  };
  double entries = parent.shape.entries();
  for (const Child& child : children) {
    const Family& family = child.point.family();
    std::for_each(family.linked_rows.begin(), family.linked_rows.end(), keep);
    entries += family.links() * family.links();
  }
  factors_->dense = order_ <= 80 || (order_ <= 120 && entries > 0.2 * order_ * order_);
  for (Index row = 0; row < parent.own_rows && !factors_->dense; ++row) {
    if (parent.shape.end(row) - parent.shape.begin(row) > 8) {
      keep(row);
    }
  }
}

ParentSystem::~ParentSystem() = default;

Index ParentSystem::unknown(const Family& child, Index link) const {
  return link < child.shared() ? child.linked_variables[link]
                               : row_unknown_[child.linked_rows[link - child.shared()]];
}

template <class Add>
void ParentSystem::assemble(const NewtonSystem& system, Add add) const {
  const Pattern& shape = parent_.shape;
  for (Index i = 0; i < parent_.own_variables; ++i) {
    add(i, i, system.hessian_diagonal[i]);
  }
  for (Index row = 0; row < shape.rows(); ++row) {
    const Index kept = row_unknown_[row];
    if (kept >= 0) {
      add(kept, kept, -1 / system.weight[row]);
    }
    for (Index first = shape.begin(row); first < shape.end(row); ++first) {
      if (kept >= 0) {
        add(kept, shape.columns[first], system.jacobian[first]);
        continue;
      }
      const double weighted = system.weight[row] * system.jacobian[first];
      for (Index second = first; second < shape.end(row); ++second) {
        add(shape.columns[first], shape.columns[second], weighted * system.jacobian[second]);
      }
    }
  }
  for (const Child& child : children_) {
    const Family& family = child.point.family();
    for (Index a = 0; a < family.links(); ++a) {
      for (Index b = 0; b <= a; ++b) {
        add(unknown(family, a), unknown(family, b), child.elimination.matrix(a, b));
      }
    }
  }
}

void ParentSystem::factor(const NewtonSystem& system) {
  Factors& factors = *factors_;
  if (factors.dense) {
    factors.matrix.assign(static_cast<std::size_t>(order_) * order_, 0.0);
    assemble(system, [&](Index i, Index j, double value) {
      factors.matrix[std::min(i, j) * order_ + std::max(i, j)] += value;
    });
    factor_dense(factors.matrix, order_, parent_.own_variables);
    return;
  }
  if (!factors.sparse) {
    std::vector<Index> rows;
    std::vector<Index> columns;
    assemble(system, [&](Index i, Index j, double) {
      rows.push_back(i);
      columns.push_back(j);
    });
    factors.sparse.emplace(rows, columns, order_, parent_.own_variables, order_);
  }
  QuasiDefiniteSystem& sparse = *factors.sparse;
  sparse.clear();
  std::size_t contribution = 0;
  assemble(system, [&](Index, Index, double value) { sparse.add(contribution++, value); });
  sparse.factor();
}

void ParentSystem::solve(NewtonSystem& system) {
  const Pattern& shape = parent_.shape;
  std::vector<double>& x = factors_->vector;
  x.resize(order_);
  std::copy(system.primal.begin(), system.primal.end(), x.data());
  for (Index row = 0; row < shape.rows(); ++row) {
    if (row_unknown_[row] >= 0) {
      x[row_unknown_[row]] = system.dual[row];
      continue;
    }
    for (Index k = shape.begin(row); k < shape.end(row); ++k) {
      x[shape.columns[k]] += system.jacobian[k] * system.weight[row] * system.dual[row];
    }
  }
  for (const Child& child : children_) {
    for (Index link = 0; link < child.point.family().links(); ++link) {
      x[unknown(child.point.family(), link)] += child.elimination.right_side(link);
    }
  }

  if (factors_->sparse) {
    factors_->sparse->solve(x);
  } else {
    solve_dense(factors_->matrix, x);
  }

  std::copy_n(x.data(), system.primal.size(), system.primal.begin());
  for (Index row = 0; row < shape.rows(); ++row) {
    double stretch = -system.dual[row];
    for (Index k = shape.begin(row); k < shape.end(row); ++k) {
      stretch += system.jacobian[k] * x[shape.columns[k]];
    }
    system.dual[row] = row_unknown_[row] >= 0 ? x[row_unknown_[row]] : system.weight[row] * stretch;
  }
}

}  // namespace corbel::detail
