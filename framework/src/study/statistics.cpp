#include "study/statistics.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <numeric>

#include "numerics/random.hpp"
#include "study/limits.hpp"

namespace corbel::detail {
namespace {

using Sample = std::vector<double>;

/// Clopper and Pearson's interval, which covers the probability at least 95 % of the time.
StudyResult::Risk risk_of(std::string limit, std::size_t failures, std::size_t cases) {
  constexpr double tail = 0.025;
  const auto k = static_cast<double>(failures);
  const auto n = static_cast<double>(cases);
  return {std::move(limit), failures, k / n,
          failures == 0 ? 0 : boost::math::ibeta_inv(k, n - k + 1, tail),
          failures == cases ? 1 : boost::math::ibeta_inv(k + 1, n - k, 1 - tail)};
}

/// Sobol's first-order index, Var E(y | x) / Var y. The rows, in the order of x, are cut into
/// slices, and the variance within those is what x leaves unexplained.
double explained_share(const Sample& y, const std::vector<std::size_t>& order, double variance) {
  const auto slices = static_cast<std::size_t>(std::sqrt(static_cast<double>(order.size())));
  double unexplained = 0;
  for (std::size_t slice = 0; slice < slices; ++slice) {
    const std::size_t first = slice * order.size() / slices;
    const auto rows = std::span(order).subspan(first, (slice + 1) * order.size() / slices - first);
    double mean = 0;
    for (const std::size_t row : rows) {
      mean += y[row] / static_cast<double>(rows.size());
    }
    for (const std::size_t row : rows) {
      unexplained += (y[row] - mean) * (y[row] - mean);
    }
  }
  return std::clamp(1 - unexplained / static_cast<double>(order.size() - slices) / variance, 0.0,
                    1.0);
}

/// Of two values at least. Percentiles lie on straight lines between the ordered values.
StudyResult::Scatter scatter_of(std::string name, Sample values) {
  std::ranges::sort(values);
  const auto count = static_cast<double>(values.size());
  StudyResult::Scatter scatter{.name = std::move(name)};
  const double middle = values[values.size() / 2];
  for (const double value : values) {
    scatter.mean += (value - middle) / count;
  }
  scatter.mean += middle;
  for (const double value : values) {
    scatter.deviation += (value - scatter.mean) * (value - scatter.mean) / (count - 1);
  }
  scatter.deviation = std::sqrt(scatter.deviation);
  for (const int percent : {1, 5, 25, 50, 75, 95, 99}) {
    const double place = percent * (count - 1) / 100;
    const auto below = static_cast<std::size_t>(place);
    scatter.percentiles[percent] =
        std::lerp(values[below], values[below + 1], place - std::floor(place));
  }
  return scatter;
}

}  // namespace

bool has_statistics(const Study& study) {
  const auto is_random = [](const Study::Factor& factor) {
    return factor.distribution != Study::Distribution::uniform;
  };
  return study.samples.count > 0 && study.table.empty() && study.grid.empty() &&
         study.starts == 1 &&
         (study.mode == Study::Mode::analyze ||
          std::ranges::any_of(study.samples.factors, is_random));
}

Statistics::Statistics(const Study& study, const RowLayout& columns, std::size_t rows)
    : study_(study),
      columns_(columns),
      share_kept_(
          static_cast<double>(max_scatter_numbers) /
          static_cast<double>((rows + 1) * (1 + columns.inputs.size() + columns.results.size()))),
      inputs_(columns.inputs.size()),
      results_(1 + columns.results.size()),
      failures_(columns.limits.size() + 1) {}

void Statistics::add(const Row& row) {
  const bool analyses = study_.mode == Study::Mode::analyze;
  const std::size_t first_limit = row.results.size() - columns_.limits.size();
  for (std::size_t k = 0; k < columns_.limits.size(); ++k) {
    failures_[k] += row.results[first_limit + k] <= 1 + study_.options.feasibility ? 0 : 1;
  }
  failures_.back() += row.is_feasible ? 0 : 1;
  ++cases_;

  const bool has_values =
      analyses ? row.status != Status::evaluation_failed : row.status == Status::optimal;
  if (has_values && random_fraction(0, 1, row.index) < share_kept_) {
    for (std::size_t k = 0; k < inputs_.size(); ++k) {
      inputs_[k].push_back(row.inputs[k]);
    }
    for (std::size_t k = 0; k < results_.size(); ++k) {
      results_[k].push_back(k == 0 ? row.objective : row.results[k - 1]);
    }
  }
}

void Statistics::finish(StudyResult& result) const {
  if (study_.mode == Study::Mode::analyze && cases_ > 0) {
    result.risks.push_back(risk_of("", failures_.back(), cases_));
    for (std::size_t k = 0; k < columns_.limits.size(); ++k) {
      result.risks.push_back(risk_of(columns_.limits[k], failures_[k], cases_));
    }
    std::ranges::stable_sort(result.risks, std::greater(), &StudyResult::Risk::failures);
  }
  std::vector<std::vector<std::size_t>> orders;
  for (const Sample& input : inputs_) {
    std::vector<std::size_t>& order = orders.emplace_back(input.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t row) { return input[row]; });
  }
  for (std::size_t k = 0; k < results_.size(); ++k) {
    const Sample& values = results_[k];
    if (values.size() < 2 ||
        !std::ranges::all_of(values, [](double x) { return std::isfinite(x); })) {
      continue;
    }
    StudyResult::Scatter scatter =
        scatter_of(k == 0 ? "objective" : columns_.results[k - 1], values);
    std::vector<Values::Pair> shares;
    for (std::size_t i = 0; i < orders.size() && scatter.deviation > 0; ++i) {
      shares.emplace_back(
          columns_.inputs[i],
          explained_share(values, orders[i], scatter.deviation * scatter.deviation));
    }
    scatter.shares = Values(shares);
    result.scatter.push_back(std::move(scatter));
  }
}

}  // namespace corbel::detail
