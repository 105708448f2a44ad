#include "study/cases.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/rounding.hpp"
#include "study/limits.hpp"

namespace corbel::detail {
namespace {

using Factor = Study::Factor;

std::vector<const Factor*> all_factors(const Study& study) {
  std::vector<const Factor*> factors;
  for (const auto* part : {&study.table, &study.samples.factors, &study.grid}) {
    for (const Factor& factor : *part) {
      factors.push_back(&factor);
    }
  }
  return factors;
}

std::size_t levels(const Factor& factor) {
  return factor.values.empty() ? factor.steps : factor.values.size();
}

std::vector<Diagnostic> faults_of_factors(const Study& study) {
  std::vector<Diagnostic> faults;
  const auto require = [&](bool holds, const Factor& factor, std::string_view fault) {
    if (!holds) {
      faults.push_back({factor.where, fmt::format("'{}' {}", factor.parameter, fault)});
    }
  };
  std::set<std::string> seen;
  for (const Factor* factor : all_factors(study)) {
    const auto finite = [](double value) { return std::isfinite(value); };
    require(seen.insert(factor->parameter).second, *factor, "is varied twice");
    require(!study.options.parameters.contains(factor->parameter), *factor,
            "is both fixed and varied");
    require(finite(factor->from) && finite(factor->to) &&
                std::all_of(factor->values.begin(), factor->values.end(), finite),
            *factor, "must take finite values");
    require(!factor->logarithmic || (factor->from > 0 && factor->to > 0), *factor,
            "needs positive ends for a logarithmic scale");
  }
  for (const Factor& column : study.table) {
    require(!column.values.empty() && column.values.size() == study.table[0].values.size(), column,
            "needs a value in every row of the table");
  }
  for (const Factor& factor : study.samples.factors) {
    using enum Study::Distribution;
    const bool is_positive = factor.distribution == lognormal || factor.distribution == weibull;
    require(factor.distribution == uniform ||
                (factor.deviation > 0 && std::isfinite(factor.mean + factor.deviation)),
            factor, "needs a finite mean, and a standard deviation above 0");
    require(!is_positive || factor.mean > 0, factor, "needs a mean above 0 for that distribution");
    require(factor.distribution != uniform || !factor.values.empty() || factor.from != factor.to,
            factor, "needs a list of values, or different ends 'from' and 'to'");
  }
  for (const Factor& factor : study.grid) {
    require(factor.distribution == Study::Distribution::uniform, factor,
            "can have a distribution only in samples");
    require(!factor.values.empty() || factor.steps >= 2, factor,
            "needs a list of values, or 'from', 'to' and at least 2 'steps'");
  }
  return faults;
}

std::size_t count_cases(const Study& study) {
  std::vector<Diagnostic> faults = faults_of_factors(study);
  const auto require = [&](bool holds, std::string fault) {
    if (!holds) {
      faults.push_back({study.where, std::move(fault)});
    }
  };
  require(study.starts >= 1, "the number of starts must be at least 1");
  require(study.mode == Study::Mode::solve ||
              (study.starts == 1 && study.options.sensitivities.empty()),
          "a study that analyses one design has no starts, trade-off or sensitivities");
  require((study.samples.count == 0) == study.samples.factors.empty(),
          "samples need a count of at least 1, and a parameter to vary");
  require(all_factors(study).size() <= max_study_columns,
          fmt::format("a study may vary at most {} parameters", max_study_columns));

  // In floating point the product cannot wrap around, and is exact up to the limit.
  auto count = static_cast<double>(study.starts);
  count *= static_cast<double>(std::max<std::size_t>(study.samples.count, 1));
  count *= static_cast<double>(study.table.empty() ? 1 : study.table[0].values.size());
  for (const Factor& factor : study.grid) {
    count *= static_cast<double>(levels(factor));
  }
  require(count <= static_cast<double>(max_study_cases),
          fmt::format("the study has {:.3g} cases, and the limit is {}", count, max_study_cases));
  if (!faults.empty()) {
    throw InputError(std::move(faults));
  }
  return static_cast<std::size_t>(count);
}

double grid_value(const Factor& factor, std::size_t level) {
  if (!factor.values.empty()) {
    return factor.values[level];
  }
  if (level == 0 || level + 1 == factor.steps) {
    return level == 0 ? factor.from : factor.to;
  }
  const double fraction = static_cast<double>(level) / static_cast<double>(factor.steps - 1);
  const double value = between(factor.from, factor.to, fraction, factor.logarithmic);
  const bool is_zero = !factor.logarithmic && std::abs(value) < 1e-14 * std::abs(factor.from);
  // Steps between decimal ends should be decimals too: 0.3, and not 0.30000000000000004.
  return is_zero ? 0 : rounded(value, 14);
}

double sample_value(const Factor& factor, double fraction) {
  if (factor.values.empty()) {
    return between(factor.from, factor.to, fraction, factor.logarithmic);
  }
  const std::size_t choices = factor.values.size();
  const auto choice = static_cast<std::size_t>(fraction * static_cast<double>(choices));
  return factor.values[std::min(choice, choices - 1)];
}

}  // namespace

Cases::Cases(const Study& study)
    : study_(study),
      size_(count_cases(study)),
      factors_(all_factors(study)),
      sampler_(study.samples.method, study.samples.count, study.samples.factors.size(), study.seed),
      random_(study.samples.factors.begin(), study.samples.factors.end()) {}

std::vector<double> Cases::values(std::size_t index) const {
  // The index is a number in mixed radix, whose digits are read from the right.
  const auto next_digit = [&](std::size_t radix) {
    const std::size_t digit = index % radix;
    index /= radix;
    return digit;
  };
  std::vector<double> values(factors_.size());
  auto value = values.rbegin();

  next_digit(study_.starts);
  for (std::size_t k = study_.grid.size(); k-- > 0;) {
    *value++ = grid_value(study_.grid[k], next_digit(levels(study_.grid[k])));
  }
  const std::size_t sample = next_digit(std::max<std::size_t>(study_.samples.count, 1));
  for (std::size_t k = study_.samples.factors.size(); k-- > 0;) {
    const Factor& factor = study_.samples.factors[k];
    const double fraction = sampler_.coordinate(sample, k);
    *value++ = factor.distribution == Study::Distribution::uniform ? sample_value(factor, fraction)
                                                                   : random_[k].quantile(fraction);
  }
  for (std::size_t k = study_.table.size(); k-- > 0;) {
    *value++ = study_.table[k].values[index];
  }
  return values;
}

}  // namespace corbel::detail
