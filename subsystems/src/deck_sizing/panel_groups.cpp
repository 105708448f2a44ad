#include "deck_sizing/panel_groups.hpp"

#include <fmt/core.h>

#include <Eigen/Eigenvalues>
#include <cctype>

#include "corbel/table.hpp"
#include "io/unicode.hpp"

namespace corbel::subsystems::detail {
namespace {

using corbel::detail::in_usual_width;

/// Two elements that meet at less than about 25° belong to one skin.
constexpr double least_alignment = 0.9;

std::size_t corners_of(const Card& element) { return element.name.starts_with("CTRIA") ? 3 : 4; }

/// Along the normal, and as long as the area.
Vector area_vector(const Card& element, Grids& grids) {
  const auto at = [&](std::size_t k) { return grids.position(element, element.integer(2 + k)); };
  return 0.5 * cross(at(2) - at(0), at(corners_of(element) - 1) - at(1));
}

/// The width is the greatest across the axis, and the length the mean along it.
void measure(PanelGroup& group, Grids& grids) {
  std::vector<Vector> points;
  Vector normal{};
  double area = 0;
  for (const Card* element : group.elements) {
    const Vector own = area_vector(*element, grids);
    normal = normal + (dot(normal, own) < 0 ? -1 : 1) * own;
    area += norm(own);
    for (std::size_t k = 0; k < corners_of(*element); ++k) {
      points.push_back(grids.position(*element, element->integer(2 + k)));
    }
  }
  if (group.axis == Vector{}) {
    const Eigen::Map<const Eigen::Matrix3Xd> all(points[0].data(), 3, std::ssize(points));
    const Eigen::Matrix3Xd centred = all.colwise() - all.rowwise().mean();
    const Eigen::Vector3d longest =
        Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(centred * centred.transpose())
            .eigenvectors()
            .col(2);
    group.axis = {longest[0], longest[1], longest[2]};
  }
  const Vector across = normalized(cross(normal, group.axis));
  const auto [low, high] = std::ranges::minmax_element(
      points, {}, [&](const Vector& point) { return dot(point, across); });
  const double width = dot(*high - *low, across);
  group.columns.try_emplace("width", width);
  group.columns.try_emplace("length", area / width);
}

std::vector<std::array<std::size_t, 2>> mesh_neighbours(const std::vector<PanelGroup>& groups,
                                                        Grids& grids) {
  std::vector<std::tuple<int, int, std::size_t, const Card*>> edges;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    for (const Card* element : groups[g].elements) {
      for (std::size_t k = 0; k < corners_of(*element); ++k) {
        const int a = element->integer(2 + k);
        const int b = element->integer(2 + (k + 1) % corners_of(*element));
        edges.emplace_back(std::min(a, b), std::max(a, b), g, element);
      }
    }
  }
  std::sort(edges.begin(), edges.end());
  std::set<std::array<std::size_t, 2>> pairs;
  for (auto one = edges.begin(); one != edges.end(); ++one) {
    const auto& [a, b, group, element] = *one;
    for (auto other = one + 1;
         other != edges.end() && std::get<0>(*other) == a && std::get<1>(*other) == b; ++other) {
      if (std::get<2>(*other) != group &&
          std::abs(dot(normalized(area_vector(*element, grids)),
                       normalized(area_vector(*std::get<3>(*other), grids)))) > least_alignment) {
        pairs.insert({group, std::get<2>(*other)});
      }
    }
  }
  return {pairs.begin(), pairs.end()};
}

std::string column_name(const std::string& written) {
  std::string heading = in_usual_width(written);
  for (char& c : heading) {
    c = c == ' ' ? '_' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  return heading;
}

class GroupTable {
 public:
  GroupTable(const std::filesystem::path& file, PanelGroups& panels)
      : table_(file, {"group"}), panels_(panels) {
    for (const PanelGroup& group : panels.groups) {
      positions_.emplace(group.name(), positions_.size());
    }
    if (table_.rows() == 0) {
      throw InputError({file.string()},
                       "the table has no rows; leave out its key if it is not needed");
    }
    std::ranges::copy_if(table_.columns(), std::back_inserter(numeric_columns_),
                         [&](const std::string& heading) { return holds_values(heading); });
  }

  void read() {
    Faults faults;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      faults.attempt([&] { read_row(row); });
    }
    faults.throw_if_any();
    for (std::size_t g = 0; g < panels_.groups.size(); ++g) {
      positions_.emplace(in_usual_width(panels_.groups[g].title), g);
    }
    std::set<std::array<std::size_t, 2>> pairs;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      for (const char* column : {"neighbour", "neighbor"}) {
        if (!table_.text(row, column).empty()) {
          const std::size_t own = find(row, "group");
          const std::size_t other = find(row, column);
          pairs.insert({std::min(own, other), std::max(own, other)});
        }
      }
    }
    panels_.neighbours.assign(pairs.begin(), pairs.end());
  }

  [[nodiscard]] bool has_neighbours() const {
    return table_.has("neighbour") || table_.has("neighbor");
  }

 private:
  [[nodiscard]] std::size_t find(std::size_t row, const char* column) const {
    const auto found = positions_.find(in_usual_width(table_.id(row, column)));
    if (found == positions_.end()) {
      throw InputError(table_.where(row),
                       fmt::format("the {} '{}' is no property of the deck's shells", column,
                                   table_.id(row, column)));
    }
    return found->second;
  }

  void read_row(std::size_t row) {
    PanelGroup& group = panels_.groups[find(row, "group")];
    if (!std::exchange(group.where, table_.where(row)).file.empty()) {
      throw InputError(group.where, "group " + group.name() + " is listed twice");
    }
    group.title = table_.text(row, "name");
    group.section = table_.text(row, "section");
    const auto along = [&](const char* column) {
      return table_.optional_number(row, column).value_or(0);
    };
    if (const Vector axis{along("axis_x"), along("axis_y"), along("axis_z")}; norm(axis) > 0) {
      group.axis = axis;
    }
    for (const std::string& heading : numeric_columns_) {
      if (const std::optional<double> number = table_.optional_number(row, heading)) {
        group.columns[*panels_.columns.insert(column_name(heading)).first] = *number;
      }
    }
  }

  /// A column in which no cell starts like a number is one of remarks.
  [[nodiscard]] bool holds_values(const std::string& heading) const {
    if (is_among(column_name(heading),
                 "group name section neighbour neighbor axis_x axis_y axis_z note notes comment "
                 "comments")) {
      return false;
    }
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (in_usual_width(table_.text(row, heading)).find_first_of("0123456789+-.,") == 0) {
        return true;
      }
    }
    return false;
  }

  Table table_;
  PanelGroups& panels_;
  std::vector<std::string> numeric_columns_;
  std::map<std::string, std::size_t> positions_;
};

}  // namespace

PanelGroups panel_groups(const DeckFile& file, const std::optional<std::filesystem::path>& table,
                         const std::optional<Vector>& usual_axis) {
  std::map<int, PanelGroup> by_number;
  for (const auto& [id, element] : file.bulk.surfaces) {
    if (element->name != "CSHEAR") {
      PanelGroup& group = by_number[element->integer(1, id)];
      group.property =
          &referred(file.bulk.properties_of("PSHELL"), *element, element->integer(1, id), "PSHELL");
      group.elements.push_back(element);
      group.axis = usual_axis.value_or(Vector{});
    }
  }
  PanelGroups panels;
  for (auto& entry : by_number) {
    panels.groups.push_back(std::move(entry.second));
  }
  Grids grids(file.bulk);
  std::optional<GroupTable> rows;
  if (table) {
    rows.emplace(*table, panels).read();
  }
  if (!rows || !rows->has_neighbours()) {
    panels.neighbours = mesh_neighbours(panels.groups, grids);
  }
  for (PanelGroup& group : panels.groups) {
    measure(group, grids);
  }
  return panels;
}

}  // namespace corbel::subsystems::detail
