// Rules for the source tree that no compiler enforces.

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <vector>

#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

namespace fs = std::filesystem;

struct SourceLine {
  /// From the top of the tree that is read.
  fs::path file;
  std::string text;
};

std::vector<SourceLine> lines_under(const fs::path& top) {
  std::vector<SourceLine> lines;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(top)) {
    const fs::path& file = entry.path();
    if (file.extension() == ".cpp" || file.extension() == ".hpp") {
      const fs::path relative = file.lexically_relative(top);
      std::istringstream source(contents(file));
      for (std::string text; std::getline(source, text);) {
        lines.push_back({relative, text});
      }
    }
  }
  return lines;
}

/// The path in `#include "path"`; empty for any other line.
fs::path included_by(const SourceLine& line) {
  const std::string lead = "#include \"";
  return line.text.starts_with(lead)
             ? line.text.substr(lead.size(), line.text.rfind('"') - lead.size())
             : "";
}

/// The folders directly under `top` that include each other, with any that include those.
std::set<fs::path> tangled_folders(const fs::path& top) {
  std::map<fs::path, std::set<fs::path>> needs;
  for (const SourceLine& line : lines_under(top)) {
    if (const fs::path header = included_by(line);
        header.has_parent_path() && *header.begin() != *line.file.begin()) {
      needs[*line.file.begin()].insert(*header.begin());
    }
  }
  const auto is_at_the_bottom = [&](const auto& folder) {
    return std::none_of(folder.second.begin(), folder.second.end(),
                        [&](const fs::path& other) { return needs.contains(other); });
  };
  while (std::erase_if(needs, is_at_the_bottom) > 0) {
  }
  std::set<fs::path> left;
  for (const auto& folder : needs) {
    left.insert(folder.first);
  }
  return left;
}

/// The name of the class, struct or enumeration whose definition starts on this line, unindented.
std::string defined_type(const std::string& line) {
  std::istringstream words(line);
  std::string keyword;
  std::string name;
  words >> keyword >> name;
  if (keyword == "enum" && name == "class") {
    words >> name;
  }
  const bool defines = (keyword == "class" || keyword == "struct" || keyword == "enum") &&
                       line.starts_with(keyword) && !name.ends_with(';');
  return defines ? name : "";
}

/// The types, with their namespaces, that are defined more than once. It relies on clang-format's
/// layout, and passes over anonymous namespaces.
std::set<std::string> types_defined_twice(const fs::path& top) {
  std::set<std::string> seen;
  std::set<std::string> twice;
  std::vector<std::string> open{""};
  for (const SourceLine& line : lines_under(top)) {
    const std::string& text = line.text;
    if (text.starts_with("namespace ") && text.ends_with('{')) {
      const std::string name = text.substr(10, text.size() - 11);
      open.push_back(open.back() + (name.empty() ? "?" : name.substr(0, name.size() - 1)) + "::");
    } else if (text.starts_with("}  // namespace")) {
      open.pop_back();
    } else if (const std::string name = defined_type(text);
               !name.empty() && open.back().find('?') == std::string::npos &&
               !seen.insert(open.back() + name).second) {
      twice.insert(open.back() + name);
    }
  }
  return twice;
}

}  // namespace

TEST_CASE("includes point one way between folders") {
  for (const char* top : {"framework/src", "subsystems/src"}) {
    const std::set<fs::path> tangled = tangled_folders(source_file(top));
    CAPTURE(top, tangled);
    CHECK(tangled.empty());
  }
}

TEST_CASE("each part includes only its own headers and the public ones below it") {
  const std::map<std::string, std::vector<std::string>> may_include{
      {"framework/include", {"framework/include"}},
      {"framework/src", {"framework/include", "framework/src"}},
      {"subsystems/include", {"framework/include", "subsystems/include"}},
      {"subsystems/src", {"framework/include", "subsystems/include", "subsystems/src"}},
      {"apps/cli", {"framework/include", "subsystems/include", "apps/cli"}},
      {"apps/python/src", {"framework/include", "subsystems/include", "apps/python/src"}},
  };
  std::vector<std::string> strays;
  for (const auto& [part, folders] : may_include) {
    for (const SourceLine& line : lines_under(source_file(part))) {
      const fs::path header = included_by(line);
      const auto holds_it = [&](const std::string& folder) {
        return fs::exists(source_file(folder) / header);
      };
      // The structures share the framework's numerics and its search, which are not installed.
      const bool shared = part == "subsystems/src" && !header.empty() &&
                          (*header.begin() == "numerics" || *header.begin() == "discrete" ||
                           header == "driver/discrete.hpp" || header == "io/unicode.hpp" ||
                           header == "model/state_component.hpp");
      if (!header.empty() && !shared &&
          (*header.begin() == ".." || std::none_of(folders.begin(), folders.end(), holds_it))) {
        strays.push_back(line.file.string() + ": " + line.text);
      }
    }
  }
  CAPTURE(strays);
  CHECK(strays.empty());
}

// The linker would merge the two types' inline members without a word.
TEST_CASE("no type is defined twice in one namespace") {
  for (const char* top : {"framework", "subsystems"}) {
    const std::set<std::string> twice = types_defined_twice(source_file(top));
    CAPTURE(twice);
    CHECK(twice.empty());
  }
}

TEST_CASE("a circle of includes and a repeated type are found") {
  const Scratch tree;
  const std::string types =
      "namespace n {\nstruct A {};\nclass B;\nnamespace {\nclass C {};\n}  // namespace\n}  // "
      "namespace n\n";
  tree.write("a/a.hpp", "#include \"b/b.hpp\"\n" + types);
  tree.write("b/b.hpp", "#include \"a/a.hpp\"\n#include \"c/c.hpp\"\n" + types);
  tree.write("c/c.hpp", "#include \"d/d.hpp\"\nstruct A {};\n");
  CHECK(tangled_folders(tree.path()) == std::set<fs::path>{"a", "b"});
  CHECK(types_defined_twice(tree.path()) == std::set<std::string>{"n::A"});
}

}  // namespace corbel::testing
