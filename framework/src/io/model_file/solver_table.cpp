#include <type_traits>

#include "corbel/model_file.hpp"
#include "io/model_file/toml_file.hpp"

namespace corbel::detail {
namespace {

/// Reads the keys of one table into fields, and then reports the keys that are left.
class OptionTable {
 public:
  OptionTable(TomlFile& file, const TomlValue& table) : file_(file), table_(table) {}

  template <class Field>
  OptionTable& field(const char* key, Field& target) {
    return read(key, [&](const TomlValue& value) {
      if constexpr (std::is_same_v<Field, bool>) {
        target = file_.flag(value);
      } else if constexpr (std::is_same_v<Field, int>) {
        target = file_.whole_number(value);
      } else if constexpr (std::is_same_v<Field, double>) {
        target = file_.number(value);
      } else {
        target = file_.texts(value);
      }
    });
  }

  /// `names` are in the order of the enumeration.
  template <class Enum>
  OptionTable& choice(const char* key, Enum& target, const std::vector<std::string>& names) {
    return read(key, [&](const TomlValue& value) {
      target = static_cast<Enum>(file_.choice(value, names));
    });
  }

  OptionTable& group(const char* key, const std::function<void(OptionTable&)>& read_fields) {
    return read(key, [&](const TomlValue& value) {
      OptionTable inner(file_, value);
      read_fields(inner);
      inner.check_keys();
    });
  }

  OptionTable& read(const char* key, const std::function<void(const TomlValue&)>& read_value) {
    known_.emplace_back(key);
    file_.with(table_, key, read_value);
    return *this;
  }

  void check_keys() { file_.check_keys(table_, known_); }

 private:
  TomlFile& file_;
  const TomlValue& table_;
  std::vector<std::string> known_;
};

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const Method method : all_methods()) {
    names.emplace_back(to_string(method));
  }
  return names;
}

/// Calls `visit` with each value's path, whether its dots are inside quotes or make tables.
void for_each_path(const TomlFile& file, const TomlValue& table, const std::string& prefix,
                   const std::function<void(const std::string&, const TomlValue&)>& visit) {
  for (const TomlValue& item : file.table(table)) {
    if (item.kind == TomlValue::Kind::table) {
      for_each_path(file, item, prefix + item.key + ".", visit);
    } else {
      visit(prefix + item.key, item);
    }
  }
}

}  // namespace

void read_solver_table(TomlFile& file, const TomlValue& table, Options& options) {
  const auto read_parameters = [&](const TomlValue& values) {
    for_each_path(file, values, "", [&](const std::string& path, const TomlValue& value) {
      options.parameters[path] = file.numbers(value);
    });
  };
  const auto read_start = [&](const TomlValue& values) {
    std::vector<Values::Pair> start;
    for_each_path(file, values, "", [&](const std::string& path, const TomlValue& value) {
      start.emplace_back(path, file.number(value));
    });
    options.start = Values(start);
  };

  OptionTable solver(file, table);
  solver.choice("method", options.method, method_names())
      .field("tolerance", options.tolerance)
      .field("feasibility", options.feasibility)
      .field("max_iterations", options.max_iterations)
      .field("starts", options.starts)
      .field("threads", options.threads)
      .field("sensitivities", options.sensitivities)
      .read("parameters", read_parameters)
      .read("start", read_start);
  solver.group("sequence",
               [&](OptionTable& sequence) { sequence.field("printed", options.sequence.printed); });
  solver.group("ks", [&](OptionTable& ks) {
    ks.field("printed", options.ks.printed)
        .field("rho", options.ks.rho)
        .field("move_limit", options.ks.move_limit)
        .choice("parent", options.ks.parent, method_names());
  });
  solver.group("reduced_gradient", [&](OptionTable& gradient) {
    gradient.choice("search", options.reduced_gradient.search, {"interpolating", "golden-section"});
  });
  solver.group("interpolation", [&](OptionTable& interpolation) {
    interpolation.choice("variant", options.interpolation.variant, {"full", "partial", "mixed"});
  });
  solver.group("differences", [&](OptionTable& differences) {
    differences
        .choice("scheme", options.differences.scheme,
                {"forward", "forward-relative", "central", "central-relative"})
        .field("step", options.differences.step);
  });
  solver.check_keys();
}

}  // namespace corbel::detail

void corbel::set_options(Options& options, std::string_view text) {
  detail::TomlFile file(text, "");
  detail::read_solver_table(file, file.root(), options);
  file.throw_faults();
}
