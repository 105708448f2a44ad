#include "subproblem/coordination/child_pack.hpp"

#include <algorithm>
#include <cmath>

namespace corbel::detail {
namespace {

constexpr std::size_t most_condensed_links = 8;
/// The row 0 keeps this weight at least, so that a relaxed child can become feasible again.
constexpr double least_feasible_weight = 1e-6;

void gather(const std::vector<PackLayout::Indices>& indices, std::size_t count,
            std::span<const double> from, double otherwise, std::vector<Lanes>& to) {
  to.resize(count);
  for (std::size_t k = 0; k < count; ++k) {
    for (Index l = 0; l < pack_width; ++l) {
      to[k][l] = indices[k][l] >= 0 ? from[indices[k][l]] : otherwise;
    }
  }
}

/// An empty lane adds nothing, so it may count as having the first lane's links.
bool has_uniform_links(const PackLayout& layout) {
  return std::all_of(layout.links.begin(), layout.links.end(), [](const auto& link) {
    return std::all_of(link.begin(), link.end(),
                       [&](Index unknown) { return unknown < 0 || unknown == link[0]; });
  });
}

}  // namespace

void ChildErrors::operator+=(const ChildErrors& other) {
  gap += other.gap;
  stationarity += other.stationarity;
  violation = std::max(violation, other.violation);
  multipliers += other.multipliers;
  relaxed += other.relaxed;
  failed += other.failed;
}

ChildPack::ChildPack(const PackLayout& layout, Index& next_unknown)
    : layout_(layout), is_uniform_(has_uniform_links(layout)) {
  if (layout.links.size() > most_condensed_links) {
    is_uniform_ = false;
    first_unknown_ = std::exchange(next_unknown, next_unknown + layout.variables * pack_width);
  }
}

std::vector<std::pair<Index, Index>> ChildPack::addresses() const {
  std::vector<PackLayout::Indices> own(first_unknown_ < 0 ? 0 : layout_.variables);
  for (std::size_t i = 0; i < own.size(); ++i) {
    for (Index l = 0; l < pack_width; ++l) {
      own[i][l] = first_unknown_ + l * layout_.variables + static_cast<Index>(i);
    }
  }
  std::vector<std::pair<Index, Index>> list;
  const auto add = [&](const PackLayout::Indices& a, const PackLayout::Indices* b) {
    for (Index l = 0; l < (is_uniform_ ? 1 : pack_width); ++l) {
      const Index other = b != nullptr ? (*b)[l] : -1;
      list.emplace_back(b != nullptr && other < 0 ? -1 : a[l], other);
    }
  };
  const auto add_triangle = [&](std::span<const PackLayout::Indices> unknowns) {
    for (std::size_t a = 0; a < unknowns.size(); ++a) {
      for (std::size_t b = 0; b <= a; ++b) {
        add(unknowns[a], &unknowns[b]);
      }
    }
  };
  const std::span links(layout_.links);
  for (const auto& link : links) {
    add(link, nullptr);
  }
  add_triangle(own.empty() ? links : links.first(layout_.shared()));
  add_triangle(own);
  for (const auto& link : links) {
    for (const auto& variable : own) {
      add(link, &variable);
    }
  }
  return list;
}

void ChildPack::load(const Subproblem& problem, const Step& start, double elastic_cost) {
  const auto& columns = layout_.column_variables;
  gather(columns, layout_.columns, start.t, 0, t_);
  gather(columns, layout_.columns, problem.beta, 0, beta_);
  gather(columns, layout_.variables, problem.lower, -1, lower_);
  gather(columns, layout_.variables, problem.upper, 1, upper_);
  gather(columns, layout_.variables, problem.objective.slopes, 0, cost_slopes_);
  gather(columns, layout_.variables, problem.objective.curvatures, 1, cost_curvatures_);
  const auto& entries = layout_.row_entries;
  gather(entries, entries.size(), problem.terms.slopes, 0, slopes_);
  gather(entries, entries.size(), problem.terms.curvatures, 0, curvatures_);
  const auto& shares = layout_.share_entries;
  gather(shares, shares.size(), problem.terms.slopes, 0, share_slopes_);
  gather(shares, shares.size(), problem.terms.curvatures, 0, share_curvatures_);
  gather(layout_.own_rows, layout_.rows, problem.constants, -1e3, constants_);
  gather(layout_.own_rows, layout_.rows, start.multipliers, 0, exponents_);
  for (Lanes& row : exponents_) {
    for (double& u : row) {
      u = u > 0 ? std::log(u / elastic_cost) : least_exponent;
    }
  }
  exponents_.emplace_back();
  for (Index i = 0; i < layout_.variables; ++i) {
    each_lane([&](Index l) { t_[i][l] = smaller(larger(t_[i][l], lower_[i][l]), upper_[i][l]); });
  }
}

void ChildPack::begin_stage(const Smoothing& smoothing, double elastic_cost) {
  log_weights_ = exponents_;
  const double least_row = std::log(smoothing.least_multiplier / elastic_cost);
  for (Index j = 0; j <= layout_.rows; ++j) {
    const double least = j < layout_.rows ? least_row : std::log(least_feasible_weight);
    each_lane([&](Index l) { log_weights_[j][l] = larger(log_weights_[j][l], least); });
  }
  centre_slopes_.resize(layout_.variables);
  for (Index i = 0; i < layout_.variables; ++i) {
    each_lane([&](Index l) { centre_slopes_[i][l] = ConlinTerm(t_[i][l], beta_[i][l]).slope; });
  }
}

inline void ChildPack::pose(std::span<const double> unknowns, const Smoothing& smoothing,
                            PackProblem& work) {
  const Index own = layout_.variables;
  const auto value_of = [&](Index link) {
    Lanes values;
    for (Index l = 0; l < pack_width; ++l) {
      values[l] = layout_.links[link][l] >= 0 ? unknowns[layout_.links[link][l]] : 0;
    }
    return values;
  };
  for (Index link = 0; link < layout_.shared(); ++link) {
    t_[own + link] = value_of(link);
    work.cost_slopes[own + link] = work.cost_curvatures[own + link] = {};
  }
  for (Index i = 0; i < own; ++i) {
    each_lane([&](Index l) {
      work.cost_slopes[i][l] = cost_slopes_[i][l] - smoothing.proximity * centre_slopes_[i][l];
      work.cost_curvatures[i][l] = cost_curvatures_[i][l] + smoothing.proximity;
    });
  }
  for (Index share = 0; share < layout_.shares; ++share) {
    const Lanes price = value_of(layout_.shared() + share);
    for (Index i = 0; i < own; ++i) {
      each_lane([&](Index l) {
        work.cost_slopes[i][l] += price[l] * share_slopes_[share * own + i][l];
        work.cost_curvatures[i][l] += price[l] * share_curvatures_[share * own + i][l];
      });
    }
  }
  work.t = t_;
  work.beta = beta_;
  work.lower = lower_;
  work.upper = upper_;
  work.constants = constants_;
  work.slopes = slopes_;
  work.curvatures = curvatures_;
  work.log_weights = log_weights_;
}

/// A child that cannot meet its rows has an elastic variable, which is the largest of them.
inline void ChildPack::measure(const Smoothing& smoothing, const PackProblem& work) {
  const Index rows = layout_.rows;
  Lanes worst{};
  for (Index j = 0; j < rows; ++j) {
    each_lane([&](Index l) { worst[l] = larger(worst[l], work.values[j][l]); });
  }
  Lanes relaxed;
  each_lane([&](Index l) {
    const double feasible = work.multipliers[rows][l] / work.elastic_cost;
    relaxed[l] = feasible < 0.01 ? 1.0 : 0.0;
  });
  errors_ = {.relaxed = sum_of(pack_width, [&](Index l) { return relaxed[l]; })};
  for (Index l = 0; l < pack_width; ++l) {
    errors_.violation = larger(errors_.violation, (1 - relaxed[l]) * worst[l]);
  }
  for (Index j = 0; j < rows; ++j) {
    errors_.multipliers += sum_of(pack_width, [&](Index l) { return work.multipliers[j][l]; });
    errors_.gap += sum_of(pack_width, [&](Index l) {
      return work.multipliers[j][l] * std::abs(work.values[j][l] - relaxed[l] * worst[l]);
    });
  }
  for (Index i = 0; i < layout_.variables; ++i) {
    errors_.stationarity += sum_of(pack_width, [&](Index l) {
      const double pull = smoothing.proximity * (work.psi_slope[i][l] - centre_slopes_[i][l]);
      return work.is_free[i][l] * std::abs(work.gradient[i][l] - pull);
    });
  }
}

/// For each link: the second derivatives between it and the own variables, and the optimal value's
/// slope, which allows for the Newton step that is left.
inline void ChildPack::couple(PackProblem& work, std::vector<Lanes>& couplings,
                              std::vector<Lanes>& slopes) const {
  const Index own = layout_.variables;
  couplings.resize(layout_.links.size() * own);
  slopes.resize(layout_.links.size());
  for (Index link = 0; link < std::ssize(slopes); ++link) {
    const bool is_price = link >= layout_.shared();
    slopes[link] = is_price ? Lanes{} : work.gradient[own + link];
    for (Index i = 0; i < own; ++i) {
      Lanes& coupling = couplings[link * own + i];
      if (is_price) {
        const Lanes& a = share_slopes_[(link - layout_.shared()) * own + i];
        const Lanes& c = share_curvatures_[(link - layout_.shared()) * own + i];
        each_lane([&](Index l) {
          coupling[l] = a[l] + c[l] * work.psi_slope[i][l];
          slopes[link][l] += a[l] * t_[i][l] + c[l] * work.psi[i][l];
        });
      } else {
        coupling = work.hessian(own + link, i);
      }
      each_lane([&](Index l) {
        coupling[l] *= work.is_free[i][l];
        slopes[link][l] += coupling[l] * work.direction[i][l];
      });
    }
  }
}

/// In the order of `addresses`.
inline void ChildPack::compose(PackProblem& work) {
  thread_local std::vector<Lanes> couplings;
  thread_local std::vector<Lanes> slopes;
  couple(work, couplings, slopes);
  const Index own = layout_.variables;
  message_.clear();
  const auto send = [&](const Lanes& numbers) {
    if (is_uniform_) {
      message_.push_back(sum_of(pack_width, [&](Index l) { return numbers[l]; }));
    } else {
      message_.insert(message_.end(), numbers.begin(), numbers.end());
    }
  };
  std::for_each(slopes.begin(), slopes.end(), send);

  const bool condenses = first_unknown_ < 0;
  for (Index a = 0; a < (condenses ? std::ssize(slopes) : layout_.shared()); ++a) {
    if (condenses) {
      work.substitute(std::span(couplings).subspan(std::size_t{1} * a * own, own));
    }
    for (Index b = 0; b <= a; ++b) {
      Lanes entry = a < layout_.shared() ? work.hessian(own + a, own + b) : Lanes{};
      for (Index i = 0; i < own && condenses; ++i) {
        each_lane([&](Index l) {
          entry[l] -=
              couplings[a * own + i][l] * work.inverse_pivot(i)[l] * couplings[b * own + i][l];
        });
      }
      send(entry);
    }
  }
  for (Index a = 0; a < own && !condenses; ++a) {
    for (Index b = 0; b <= a; ++b) {
      Lanes entry = work.hessian(a, b);
      each_lane([&](Index l) { entry[l] *= a == b ? 1 : work.is_free[a][l] * work.is_free[b][l]; });
      send(entry);
    }
  }
  std::for_each(couplings.begin(), condenses ? couplings.begin() : couplings.end(), send);
}

CORBEL_KERNEL void ChildPack::answer(std::span<const double> unknowns, const Smoothing& smoothing,
                                     double elastic_cost, PackProblem& work) {
  work.reshape(layout_);
  work.rho = smoothing.rho;
  work.elastic_cost = elastic_cost;
  work.least_scale = 1e-3 * smoothing.typical;
  pose(unknowns, smoothing, work);
  const bool converged = work.minimize(smoothing.tolerance);
  measure(smoothing, work);
  errors_.failed = converged ? 0 : 1;
  compose(work);
  exponents_ = work.exponents;
  multipliers_ = work.multipliers;
  values_ = work.values;
  for (Index i = 0; i < layout_.variables && converged; ++i) {
    each_lane([&](Index l) {
      t_[i][l] = smaller(larger(t_[i][l] + work.direction[i][l], lower_[i][l]), upper_[i][l]);
    });
  }
}

void ChildPack::store(const Smoothing& smoothing, Step& step) const {
  for (Index l = 0; l < pack_width; ++l) {
    for (Index i = 0; i < layout_.variables && layout_.column_variables[i][l] >= 0; ++i) {
      step.t[layout_.column_variables[i][l]] = t_[i][l];
    }
    for (Index j = 0; j < layout_.rows && layout_.own_rows[j][l] >= 0; ++j) {
      const bool is_idle = multipliers_[j][l] < -1e-3 * smoothing.typical * values_[j][l];
      step.multipliers[layout_.own_rows[j][l]] = is_idle ? 0 : multipliers_[j][l];
    }
  }
}

void ChildPack::transfer_message(Wire& wire) {
  wire.list(message_);
  wire.item(errors_);
}

void ChildPack::transfer_answer(Wire& wire) {
  wire.list(t_);
  wire.list(multipliers_);
  wire.list(values_);
}

}  // namespace corbel::detail
