#include <algorithm>
#include <set>

#include "corbel/model_file.hpp"
#include "io/model_file/optimum_type.hpp"
#include "io/model_file/subsystem_reader.hpp"
#include "io/nl/nl.hpp"
#include "io/qps/qps.hpp"
#include "io/reading.hpp"
#include "io/text.hpp"
#include "model/instance.hpp"

namespace corbel {
namespace detail {
namespace {

constexpr int model_file_format = 1;

struct InputFiles {
  std::vector<std::filesystem::path> paths;
};

/// By extension in lower case. Any other file is a model file.
std::map<std::string, Registry::Format> built_in_formats() {
  std::map<std::string, Registry::Format> formats;
  formats[".nl"] = read_nl;
  formats[".qps"] = formats[".mps"] = read_qps;
  return formats;
}

void read_objective(TomlFile& file, const TomlValue& table, Model& model) {
  // A stand-in, so that a faulty objective is not also reported as missing.
  Expression objective = 0.0;
  const TomlValue* most = table.find("maximize");
  const TomlValue* stated = most != nullptr ? most : table.find("minimize");
  file.attempt([&] {
    if (stated == nullptr || table.items.size() > 1) {
      file.attempt([&] { file.check_keys(table, {"minimize", "maximize"}); });
      file.fail(table, "'objective' must hold either 'minimize' or 'maximize'");
    }
    objective = file.expression(*stated);
  });
  const Location where = file.where(stated != nullptr ? *stated : table);
  if (most != nullptr) {
    model.maximize(objective, where);
  } else {
    model.minimize(objective, where);
  }
}

Model read_model_file(const std::filesystem::path& path, const Registry& registry) {
  TomlFile file(path);
  const TomlValue& root = file.root();
  if (root.items.empty()) {
    file.fail(root, "the model file is empty");
  }
  file.check_format(model_file_format);
  if (root.find("model") != nullptr && root.find("objective") == nullptr) {
    file.fail(root, "this is a study, not a model; `corbel study` runs it");
  }
  file.check_keys(root,
                  SubsystemReader::keys_with({"format", "title", "objective", "types", "solver"}));
  std::string title;
  file.with(root, "title", [&](const TomlValue& value) { title = file.text(value); });

  Model model(title, file.where(root));
  const Registry types = with_optimum_type(registry, path);
  SubsystemReader reader(file, types);
  reader.read_content(root, model);
  reader.check_unused_types();
  file.with(root, "objective", [&](const TomlValue& table) { read_objective(file, table, model); });
  Options options;
  file.with(root, "solver",
            [&](const TomlValue& table) { read_solver_table(file, table, options); });
  model.set_options(options);

  // A sound file leaves the model's own faults to its first use, when the parameters are final.
  if (file.has_faults() && reader.declared_all_names()) {
    file.attempt(
        [&] { instantiate(model, options, Jacobians::formed_if_small, Purpose::optimization); });
  }
  file.throw_faults();
  return model;
}

}  // namespace
}  // namespace detail

Model load(const std::filesystem::path& file, const Registry& registry) {
  auto formats = registry.formats;
  formats.merge(detail::built_in_formats());
  const auto format = formats.find(detail::lower_case(file.extension().string()));

  const detail::InputLog log;
  Model model =
      format != formats.end() ? format->second(file) : detail::read_model_file(file, registry);

  detail::InputFiles inputs{{file}};
  std::set<std::filesystem::path> seen{file};
  std::copy_if(log.files().begin(), log.files().end(), std::back_inserter(inputs.paths),
               [&](const std::filesystem::path& input) { return seen.insert(input).second; });
  model.attach(std::move(inputs));
  for (const Diagnostic& note : log.notes()) {
    model.note(note);
  }
  return model;
}

std::vector<std::filesystem::path> input_files(const Model& model) {
  std::vector<std::filesystem::path> paths;
  for (const std::any& attachment : model.attachments()) {
    if (const auto* inputs = std::any_cast<detail::InputFiles>(&attachment)) {
      paths = inputs->paths;
    }
  }
  return paths;
}

}  // namespace corbel
