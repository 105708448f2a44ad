#include "solvers/newton/clusters.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace corbel::detail::newton {
namespace {

/// A scaled row below this is too slack for its mode to matter.
constexpr double far_from_limit = -0.3;

/// A row that reads one eigenvalue, and no other output.
struct Limit {
  Index row = 0;
  double slope = 0;
};

/// By mode: the tightest row that bounds it from the side of `sign`.
std::map<Index, Limit> limits_on(const StateSystem::Spectrum& spectrum, double sign,
                                 std::span<const double> rows, std::span<const RowKind> kinds,
                                 const LiftedDerivatives& lifted) {
  std::map<Index, Limit> limits;
  for (Index j = 0; j < std::ssize(rows); ++j) {
    if (rows[j] < far_from_limit || kinds[j] == RowKind::equality) {
      continue;
    }
    Limit limit{j};
    Index mode = -1;
    int outputs = 0;
    lifted.jacobian.for_each_entry(j, [&](Index column, double slope) {
      if (column >= lifted.variables) {
        mode = column - lifted.variables - spectrum.first;
        limit.slope = slope;
        ++outputs;
      }
    });
    if (outputs == 1 && mode >= 0 && mode < std::ssize(spectrum.values) && sign * limit.slope > 0) {
      Limit& known = limits.try_emplace(mode, limit).first->second;
      known = rows[j] > rows[known.row] ? limit : known;
    }
  }
  return limits;
}

}  // namespace

std::vector<Cluster> find_clusters(std::span<const double> rows, std::span<const RowKind> kinds,
                                   LiftedDerivatives& lifted) {
  std::vector<Cluster> clusters;
  if (lifted.state == nullptr) {
    return clusters;
  }
  for (const StateSystem::Spectrum& spectrum : lifted.state->spectra()) {
    for (const double sign : {1.0, -1.0}) {
      const std::map<Index, Limit> limits = limits_on(spectrum, sign, rows, kinds, lifted);
      // Two rows have one limit if their values differ as their eigenvalues do.
      const auto joins = [&](Index first, Index mode) {
        const Limit& a = limits.at(mode - 1);
        const Limit& b = limits.at(mode);
        const double expected =
            (a.slope + b.slope) / 2 * (spectrum.values[mode] - spectrum.values[mode - 1]);
        return spectrum.couples(first, mode) &&
               std::abs(rows[b.row] - rows[a.row] - expected) <= 0.1 * std::abs(expected) + 1e-9;
      };
      for (auto next = limits.begin(); next != limits.end();) {
        const Index first = next->first;
        Cluster cluster{{next->second.row}, lifted.jacobian.rows(), sign > 0};
        for (++next; next != limits.end() && next->first == first + cluster.size() &&
                     joins(first, next->first);
             ++next) {
          for (Index other = first; other < next->first; ++other) {
            lifted.jacobian.add(lifted.variables + spectrum.coupling(other, next->first),
                                sign * std::sqrt(limits.at(other).slope * next->second.slope));
            lifted.jacobian.end_row();
          }
          cluster.rows.push_back(next->second.row);
        }
        if (cluster.size() > 1) {
          clusters.push_back(std::move(cluster));
        }
      }
    }
  }
  return clusters;
}

}  // namespace corbel::detail::newton
