#include "model/outline.hpp"

#include <algorithm>
#include <unordered_map>

#include "formula/postorder.hpp"
#include "model/cache.hpp"
#include "model/discrete_variable.hpp"
#include "model/structure.hpp"
#include "problem/digest.hpp"

namespace corbel::detail {
namespace {

using engine::Declaration;

/// `numbers_of` gives each declaration's number among those that are digested.
void add_content(Digest& digest, const Node& node, const std::vector<std::size_t>& numbers_of) {
  digest.add(node.content.index());
  if (const auto* number = node.as<double>()) {
    digest.add(*number);
  } else if (const auto* numbers = node.as<std::vector<double>>()) {
    digest.add(*numbers);
  } else if (const auto* name = node.as<std::unique_ptr<Node::Name>>()) {
    digest.add((*name)->path);
  } else if (const auto* reference = node.as<Node::Reference>()) {
    const std::size_t id = reference->declaration;
    digest.add(id < numbers_of.size() ? numbers_of[id] : id);
  } else if (const auto* op = node.as<engine::Op>()) {
    digest.add(*op);
  } else if (const auto* take = node.as<Node::Take>()) {
    digest.add(take->positions);
  } else if (const auto* comparison = node.as<Node::Comparison>()) {
    digest.add(comparison->signs, comparison->size);
  } else if (const auto* function = node.as<Node::Call>()) {
    digest.add(*function);
  } else if (const auto* unit = node.as<std::unique_ptr<Unit>>()) {
    digest.add((*unit)->size);
  }
}

/// `known` keeps the digest of each node, as formulas share their parts.
std::uint64_t digest_of(const NodePtr& formula, const std::vector<std::size_t>& numbers_of,
                        std::unordered_map<const Node*, std::uint64_t>& known) {
  engine::in_postorder(
      formula, [&](const NodePtr& node) { return node && known.emplace(node.get(), 0).second; },
      [](const NodePtr& node) -> const auto& { return node->operands; },
      [&](const NodePtr& node) {
        Digest digest;
        add_content(digest, *node, numbers_of);
        for (const NodePtr& operand : node->operands) {
          digest.add(known[operand.get()]);
        }
        known[node.get()] = digest.value();
      });
  return known[formula.get()];
}

}  // namespace

Outline outline_of(const Model& model) {
  Description& description = Access::description(model);
  const engine::Tree& tree = *description.tree;
  Outline outline;
  for (const engine::Scope& scope : tree.scopes) {
    outline.subsystems.push_back({tree.scope_path(static_cast<Index>(outline.subsystems.size())),
                                  static_cast<std::size_t>(std::max(scope.parent, 0))});
  }
  const auto resolution = engine::resolution_of(description);
  for (const auto& [scopes, declarations] : engine::couplings_of(tree, *resolution)) {
    outline.subsystems[scopes.second].reads.insert(scopes.first);
  }
  return outline;
}

bool maximizes(const Model& model) { return Access::description(model).tree->maximizes; }

bool has_confined_component(const Model& model) {
  return std::ranges::any_of(
      Access::description(model).tree->declarations, [](const Declaration& declared) {
        return declared.component && !declared.component->prototype.thread_safe;
      });
}

const Unit* unit_of_parameter(const Model& model, std::string_view path) {
  const engine::Tree& tree = *Access::description(model).tree;
  const auto found = tree.units.find(tree.find_value(0, path.substr(0, path.rfind('['))));
  return found != tree.units.end() ? &found->second : nullptr;
}

std::vector<std::string> parameter_entries(const Model& model) {
  const engine::Tree& tree = *Access::description(model).tree;
  std::vector<std::string> paths;
  for (std::size_t id = 0; id < tree.declarations.size(); ++id) {
    const Declaration& declaration = tree.declarations[id];
    if (declaration.kind != Declaration::Kind::parameter) {
      continue;
    }
    const std::string path = tree.path(static_cast<Index>(id));
    for (std::size_t entry = 1; entry <= declaration.numbers.size(); ++entry) {
      paths.push_back(declaration.is_list ? path + "[" + std::to_string(entry) + "]" : path);
    }
  }
  return paths;
}

std::uint64_t fingerprint(const Model& model) {
  const engine::Tree& tree = *Access::description(model).tree;
  Digest digest;
  digest.add(tree.maximizes);
  for (const engine::Scope& scope : tree.scopes) {
    digest.add(scope.name, scope.parent);
  }
  std::unordered_map<const Node*, std::uint64_t> known;
  std::vector<const Declaration*> digested;
  std::vector<std::size_t> numbers_of;
  for (const Declaration& declaration : tree.declarations) {
    const auto other = tree.digested_as.find(static_cast<Index>(numbers_of.size()));
    numbers_of.push_back(digested.size());
    if (other == tree.digested_as.end() || other->second) {
      digested.push_back(other == tree.digested_as.end() ? &declaration : &*other->second);
    }
  }
  for (const Declaration* entry : digested) {
    const Declaration& declaration = *entry;
    digest.add(declaration.kind, declaration.scope, declaration.name, declaration.numbers,
               declaration.counts, declaration.size, declaration.start.value_or(0));
    if (declaration.labels) {
      digest.add(declaration.labels->texts);
    }
    for (const NodePtr& formula : declaration.formulas) {
      digest.add(digest_of(formula, numbers_of, known));
    }
  }
  for (const auto& [id, unit] : tree.units) {
    digest.add(numbers_of[id], unit.size);
  }
  for (const std::any& attachment : model.attachments()) {
    if (const auto* discrete = std::any_cast<DiscreteVariable>(&attachment)) {
      digest.add(discrete->path, discrete->values, discrete->is_integer);
    }
  }
  return digest.value();
}

}  // namespace corbel::detail
