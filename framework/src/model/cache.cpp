#include "model/cache.hpp"

namespace corbel::detail::engine {
namespace {

constexpr std::size_t most_programs = 4;

void add_shapes(const Tree& tree, const Resolution& resolution, const Parameters& parameters,
                Variant& variant) {
  for (const auto& [id, numbers] : parameters.changed()) {
    const std::vector<double>& declared = tree.declarations[id].numbers;
    if (resolution.operations[id].structural && numbers != declared) {
      variant.shapes[id] = numbers;
    } else if (numbers.size() != declared.size()) {
      variant.shapes[id].resize(numbers.size());
    }
  }
}

}  // namespace

std::shared_ptr<const Resolution> resolution_of(Description& description) {
  const std::scoped_lock lock(description.compiling);
  if (!description.resolution) {
    description.resolution = std::make_shared<const Resolution>(resolve(*description.tree));
  }
  return description.resolution;
}

std::shared_ptr<const Program> program_for(Description& description, const Parameters& parameters,
                                           Variant variant) {
  const auto resolution = resolution_of(description);
  add_shapes(*description.tree, *resolution, parameters, variant);

  const std::scoped_lock lock(description.compiling);
  auto& programs = description.programs;
  for (const auto& program : programs) {
    // A program that forms every Jacobian, although it need not, serves both purposes.
    const Variant& known = program->variant;
    if (known.shapes == variant.shapes && known.varied == variant.varied &&
        known.kinks == variant.kinks &&
        (known.may_be_partial == variant.may_be_partial ||
         (known.may_be_partial && !program->layout.has_remainder))) {
      return program;
    }
  }
  if (programs.size() == most_programs) {
    programs.erase(programs.begin());
  }
  return programs.emplace_back(compile(description.tree, *resolution, parameters, variant));
}

}  // namespace corbel::detail::engine
