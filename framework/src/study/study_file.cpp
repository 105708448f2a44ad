#include <algorithm>
#include <cmath>
#include <numbers>

#include "corbel/output.hpp"
#include "corbel/study.hpp"
#include "io/model_file/toml_file.hpp"
#include "io/reading.hpp"
#include "io/text.hpp"
#include "study/case_table.hpp"
#include "study/distribution.hpp"

namespace corbel {
namespace detail {
namespace {

constexpr int study_file_format = 1;

std::size_t read_count(const TomlFile& file, const TomlValue& value, int least) {
  const int count = file.whole_number(value);
  if (count < least) {
    file.fail(value, in_quotes(value.key) + " must be at least " + std::to_string(least));
  }
  return count;
}

enum class Steps { none, required };

void read_interval(TomlFile& file, const TomlValue& table, Steps steps, Study::Factor& factor) {
  std::vector<std::string> keys{"from", "to", "scale"};
  if (steps == Steps::required) {
    keys.emplace_back("steps");
  }
  file.check_keys(table, keys);
  file.with(table, "scale", [&](const TomlValue& value) {
    factor.logarithmic = file.choice(value, {"linear", "log"}) == 1;
  });
  factor.from = file.number(file.required(table, "from"));
  factor.to = file.number(file.required(table, "to"));
  if (steps == Steps::required) {
    factor.steps = read_count(file, file.required(table, "steps"), 2);
  }
}

/// By its mean and spread, or for the distributions of extremes by their usual parameters.
void read_distribution(TomlFile& file, const TomlValue& table, Study::Factor& factor) {
  using enum Study::Distribution;
  const auto number = [&](const char* key) { return file.number(file.required(table, key)); };
  factor.distribution = static_cast<Study::Distribution>(
      1 + file.choice(*table.find("distribution"), {"normal", "lognormal", "weibull", "gumbel"}));
  if (factor.distribution == weibull && table.find("shape") != nullptr) {
    file.check_keys(table, {"distribution", "shape", "scale"});
    if (!(number("shape") >= 0.05 && number("scale") > 0)) {
      file.fail(table, "'shape' must be 0.05 or more, and 'scale' above 0");
    }
    factor.mean = number("scale") * std::tgamma(1 + 1 / number("shape"));
    factor.deviation = factor.mean * weibull_variation(number("shape"));
  } else if (factor.distribution == gumbel && table.find("location") != nullptr) {
    file.check_keys(table, {"distribution", "location", "scale"});
    factor.mean = number("location") + std::numbers::egamma * number("scale");
    factor.deviation = number("scale") * std::numbers::pi / std::sqrt(6);
  } else {
    file.check_keys(table, {"distribution", "mean", "deviation", "variation"});
    const bool is_relative = table.find("variation") != nullptr;
    if (is_relative == (table.find("deviation") != nullptr)) {
      file.fail(table, in_quotes(table.key) + " needs either 'deviation' or 'variation'");
    }
    factor.mean = number("mean");
    factor.deviation =
        is_relative ? number("variation") * std::abs(factor.mean) : number("deviation");
  }
}

/// Whether the value is the first part of a path, such as `outer` in `outer.E = [1, 2]`.
bool continues_a_path(const TomlValue& value) {
  const auto holds_more = [](const TomlValue& item) {
    return item.kind == TomlValue::Kind::table || item.kind == TomlValue::Kind::list;
  };
  return value.kind == TomlValue::Kind::table && value.find("from") == nullptr &&
         std::any_of(value.items.begin(), value.items.end(), holds_more);
}

void read_factors(TomlFile& file, const TomlValue& table, const std::string& prefix, Steps steps,
                  std::vector<Study::Factor>& factors) {
  for (const TomlValue& value : file.table(table)) {
    if (continues_a_path(value)) {
      read_factors(file, value, prefix + value.key + ".", steps, factors);
      continue;
    }
    file.attempt([&] {
      Study::Factor factor{.parameter = prefix + value.key, .where = file.where(value)};
      if (value.find("distribution") != nullptr) {
        read_distribution(file, value, factor);
      } else if (value.kind == TomlValue::Kind::table) {
        read_interval(file, value, steps, factor);
      } else {
        factor.values = file.numbers(value);
      }
      factors.push_back(std::move(factor));
    });
  }
}

void read_samples(TomlFile& file, const TomlValue& table, Study::Samples& samples) {
  file.check_keys(table, {"method", "count", "parameters"});
  file.with(table, "method", [&](const TomlValue& value) {
    samples.method =
        static_cast<Study::Sampling>(file.choice(value, {"latin-hypercube", "sobol", "random"}));
  });
  file.attempt([&] { samples.count = read_count(file, file.required(table, "count"), 1); });
  read_factors(file, file.required(table, "parameters"), "", Steps::none, samples.factors);
}

/// A trade-off is a grid whose parameters get their slopes too.
void read_tradeoff(TomlFile& file, const TomlValue& table, Study& study) {
  const std::size_t first = study.grid.size();
  read_factors(file, table, "", Steps::required, study.grid);
  std::vector<std::string>& slopes = study.options.sensitivities;
  for (std::size_t k = first; k < study.grid.size(); ++k) {
    if (std::find(slopes.begin(), slopes.end(), study.grid[k].parameter) == slopes.end()) {
      slopes.push_back(study.grid[k].parameter);
    }
  }
}

void read_study(TomlFile& file, Study& study) {
  const auto with = [&](const char* key, const std::function<void(const TomlValue&)>& read) {
    file.with(file.root(), key, read);
  };
  with("title", [&](const auto& value) { study.title = file.text(value); });
  with("solver", [&](const auto& table) { read_solver_table(file, table, study.options); });
  with("parameters",
       [&](const auto& table) { read_solver_table(file, {.items = {table}}, study.options); });
  with("mode", [&](const auto& value) {
    study.mode = static_cast<Study::Mode>(file.choice(value, {"solve", "analyze"}));
  });
  with("design", [&](const auto& name) {
    study.options.start = read_variables(file.input_path(file.text(name)));
  });
  with("samples", [&](const auto& table) { read_samples(file, table, study.samples); });
  with("grid",
       [&](const auto& table) { read_factors(file, table, "", Steps::required, study.grid); });
  with("tradeoff", [&](const auto& table) { read_tradeoff(file, table, study); });
  with("starts", [&](const auto& value) { study.starts = read_count(file, value, 1); });
  with("seed", [&](const auto& value) { study.seed = read_count(file, value, 0); });
  with("record", [&](const auto& value) { study.record = file.texts(value); });
}

}  // namespace
}  // namespace detail

Study load_study(const std::filesystem::path& file, const Registry& registry) {
  using detail::TomlValue;
  const detail::InputLog log;
  detail::TomlFile toml(file);
  std::vector<Diagnostic> notes = log.notes();
  const TomlValue& root = toml.root();
  toml.check_format(detail::study_file_format);
  if (root.find("model") == nullptr && root.find("objective") != nullptr) {
    throw InputError({file.string()}, "this is a model; a study file names one with 'model'");
  }
  toml.check_keys(root, {"format", "title", "model", "parameters", "solver", "cases", "samples",
                         "grid", "tradeoff", "starts", "seed", "record", "mode", "design"});

  Model model;
  const bool has_model = toml.attempt(
      [&] { model = load(toml.input_path(toml.text(toml.required(root, "model"))), registry); });
  Study study{.model = model, .where = {file.string()}, .notes = std::move(notes)};
  detail::read_study(toml, study);
  if (has_model) {
    toml.with(root, "cases", [&](const TomlValue& name) {
      detail::read_case_table(toml.input_path(toml.text(name)), study);
    });
  }
  toml.throw_faults();
  return study;
}

}  // namespace corbel
