#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <ostream>
#include <span>

#include "corbel/subsystems/truss_results.hpp"
#include "results/along_member.hpp"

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

void add_node(const TrussResult& truss, std::size_t n, std::size_t point, VtkArrays& arrays) {
  const TrussResult::Node& node = truss.nodes[n];
  const auto add = [&](const std::string& name, const double* values) {
    std::copy_n(values, 3, arrays.at(name, point));
  };
  for (std::size_t c = 0; c < truss.cases.size(); ++c) {
    add("displacement_" + truss.cases[c], node.displacement[c].data());
    if (!node.rotation.empty()) {
      add("rotation_" + truss.cases[c], node.rotation[c].data());
    }
    if (!node.reaction.empty()) {
      add("reaction_" + truss.cases[c], node.reaction[c].data());
    }
    for (std::size_t k = 0; c < truss.buckling.size() && k < truss.buckling[c].size(); ++k) {
      add(fmt::format("buckling_{}_{}", k + 1, truss.cases[c]),
          truss.buckling[c][k].displacement[n].data());
    }
  }
  for (const TrussResult::ModalCase& modal : truss.modal_cases) {
    for (std::size_t k = 0; k < modal.modes.size(); ++k) {
      add(fmt::format("{}_{}_{}", modal.is_buckling ? "buckling" : "mode", k + 1, modal.name),
          modal.modes[k].displacement[n].data());
    }
  }
  for (std::size_t k = 0; k < truss.vibration.size(); ++k) {
    add(fmt::format("mode_{}", k + 1), truss.vibration[k].displacement[n].data());
  }
}

template <class Element>
void add_element(const TrussResult& truss, const Element& element, std::size_t cell,
                 VtkArrays& arrays) {
  for (const auto& [name, value] : truss.groups[element.group].dimensions) {
    *arrays.at(name, cell) = value;
  }
  *arrays.at("utilisation", cell) = element.utilisation;
  for (std::size_t c = 0; c < truss.cases.size(); ++c) {
    *arrays.at("stress_" + truss.cases[c], cell) = element.stress[c];
  }
}

void add_member(const TrussResult& truss, const TrussResult::Member& member, std::size_t line,
                VtkArrays& arrays) {
  add_element(truss, member, line, arrays);
  *arrays.at("area", line) = truss.groups[member.group].area;
  for (std::size_t c = 0; c < truss.cases.size(); ++c) {
    if (!member.forces.empty()) {
      const TrussResult::Forces& forces = member.forces[c];
      *arrays.at("force_" + truss.cases[c], line) = (forces.axial[0] + forces.axial[1]) / 2;
      *arrays.at("moment_y_" + truss.cases[c], line) = detail::peak_of(forces.moment_y);
      *arrays.at("moment_z_" + truss.cases[c], line) = detail::peak_of(forces.moment_z);
      *arrays.at("torque_" + truss.cases[c], line) = forces.torque;
    }
  }
}

}  // namespace

void write_vtk(std::ostream& out, const std::vector<TrussResult>& trusses) {
  std::size_t points = 0;
  std::size_t lines = 0;
  std::size_t shells = 0;
  std::size_t corners = 0;
  for (const TrussResult& truss : trusses) {
    points += truss.nodes.size();
    lines += truss.members.size();
    shells += truss.shells.size();
    for (const TrussResult::Shell& shell : truss.shells) {
      corners += shell.nodes.size();
    }
  }
  // meshio reads no polygonal data.
  const bool is_grid = shells > 0;
  out << fmt::format(
      "# vtk DataFile Version 3.0\nCorbel truss\nASCII\nDATASET {}\nPOINTS {} double\n",
      is_grid ? "UNSTRUCTURED_GRID" : "POLYDATA", points);
  VtkArrays of_points(points, 3);
  std::size_t point = 0;
  for (const TrussResult& truss : trusses) {
    for (std::size_t n = 0; n < truss.nodes.size(); ++n) {
      const auto [x, y, z] = truss.nodes[n].position;
      out << fmt::format("{} {} {}\n", x, y, z);
      add_node(truss, n, point++, of_points);
    }
  }
  out << fmt::format("{} {} {}\n", is_grid ? "CELLS" : "LINES", lines + shells,
                     3 * lines + shells + corners);
  VtkArrays of_cells(lines + shells, 1);
  std::size_t first_point = 0;
  std::size_t cell = 0;
  std::string types;
  const auto write_cell = [&](std::span<const std::size_t> nodes) {
    constexpr std::array line_triangle_quad{"3\n", "5\n", "9\n"};
    types += line_triangle_quad.at(nodes.size() - 2);
    out << nodes.size();
    for (const std::size_t node : nodes) {
      out << fmt::format(" {}", first_point + node);
    }
    out << '\n';
    return cell++;
  };
  for (const TrussResult& truss : trusses) {
    for (const TrussResult::Member& member : truss.members) {
      add_member(truss, member, write_cell(member.nodes), of_cells);
    }
    for (const TrussResult::Shell& shell : truss.shells) {
      add_element(truss, shell, write_cell(shell.nodes), of_cells);
    }
    first_point += truss.nodes.size();
  }
  if (is_grid) {
    out << fmt::format("CELL_TYPES {}\n", cell) << types;
  }
  of_points.write(out, "POINT_DATA");
  of_cells.write(out, "CELL_DATA");
}

}  // namespace corbel::subsystems
