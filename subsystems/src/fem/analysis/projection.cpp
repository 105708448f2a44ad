#include <algorithm>
#include <tuple>

#include "fem/analysis/sensitivities.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/vectorize.hpp"

namespace corbel::subsystems::fem {
namespace {

/// For each of four vectors, which are the lanes of x: its product with a row, lane by lane.
CORBEL_VECTORIZED void four_products(std::span<const Index> columns, const Pack* values,
                                     const Pack* x, std::array<Pack, Pack::lanes>& products) {
  std::array<Pack, Pack::lanes> totals{};
  for (std::size_t k = 0; k < columns.size(); ++k) {
#pragma GCC unroll 4
    for (int lane = 0; lane < Pack::lanes; ++lane) {
      totals[lane] += x[columns[k]][lane] * values[k];
    }
  }
  products = totals;
}

}  // namespace

/// The part of W J Dᵀ that comes from the load cases under one set of restraints.
class Sensitivities::Projection {
 public:
  Projection(const Sensitivities& whole, Index restraints, const SparseRows& weights,
             const SparseRows& directions)
      : plan_(whole.plan_),
        recovery_(whole.partials_.recovery(restraints)),
        factor_(whole.statics_.stiffness(restraints).factor),
        unknowns_(plan_.assembler(restraints).freedoms().size()),
        solve_cost_(2.0 * static_cast<double>(plan_.held[restraints].symbolic->entries) +
                    4.0 * unknowns_),
        changes_(whole.partials_.by_input().reaches[restraints].along(directions.pattern)) {
    const Partials::Matrices& by_input = whole.partials_.by_input();
    for (std::size_t pack = 0; pack < plan_.packs.size(); ++pack) {
      if (plan_.packs[pack].restraints == restraints) {
        packs_.push_back({std::vector<Pack>(plan_.outputs.cases())});
        by_input.reaches[restraints].merge(by_input.of_equilibrium[pack], directions, changes_,
                                           packs_.back().partials);
        for (const auto& [result_case, lane, factor] : plan_.packs[pack].shares) {
          Pack& factors = packs_.back().factors[result_case];
          factors.set(lane, factors[lane] + factor);
        }
        basic_cases_ += plan_.packs[pack].cases.size();
      }
    }
    split_by_case(weights);
  }

  void add_to(Result result) const {
    const auto items = static_cast<double>(items_.size());
    const double adjoint_cost = items * (solve_cost_ / Pack::lanes +
                                         static_cast<double>(packs_.size() * changes_.entries()));
    const double direct_cost = static_cast<double>(changes_.rows() * basic_cases_) / Pack::lanes *
                               (solve_cost_ + 12.0 * weights_.pattern.entries());
    if (adjoint_cost < direct_cost) {
      add_by_adjoints(result);
    } else {
      add_by_tangents(result);
    }
  }

 private:
  struct Cases {
    /// The lanes' factors in each result case.
    std::vector<Pack> factors{};
    /// A and C by direction.
    std::vector<Pack> partials{};
  };
  /// A row of W within one result case.
  struct Item {
    Index row = 0;
    Index result_case = 0;
  };

  /// Calls body(begin, end) on four at a time, in parallel if a solve takes longer than a task's
  /// start.
  template <class Body>
  void for_each_solve(std::size_t count, const Body& body) const {
    const auto grain = static_cast<std::size_t>(1 + 1e5 / (solve_cost_ + 1)) * Pack::lanes;
    corbel::detail::for_each_chunk(count, grain, [&](std::size_t first, std::size_t last) {
      for (std::size_t begin = first; begin < last; begin += Pack::lanes) {
        body(begin, std::min(begin + Pack::lanes, last));
      }
    });
  }

  void split_by_case(const SparseRows& weights) {
    const Index cases = plan_.outputs.cases();
    std::vector<std::tuple<Index, Index, double>> entries;
    for (Index row = 0; row < weights.rows() && !packs_.empty(); ++row) {
      entries.clear();
      weights.for_each_entry(row, [&](Index output, double weight) {
        if (static_cast<std::size_t>(output) < plan_.outputs.static_size()) {
          entries.emplace_back(output % cases, output / cases, weight);
        }
      });
      std::sort(entries.begin(), entries.end());
      for (std::size_t k = 0; k < entries.size(); ++k) {
        const auto& [result_case, output_row, weight] = entries[k];
        weights_.add(output_row, weight);
        if (k + 1 == entries.size() || std::get<0>(entries[k + 1]) != result_case) {
          weights_.end_row();
          items_.push_back({row, result_case});
        }
      }
    }
  }

  /// One adjoint serves an item in all the basic cases, so four items share a solve.
  void add_by_adjoints(Result result) const {
    const std::size_t directions = changes_.rows();
    std::vector<double> found(items_.size() * directions);
    for_each_solve(items_.size(), [&](std::size_t begin, std::size_t end) {
      std::vector<Pack> adjoints(unknowns_ + plan_.outputs.rows());
      for (auto item = static_cast<Index>(begin); item < static_cast<Index>(end); ++item) {
        weights_.for_each_entry(item, [&](Index row, double weight) {
          Pack own;
          own.set(item % Pack::lanes, weight);
          adjoints[unknowns_ + row] += own;
          recovery_.for_each_entry(
              row, [&](Index unknown, double value) { adjoints[unknown] -= value * own; });
        });
      }
      factor_.solve(std::span(adjoints).first(unknowns_));
      std::array<Pack, Pack::lanes> products;
      for (const Cases& pack : packs_) {
        for (Index direction = 0; direction < changes_.rows(); ++direction) {
          four_products(changes_.row(direction), pack.partials.data() + changes_.begin(direction),
                        adjoints.data(), products);
          for (std::size_t item = begin; item < end; ++item) {
            found[item * directions + direction] +=
                (products[item - begin] * pack.factors[items_[item].result_case]).sum();
          }
        }
      }
    });
    for (std::size_t k = 0; k < found.size(); ++k) {
      result[items_[k / directions].row * directions + k % directions] += found[k];
    }
  }

  /// Four directions share a solve for each basic case.
  void add_by_tangents(Result result) const {
    for_each_solve(changes_.rows(), [&](std::size_t begin, std::size_t end) {
      std::vector<Pack> changes;
      for (const Cases& pack : packs_) {
        for (int lane = 0; lane < Pack::lanes; ++lane) {
          if (std::ranges::all_of(pack.factors,
                                  [&](const Pack& factors) { return factors[lane] == 0; })) {
            continue;
          }
          changes.assign(unknowns_ + plan_.outputs.rows(), {});
          for (auto direction = static_cast<Index>(begin); direction < static_cast<Index>(end);
               ++direction) {
            for (Index k = changes_.begin(direction); k < changes_.end(direction); ++k) {
              changes[changes_.columns[k]].set(direction % Pack::lanes, pack.partials[k][lane]);
            }
          }
          factor_.solve(std::span(changes).first(unknowns_));
          add_tangents(changes, pack, lane, result.subspan(begin), end - begin);
        }
      }
    });
  }

  void add_tangents(const std::vector<Pack>& changes, const Cases& pack, int lane, Result result,
                    std::size_t count) const {
    for (Index item = 0; item < weights_.rows(); ++item) {
      const double factor = pack.factors[items_[item].result_case][lane];
      if (factor == 0) {
        continue;
      }
      Pack total;
      weights_.for_each_entry(item, [&](Index row, double weight) {
        Pack change = changes[unknowns_ + row];
        recovery_.for_each_entry(
            row, [&](Index unknown, double value) { change -= value * changes[unknown]; });
        total += weight * change;
      });
      for (std::size_t k = 0; k < count; ++k) {
        result[static_cast<std::size_t>(items_[item].row) * changes_.rows() + k] +=
            factor * total[static_cast<int>(k)];
      }
    }
  }

  const Plan& plan_;
  const SparseRows& recovery_;
  const corbel::detail::SparseLdlt& factor_;
  Index unknowns_;
  double solve_cost_;
  /// The places that each direction changes.
  Pattern changes_;
  std::vector<Cases> packs_;
  std::size_t basic_cases_ = 0;
  std::vector<Item> items_;
  /// The items by the rows of the outputs.
  SparseRows weights_;
};

void Sensitivities::project(const SparseRows& weights, const SparseRows& directions,
                            Result result) {
  partials_.form();
  std::ranges::fill(result, 0.0);
  if (std::ranges::all_of(weights.pattern.columns, [&](std::size_t output) {
        return output >= plan_.outputs.static_size();
      })) {
    return;
  }
  for (Index restraints = 0; restraints < std::ssize(plan_.held); ++restraints) {
    Projection(*this, restraints, weights, directions).add_to(result);
  }
}

}  // namespace corbel::subsystems::fem
