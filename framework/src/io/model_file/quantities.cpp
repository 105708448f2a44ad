#include "io/model_file/quantities.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "corbel/table.hpp"
#include "formula/probe.hpp"
#include "io/number.hpp"
#include "io/table/header.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace {

struct Quantity {
  double number = 0;
  std::string unit{};
};

/// "210 GPa", "210GPa" or "210 [GPa]".
std::optional<Quantity> quantity_in(const TomlValue& value) {
  constexpr std::size_t longest_number = 40;
  const std::string_view text = trimmed(value.text);
  if (value.kind != TomlValue::Kind::text || parse_number(text)) {
    return {};
  }
  for (std::size_t end = std::min(text.size(), longest_number); end-- > 1;) {
    std::string_view unit = trimmed(text.substr(end));
    const std::string_view digits = trimmed(text.substr(0, end));
    const bool begins_unit = is_letter(unit[0]) || unit[0] == '%' || unit[0] == '[' ||
                             (is_blank(text[end]) && unit.starts_with("1/"));
    if (const auto number = parse_number(digits);
        number && begins_unit && digits.find(',') == std::string_view::npos) {
      if (unit.starts_with('[') && unit.find(']') + 1 == unit.size()) {
        unit = trimmed(unit.substr(1, unit.size() - 2));
      }
      return unit.find('[') == std::string_view::npos
                 ? std::optional(Quantity{*number, std::string(unit)})
                 : std::nullopt;
    }
  }
  return {};
}

std::vector<double> numbers_or_rows(const TomlFile& file, const TomlValue& value) {
  if (value.kind != TomlValue::Kind::list || value.items.empty() ||
      value.items[0].kind != TomlValue::Kind::list) {
    return file.numbers(value);
  }
  std::vector<double> numbers;
  for (const TomlValue& row : value.items) {
    const std::vector<double> entries = file.numbers(row);
    if (entries.size() != value.items[0].items.size()) {
      file.fail(row, "the rows of " + in_quotes(value.key) + " must be equally long");
    }
    numbers.insert(numbers.end(), entries.begin(), entries.end());
  }
  return numbers;
}

using Column = std::vector<double>;

/// The order of the rows in which the last axis varies fastest. The axes become their distinct
/// values. Throws InputError unless every combination of those has exactly one row.
std::vector<std::size_t> arrange_as_grid(const Table& table, const std::vector<std::string>& names,
                                         std::span<Column> axes) {
  std::map<Column, std::size_t> rows;
  const auto described = [&](const Column& point) {
    std::string text;
    for (std::size_t a = 0; a < point.size(); ++a) {
      text += (a > 0 ? ", " : "") + names[a] + " = " + engine::spelled(point[a]);
    }
    return text;
  };
  for (std::size_t row = 0; row < table.rows(); ++row) {
    Column point;
    for (const Column& axis : axes) {
      point.push_back(axis[row]);
    }
    if (!rows.try_emplace(point, row).second) {
      throw InputError(table.where(row), "the grid has a second row for " + described(point));
    }
  }
  for (Column& axis : axes) {
    std::ranges::sort(axis);
    axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
  }
  std::vector<std::size_t> order;
  for (std::size_t rest = 0; rest == 0;) {
    Column point(axes.size());
    rest = order.size();
    for (std::size_t a = axes.size(); a-- > 0; rest /= axes[a].size()) {
      point[a] = axes[a][rest % axes[a].size()];
    }
    const auto found = rows.find(point);
    if (found == rows.end()) {
      throw InputError({table.where(0).file}, "the grid has no row for " + described(point));
    }
    if (rest == 0) {
      order.push_back(found->second);
    }
  }
  return order;
}

}  // namespace

void read_unit(TomlFile& file, const TomlValue& table, Subsystem target,
               const Expression& declared) {
  file.with(table, "unit", [&](const TomlValue& unit) {
    target.in_unit(declared, std::string(trimmed(file.text(unit))), file.where(unit));
  });
}

void read_parameter(TomlFile& file, const TomlValue& parameter, Subsystem target) {
  const Location where = file.where(parameter);
  if (const auto quantity = quantity_in(parameter)) {
    target.in_unit(target.parameter(parameter.key, quantity->number, where), quantity->unit, where);
    return;
  }
  const TomlValue* inner = parameter.find("value");
  const TomlValue& value = inner != nullptr ? *inner : parameter;
  std::vector<double> numbers{1};
  file.attempt([&] {
    if (inner != nullptr) {
      file.check_keys(parameter, {"value", "unit"});
    }
    if (value.text.find_first_of("*/^(") != std::string::npos) {
      file.fail(parameter, in_quotes(parameter.key) + " is a formula, so it belongs in 'outputs'");
    }
    numbers = numbers_or_rows(file, value);
  });
  read_unit(file, parameter, target,
            value.kind == TomlValue::Kind::list
                ? target.parameter(parameter.key, numbers, where)
                : target.parameter(parameter.key, numbers.front(), where));
}

TomlValue without_unit(const TomlValue& variable) {
  TomlValue plain = variable;
  std::erase_if(plain.items, [](const TomlValue& item) { return item.key == "unit"; });
  for (TomlValue& item : plain.items) {
    if (const auto quantity = quantity_in(item)) {
      item.text = engine::spelled(quantity->number, 17) + " [" + quantity->unit + "]";
    }
  }
  return plain;
}

void read_data_table(TomlFile& file, const TomlValue& table, Subsystem target) {
  const bool is_plain = table.kind == TomlValue::Kind::text;
  if (!is_plain) {
    file.check_keys(table, {"file", "grid", "columns"});
  }
  const TomlValue* grid = table.find("grid");
  const TomlValue* chosen = table.find("columns");
  std::vector<std::string> names = grid != nullptr ? file.texts(*grid) : std::vector<std::string>();
  const std::size_t axes = names.size();
  for (const std::string& name :
       chosen != nullptr ? file.texts(*chosen) : std::vector<std::string>()) {
    if (std::ranges::count(names, name) == 0) {
      names.push_back(name);
    }
  }
  const std::filesystem::path path =
      file.input_path(file.text(is_plain ? table : file.required(table, "file")));
  const Table cells(path, names);
  if (cells.rows() == 0) {
    throw InputError({path.string()}, "the table has no rows");
  }
  for (const std::string& heading :
       chosen == nullptr ? cells.columns() : std::vector<std::string>()) {
    const auto is_it = [&](const std::string& name) {
      return column_key(name) == column_key(heading);
    };
    if (std::ranges::none_of(names, is_it)) {
      names.push_back(heading);
    }
  }

  std::vector<Column> columns(names.size());
  for (std::size_t k = 0; k < names.size(); ++k) {
    for (std::size_t row = 0; row < cells.rows(); ++row) {
      columns[k].push_back(cells.number(row, names[k]));
    }
  }
  if (axes > 0) {
    const std::vector<std::size_t> order =
        arrange_as_grid(cells, names, std::span(columns).first(axes));
    for (Column& column : std::span(columns).subspan(axes)) {
      Column arranged(order.size());
      std::ranges::transform(order, arranged.begin(), [&](std::size_t row) { return column[row]; });
      column = std::move(arranged);
    }
  }
  for (std::size_t k = 0; k < names.size(); ++k) {
    std::string name = table.key + "." + names[k];
    std::ranges::replace(name, ' ', '_');
    const Expression declared = target.parameter(name, std::move(columns[k]), file.where(table));
    if (const std::string unit = cells.unit(names[k]); !unit.empty()) {
      target.in_unit(declared, unit, {path.string()});
    }
  }
}

}  // namespace corbel::detail
