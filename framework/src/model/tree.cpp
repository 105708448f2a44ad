#include "model/tree.hpp"

namespace corbel::detail::engine {

std::string joined(const std::string& parent, std::string_view name) {
  return parent + (parent.empty() ? "" : ".") + std::string(name);
}

Index Tree::common_ancestor(Index a, Index b) const {
  while (a != b) {
    Index& later = a > b ? a : b;
    later = scopes[later].parent;
  }
  return a;
}

Index Tree::find_value(Index scope, std::string_view path) const {
  const Scope& here = scopes[scope];
  if (const Index found = here.values.find(path); found >= 0) {
    return found;
  }
  // Any dot may be part of a name.
  for (auto dot = path.find('.'); dot != std::string_view::npos; dot = path.find('.', dot + 1)) {
    const Index child = here.children.find(path.substr(0, dot));
    if (const Index found = child < 0 ? -1 : find_value(child, path.substr(dot + 1)); found >= 0) {
      return found;
    }
  }
  return path == "index" ? here.copies : -1;
}

std::string Tree::scope_path(Index scope) const {
  std::string path = scopes[scope].name;
  for (Index above = scopes[scope].parent; above > 0; above = scopes[above].parent) {
    path = joined(scopes[above].name, path);
  }
  return path;
}

std::string Tree::path(Index declaration) const {
  const Declaration& declared = declarations[declaration];
  const std::string scope = scope_path(declared.scope);
  return declared.name.empty() ? scope : joined(scope, declared.name);
}

std::string Tree::called(Index declaration, std::string path) const {
  using Kind = Declaration::Kind;
  if (path.empty()) {
    path = this->path(declaration);
  }
  const std::string quoted = "'" + path + "'";
  switch (declarations[declaration].kind) {
    case Kind::parameter:
      return "parameter " + quoted;
    case Kind::variable:
      return "variable " + quoted;
    case Kind::input:
    case Kind::dealt:
      return "input " + quoted;
    case Kind::constraint:
      return "constraint " + quoted;
    case Kind::objective:
      return "the objective";
    case Kind::copies:
      return "the count of " + quoted;
    case Kind::component:
      return path.empty() ? "the model's component" : "the component of " + quoted;
    default:
      return "output " + quoted;
  }
}

std::vector<std::string> Tree::paths_of(Declaration::Kind kind) const {
  std::vector<std::string> paths;
  for (Index id = 0; id < count_of(declarations); ++id) {
    if (declarations[id].kind == kind) {
      paths.push_back(path(id));
    }
  }
  return paths;
}

}  // namespace corbel::detail::engine
