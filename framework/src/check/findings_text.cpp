#include <ostream>

#include "corbel/check.hpp"
#include "formula/probe.hpp"
#include "io/result/presentation.hpp"
#include "io/text.hpp"

namespace corbel {
namespace {

constexpr std::size_t most_names = 8;
constexpr std::size_t most_lines = 60;

std::string name_list(const std::vector<std::string>& names) {
  std::string text;
  for (std::size_t k = 0; k < std::min(names.size(), most_names); ++k) {
    text += (k > 0 ? ", " : "") + names[k];
  }
  return names.size() > most_names
             ? text + " and " + std::to_string(names.size() - most_names) + " more"
             : text;
}

std::string node_name(const Findings::Node& node) { return node.parent < 0 ? "(root)" : node.path; }

/// The node's own name, with its number of copies.
std::string short_name(const Findings& findings, const Findings::Node& node) {
  const std::size_t skipped =
      node.parent > 0 ? findings.subsystems[node.parent].path.size() + 1 : 0;
  return node_name(node).substr(skipped) +
         (node.copies != 1 ? " x " + std::to_string(node.copies) : "");
}

std::vector<std::string> variable_lines(const Findings::Node& node) {
  std::vector<std::string> lines;
  if (!node.global_variables.empty()) {
    lines.push_back("global: " + name_list(node.global_variables));
  }
  if (!node.local_variables.empty()) {
    lines.push_back("local: " + name_list(node.local_variables));
  }
  return lines;
}

std::vector<std::string> tree_lines(const Findings& findings) {
  std::vector<std::vector<std::size_t>> children(findings.subsystems.size());
  for (std::size_t k = findings.subsystems.size(); k-- > 1;) {
    children[findings.subsystems[k].parent].push_back(k);
  }
  std::vector<std::string> lines;
  std::vector<std::pair<std::size_t, std::size_t>> waiting(children.empty() ? 0 : 1);
  while (!waiting.empty()) {
    const auto [k, depth] = waiting.back();
    waiting.pop_back();
    std::string line = std::string(2 * depth, ' ') + short_name(findings, findings.subsystems[k]);
    for (const std::string& variables : variable_lines(findings.subsystems[k])) {
      line.resize(std::max<std::size_t>(line.size() + 3, 24), ' ');
      line += variables;
    }
    lines.push_back(line);
    for (const std::size_t child : children[k]) {
      waiting.emplace_back(child, depth + 1);
    }
  }
  return lines;
}

void print_section(std::ostream& out, const std::string& heading,
                   const std::vector<std::string>& lines) {
  if (lines.empty()) {
    return;
  }
  out << '\n' << heading << '\n';
  for (std::size_t k = 0; k < std::min(lines.size(), most_lines); ++k) {
    out << "  " << lines[k] << '\n';
  }
  if (lines.size() > most_lines) {
    out << "  and " << std::to_string(lines.size() - most_lines) << " more\n";
  }
}

template <class Item, class Line>
std::vector<std::string> lines_for(const std::vector<Item>& items, Line&& line) {
  std::vector<std::string> lines(items.size());
  std::transform(items.begin(), items.end(), lines.begin(), line);
  return lines;
}

/// Graphviz reads escapes and HTML entities even in quoted labels.
std::string dot_text(std::string text) {
  detail::replace_all(text, "\\", "\\\\");
  detail::replace_all(text, "\"", "\\\"");
  detail::replace_all(text, "&", "&amp;");
  std::replace_if(
      text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  return text;
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const Findings& findings) {
  out << detail::counted(findings.variables, "variable", "variables") << ", "
      << detail::counted(findings.constraints, "constraint", "constraints") << '\n';
  print_section(out, "Subsystems", tree_lines(findings));
  print_section(
      out, "Couplings", lines_for(findings.couplings, [&](const Findings::Coupling& coupling) {
        return node_name(findings.subsystems[coupling.from]) + " -> " +
               node_name(findings.subsystems[coupling.to]) + ": " + name_list(coupling.names);
      }));
  if (findings.blocks.count > 0) {
    print_section(out, "Block structure", {detail::in_words(findings.blocks)});
  }
  print_section(out, "Loops", lines_for(findings.loops, name_list));
  print_section(out, "Unused variables", findings.unused_variables);
  print_section(out, "Constraints that no variable affects", findings.constant_constraints);
  print_section(out, "Derivatives against differences, at the start",
                lines_for(findings.derivatives, [](const Findings::DerivativeTest& test) {
                  return test.subject +
                         (test.passed
                              ? ": agrees"
                              : ": off by " + detail::engine::spelled(100 * test.error, 2) + " %");
                }));
  print_section(out, "Problems", findings.problems);
  return out << (findings.passed() ? "\nThe check passed.\n" : "\nThe check failed.\n");
}

void write_dot(std::ostream& out, const Findings& findings) {
  out << "digraph model {\n  node [shape=box, fontname=Helvetica];\n"
      << "  edge [fontname=Helvetica, fontsize=10];\n";
  for (std::size_t k = 0; k < findings.subsystems.size(); ++k) {
    const Findings::Node& node = findings.subsystems[k];
    out << "  n" << std::to_string(k) << " [label=\"" << dot_text(short_name(findings, node));
    for (const std::string& variables : variable_lines(node)) {
      out << "\\n" << dot_text(variables);
    }
    out << (node.copies != 1 ? "\", shape=box3d];\n" : "\"];\n");
    if (node.parent >= 0) {
      out << "  n" << std::to_string(node.parent) << " -> n" << std::to_string(k)
          << " [arrowhead=none, color=gray, penwidth=3];\n";
    }
  }
  for (const Findings::Coupling& coupling : findings.couplings) {
    out << "  n" << std::to_string(coupling.from) << " -> n" << std::to_string(coupling.to)
        << " [label=\"" << dot_text(name_list(coupling.names)) << "\", constraint=false];\n";
  }
  out << "}\n";
}

}  // namespace corbel
