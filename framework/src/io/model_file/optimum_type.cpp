#include "io/model_file/optimum_type.hpp"

#include <algorithm>
#include <memory>

#include "corbel/nested.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace {

struct OptimumType {
  Registry registry;
  /// The files that are being read, outermost first.
  std::vector<std::filesystem::path> open;
  std::shared_ptr<std::size_t> uses = std::make_shared<std::size_t>();

  void operator()(Subsystem target, const Settings& settings) const {
    const std::filesystem::path file = settings.file("file");
    const std::vector<std::string> fed = settings.texts("feed");
    const Model child = load_child(file, settings.where("file"));
    std::vector<Expression> inputs;
    inputs.reserve(fed.size());
    for (const std::string& name : fed) {
      inputs.push_back(formula(name, settings.where("feed")));
    }
    try {
      target.component(inputs, Nested(child, fed, child.options()).component(), settings.where());
    } catch (const InputError& error) {
      throw placed(error, settings.where("feed"));
    }
  }

  [[nodiscard]] Model load_child(const std::filesystem::path& file, const Location& where) const {
    std::error_code unreadable;
    if (!std::filesystem::is_regular_file(file, unreadable)) {
      throw InputError(where, "cannot read the file " + in_quotes(file.string()));
    }
    if (std::any_of(open.begin(), open.end(), [&](const std::filesystem::path& outer) {
          return std::filesystem::equivalent(outer, file, unreadable);
        })) {
      throw InputError(where, "the model " + in_quotes(file.string()) + " contains itself");
    }
    if (++*uses > max_nested_models) {
      throw InputError(where, "the type 'optimum' is used more often than the limit of " +
                                  std::to_string(max_nested_models) + "; use 'count' for copies");
    }
    OptimumType inner = *this;
    inner.open.push_back(file);
    Registry extended = registry;
    extended.types["optimum"].build = inner;
    return load(file, extended);
  }

  static InputError placed(const InputError& error, const Location& where) {
    std::vector<Diagnostic> faults = error.faults();
    for (Diagnostic& fault : faults) {
      fault.where = fault.where.line > 0 ? fault.where : where;
    }
    return InputError(faults);
  }
};

}  // namespace

Registry with_optimum_type(Registry registry, const std::filesystem::path& file) {
  const Registry::Type type{.build = OptimumType{registry, {file}}};
  registry.types.emplace("optimum", type);
  return registry;
}

}  // namespace corbel::detail
