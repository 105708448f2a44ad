#include "subproblem/coordination/pack_problem.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::detail {
namespace {

constexpr int most_trials = 200;

bool any(const Lanes& flags) {
  return sum_of(pack_width, [&](Index lane) { return flags[lane]; }) > 0;
}

}  // namespace

void PackProblem::reshape(const PackLayout& layout) {
  variables_ = layout.variables;
  columns_ = layout.columns;
  rows_ = layout.rows;
  for (auto* list : {&cost_slopes, &cost_curvatures, &psi, &psi_slope, &psi_curvature_, &gradient,
                     &mean_slope_, &direction, &is_free, &origin_, &line_}) {
    list->resize(columns_);
  }
  for (auto* list : {&values, &multipliers, &exponents}) {
    list->resize(rows_ + 1);
  }
  jacobian_.resize(std::size_t{1} * rows_ * columns_);
  hessian_.resize(std::size_t{1} * columns_ * columns_);
  factors_.resize(std::size_t{1} * variables_ * variables_);
}

inline void PackProblem::evaluate() {
  for (Index i = 0; i < columns_; ++i) {
    each_lane([&](Index l) {
      const ConlinTerm term(t[i][l], beta[i][l]);
      psi[i][l] = term.value;
      psi_slope[i][l] = term.slope;
      psi_curvature_[i][l] = term.curvature;
    });
  }
  for (Index j = 0, k = 0; j < rows_; ++j) {
    values[j] = constants[j];
    for (Index i = 0; i < columns_; ++i, ++k) {
      each_lane([&](Index l) {
        values[j][l] += slopes[k][l] * t[i][l] + curvatures[k][l] * psi[i][l];
        jacobian_[k][l] = slopes[k][l] + curvatures[k][l] * psi_slope[i][l];
      });
    }
  }
  values[rows_] = {};
  aggregate();
  for (Index i = 0; i < columns_; ++i) {
    Lanes force{};
    for (Index j = 0; j < rows_; ++j) {
      each_lane([&](Index l) { force[l] += multipliers[j][l] * jacobian_[j * columns_ + i][l]; });
    }
    each_lane([&, share = 1 / elastic_cost](Index l) {
      mean_slope_[i][l] = share * force[l];
      gradient[i][l] = cost_slopes[i][l] + cost_curvatures[i][l] * psi_slope[i][l] + force[l];
    });
  }
}

inline void PackProblem::aggregate() {
  Lanes largest = log_weights[rows_];
  for (Index j = 0; j <= rows_; ++j) {
    each_lane([&](Index l) {
      exponents[j][l] = rho * values[j][l] + log_weights[j][l];
      largest[l] = larger(largest[l], exponents[j][l]);
    });
  }
  Lanes total{};
  for (Index j = 0; j <= rows_; ++j) {
    each_lane([&](Index l) {
      exponents[j][l] -= largest[l];
      multipliers[j][l] = lane_exp(exponents[j][l]);
      total[l] += multipliers[j][l];
    });
  }
  each_lane([&](Index l) { total[l] = elastic_cost / total[l]; });
  for (Index j = 0; j <= rows_; ++j) {
    each_lane([&](Index l) { multipliers[j][l] *= total[l]; });
  }
}

// d ∇²KS = Σ u ∇²g + ρ Σ u (∇g − ∇KS)(∇g − ∇KS)ᵀ, in the lower triangle.
inline void PackProblem::find_hessian() {
  for (Index a = 0; a < columns_; ++a) {
    for (Index b = 0; b <= a; ++b) {
      Lanes sum;
      each_lane(
          [&](Index l) { sum[l] = multipliers[rows_][l] * mean_slope_[a][l] * mean_slope_[b][l]; });
      for (Index j = 0; j < rows_; ++j) {
        const Lanes* row = &jacobian_[std::size_t{1} * j * columns_];
        each_lane([&](Index l) {
          sum[l] +=
              multipliers[j][l] * (row[a][l] - mean_slope_[a][l]) * (row[b][l] - mean_slope_[b][l]);
        });
      }
      each_lane([&](Index l) { hessian(a, b)[l] = rho * sum[l]; });
    }
    Lanes own = cost_curvatures[a];
    for (Index j = 0; j < rows_; ++j) {
      each_lane([&](Index l) { own[l] += multipliers[j][l] * curvatures[j * columns_ + a][l]; });
    }
    each_lane([&](Index l) { hessian(a, a)[l] += own[l] * psi_curvature_[a][l]; });
  }
}

// Row a holds L times D, and the diagonal holds 1/D, which is 0 for a variable that is held.
inline void PackProblem::factor() {
  for (Index a = 0; a < variables_; ++a) {
    Lanes* row = &factors_[std::size_t{1} * a * variables_];
    for (Index b = 0; b <= a; ++b) {
      const Lanes* above = &factors_[std::size_t{1} * b * variables_];
      row[b] = hessian(a, b);
      for (Index k = 0; k < b; ++k) {
        each_lane([&](Index l) { row[b][l] -= row[k][l] * inverse_pivot(k)[l] * above[k][l]; });
      }
    }
    each_lane(
        [&](Index l) { row[a][l] = is_free[a][l] / larger(row[a][l], 1e-15 * hessian(a, a)[l]); });
  }
}

void PackProblem::substitute(std::span<Lanes> x) const {
  for (Index a = 1; a < variables_; ++a) {
    for (Index k = 0; k < a; ++k) {
      each_lane([&](Index l) {
        x[a][l] -= factors_[a * variables_ + k][l] * inverse_pivot(k)[l] * x[k][l];
      });
    }
  }
}

/// A variable on a bound is held there if the gradient, or else Newton's step, leads out of the
/// box.
inline void PackProblem::find_direction() {
  for (Index i = 0; i < variables_; ++i) {
    is_free[i].fill(1);
    each_lane([&](Index l) { direction[i][l] = -gradient[i][l]; });
  }
  for (bool is_first = true;; is_first = false) {
    Lanes blocked{};
    for (Index i = 0; i < variables_; ++i) {
      each_lane([&](Index l) {
        const double below = t[i][l] - lower[i][l];
        const double above = upper[i][l] - t[i][l];
        const double room = direction[i][l] < 0 ? below : above;
        const double leaves = (room > 0 ? 0.0 : 1.0) * (direction[i][l] != 0 ? 1.0 : 0.0);
        blocked[l] += leaves;
        is_free[i][l] *= 1 - leaves;
      });
    }
    if (!is_first && !any(blocked)) {
      return;
    }
    factor();
    std::copy_n(gradient.begin(), variables_, direction.begin());
    substitute(direction);
    for (Index a = variables_ - 1; a >= 0; --a) {
      for (Index k = a + 1; k < variables_; ++k) {
        each_lane(
            [&](Index l) { direction[a][l] += factors_[k * variables_ + a][l] * direction[k][l]; });
      }
      each_lane([&](Index l) { direction[a][l] *= -inverse_pivot(a)[l]; });
    }
  }
}

/// A trial is refused if the slope along its line has risen beyond half its first size. The next
/// trial is Newton's for the slope's logarithm, as it is an exponential that has risen.
inline void PackProblem::judge_trial(Search& search) {
  Lanes slope{};
  Lanes curvature{};
  for (Index a = 0; a < variables_; ++a) {
    each_lane([&](Index l) { slope[l] += gradient[a][l] * line_[a][l]; });
    for (Index b = 0; b <= a; ++b) {
      each_lane([&, both = a == b ? 1.0 : 2.0](Index l) {
        curvature[l] += both * hessian(a, b)[l] * line_[a][l] * line_[b][l];
      });
    }
  }
  each_lane([&](Index l) {
    const double first = 1e-300 - search.first_slope[l];
    const double length = search.length[l];
    const double rise = larger(slope[l] + first, first);
    const double back = rise * rough_log(smaller(rise / first, 1e200)) / (curvature[l] + 1e-300);
    const double shorter = larger(smaller(length - back, 0.9 * length), 0.2 * length);
    const double refused = (slope[l] > 0.5 * first ? 1.0 : 0.0) * (1 - search.done[l]);
    const double falls_short = (slope[l] < -0.25 * first ? 1.0 : 0.0) * (length >= 1 ? 1.0 : 0.0);
    search.refused[l] = refused;
    search.length[l] = refused * shorter;
    search.stretch[l] = 1 + falls_short * (2 * search.stretch[l] - 1);
  });
}

/// A step ends at the first bound, and where some row's exponential would outweigh the descent.
inline Lanes PackProblem::longest_step(const Search& search, const Lanes& slope) const {
  Lanes longest = search.stretch;
  for (Index i = 0; i < variables_; ++i) {
    each_lane([&](Index l) {
      const double below = t[i][l] - lower[i][l];
      const double above = upper[i][l] - t[i][l];
      const double room = (direction[i][l] < 0 ? below : above) + 1e-15;
      longest[l] = smaller(longest[l], room / (std::abs(direction[i][l]) + 1e-300));
    });
  }
  for (Index j = 0; j < rows_; ++j) {
    Lanes rise{};
    for (Index i = 0; i < variables_; ++i) {
      each_lane([&](Index l) { rise[l] += jacobian_[j * columns_ + i][l] * direction[i][l]; });
    }
    each_lane([&](Index l) {
      const double rate = larger(rise[l], 1e-30);
      const double allowed = rough_log(2 + std::abs(slope[l]) / (multipliers[j][l] * rate)) +
                             larger(least_exponent - exponents[j][l], 0);
      longest[l] = smaller(longest[l], allowed / (rho * rate));
    });
  }
  return longest;
}

/// For the children whose trial stands: tests it, and unless it passes starts along a new line.
inline void PackProblem::begin_searches(Search& search, double tolerance) {
  Lanes slope{};
  Lanes pull{};
  Lanes scale{};
  Lanes move{};
  for (Index i = 0; i < variables_; ++i) {
    each_lane([&](Index l) {
      slope[l] += gradient[i][l] * direction[i][l];
      pull[l] += is_free[i][l] * std::abs(gradient[i][l]);
      scale[l] += std::abs(cost_slopes[i][l]) + elastic_cost * std::abs(mean_slope_[i][l]);
      move[l] = larger(move[l], std::abs(direction[i][l]));
    });
  }
  const Lanes longest = longest_step(search, slope);
  // The multipliers carry ρ times the rounding of the rows, and a flat variable carries more.
  const double flat = larger(tolerance, 1e-14 * rho);
  const double still = larger(tolerance, 1e-8);
  each_lane([&](Index l) {
    const double is_new = 1 - search.refused[l];
    const double passes =
        (pull[l] <= flat * (scale[l] + least_scale) ? 1.0 : 0.0) * (move[l] <= still ? 1.0 : 0.0);
    search.done[l] = larger(search.done[l], is_new * larger(passes, move[l] < 1e-15 ? 1.0 : 0.0));
    search.length[l] += is_new * (1 - search.done[l]) * longest[l];
    search.first_slope[l] = is_new > 0 ? slope[l] : search.first_slope[l];
  });
  for (Index i = 0; i < variables_; ++i) {
    each_lane([&](Index l) {
      const double kept_origin = origin_[i][l];
      const double kept_line = line_[i][l];
      const double here = t[i][l];
      const double newton = direction[i][l];
      origin_[i][l] = search.refused[l] > 0 ? kept_origin : here;
      line_[i][l] = search.refused[l] > 0 ? kept_line : newton;
    });
  }
}

CORBEL_KERNEL bool PackProblem::minimize(double tolerance) {
  for (Index i = 0; i < variables_ && rows_ == 0; ++i) {
    each_lane([&](Index l) {
      t[i][l] =
          minimizer(cost_slopes[i][l], cost_curvatures[i][l], beta[i][l], lower[i][l], upper[i][l]);
    });
  }
  Search search{};
  search.stretch.fill(1);
  for (int trial = 0;; ++trial) {
    evaluate();
    find_hessian();
    if (trial > 0) {
      judge_trial(search);
    }
    find_direction();
    begin_searches(search, tolerance);
    const bool all_done = sum_of(pack_width, [&](Index l) { return search.done[l]; }) == pack_width;
    if (all_done || trial == most_trials) {
      return all_done;
    }
    for (Index i = 0; i < variables_; ++i) {
      each_lane([&](Index l) {
        const double moved = origin_[i][l] + search.length[l] * line_[i][l];
        t[i][l] = smaller(larger(moved, lower[i][l]), upper[i][l]);
      });
    }
  }
}

}  // namespace corbel::detail
