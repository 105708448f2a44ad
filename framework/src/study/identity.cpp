#include "study/identity.hpp"

#include "io/reading.hpp"
#include "model/outline.hpp"
#include "problem/digest.hpp"

namespace corbel::detail {
namespace {

void add_factors(Digest& digest, const std::vector<Study::Factor>& factors) {
  digest.add(factors.size());
  for (const Study::Factor& factor : factors) {
    digest.add(factor.parameter, factor.values, factor.from, factor.to, factor.steps,
               factor.logarithmic);
    if (factor.distribution != Study::Distribution::uniform) {
      digest.add(factor.distribution, factor.mean, factor.deviation);
    }
  }
}

void add_options(Digest& digest, const Options& options) {
  digest.add(options.method, options.tolerance, options.feasibility, options.max_iterations);
  digest.add(options.sequence.printed, options.ks.printed, options.ks.rho, options.ks.move_limit,
             options.ks.parent, options.reduced_gradient.search, options.interpolation.variant,
             options.differences.scheme, options.differences.step);
  digest.add(options.parameters.size(), options.start.size());
  for (const auto& [path, values] : options.parameters) {
    digest.add(path, values);
  }
  for (std::size_t k = 0; k < options.start.size(); ++k) {
    digest.add(options.start.path(k), options.start.numbers()[k]);
  }
}

}  // namespace

Identity identity_of(const Study& study, const RowLayout& columns) {
  Digest cases;
  add_factors(cases, study.table);
  add_factors(cases, study.samples.factors);
  add_factors(cases, study.grid);
  cases.add(study.samples.method, study.samples.count, study.starts, study.seed, columns.results);
  add_options(cases, study.options);
  // What is left at its default adds nothing, so that earlier stores keep their digests.
  if (study.mode != Study::Mode::solve || study.options.starts != 1) {
    cases.add(study.mode, study.options.starts);
  }

  // The files hold what the declarations do not show, such as the geometry inside a truss.
  Digest model;
  model.add(fingerprint(study.model));
  for (const std::filesystem::path& file : input_files(study.model)) {
    model.add(read_bytes(file));
  }
  return {.study = cases.value(), .model = model.value()};
}

}  // namespace corbel::detail
