#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <ostream>

#include "corbel/subsystems/truss_results.hpp"

namespace corbel::subsystems {
namespace {

/// A name is one word, in which the format writes other bytes as %XX.
std::string vtk_name(std::string_view name) {
  constexpr std::size_t longest = 80;
  std::string word;
  for (const unsigned char c : name.substr(0, longest)) {
    const bool plain = c > ' ' && c < 127 && c != '%' && c != '"';
    word += plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
  }
  return word;
}

/// Named arrays over the points or the cells of all trusses; 0 where a truss has no such value.
class VtkArrays {
 public:
  VtkArrays(std::size_t items, std::size_t components) : items_(items), components_(components) {}

  double* at(const std::string& name, std::size_t item) {
    return &arrays_.try_emplace(name, items_ * components_).first->second[item * components_];
  }

  void write(std::ostream& out, std::string_view kind) const {
    out << fmt::format("{} {}\nFIELD results {}\n", kind, items_, arrays_.size());
    for (const auto& [name, values] : arrays_) {
      out << fmt::format("{} {} {} double\n", vtk_name(name), components_, items_);
      for (std::size_t k = 0; k < values.size(); ++k) {
        out << fmt::format("{:.9g}{}", values[k], (k + 1) % components_ == 0 ? '\n' : ' ');
      }
    }
  }

 private:
  std::size_t items_;
  std::size_t components_;
  std::map<std::string, std::vector<double>> arrays_;
};

}  // namespace

void write_vtk(std::ostream& out, const std::vector<TrussResult>& trusses) {
  std::size_t points = 0;
  std::size_t lines = 0;
  for (const TrussResult& truss : trusses) {
    points += truss.nodes.size();
    lines += truss.members.size();
  }
  out << "# vtk DataFile Version 3.0\nCorbel truss\nASCII\nDATASET POLYDATA\n"
      << fmt::format("POINTS {} double\n", points);
  VtkArrays of_points(points, 3);
  std::size_t point = 0;
  for (const TrussResult& truss : trusses) {
    for (const TrussResult::Node& node : truss.nodes) {
      out << fmt::format("{} {} {}\n", node.position[0], node.position[1], node.position[2]);
      for (std::size_t c = 0; c < truss.cases.size(); ++c) {
        std::copy_n(node.displacement[c].begin(), 3,
                    of_points.at("displacement_" + truss.cases[c], point));
      }
      ++point;
    }
  }
  out << fmt::format("LINES {} {}\n", lines, 3 * lines);
  VtkArrays of_lines(lines, 1);
  std::size_t first_point = 0;
  std::size_t line = 0;
  for (const TrussResult& truss : trusses) {
    for (const TrussResult::Member& member : truss.members) {
      out << fmt::format("2 {} {}\n", first_point + member.nodes[0], first_point + member.nodes[1]);
      for (const auto& [name, value] : truss.groups[member.group].dimensions) {
        *of_lines.at(name, line) = value;
      }
      *of_lines.at("area", line) = truss.groups[member.group].area;
      *of_lines.at("utilisation", line) = member.utilisation;
      for (std::size_t c = 0; c < truss.cases.size(); ++c) {
        *of_lines.at("stress_" + truss.cases[c], line) = member.stress[c];
      }
      ++line;
    }
    first_point += truss.nodes.size();
  }
  of_points.write(out, "POINT_DATA");
  of_lines.write(out, "CELL_DATA");
}

}  // namespace corbel::subsystems
