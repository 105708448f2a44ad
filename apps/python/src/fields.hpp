// Fills C++ structs from Python objects that have attributes of the same names.
#pragma once

#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>

#include "bindings.hpp"
#include "corbel/model.hpp"

namespace corbel::python {

/// From anything that may stand for an expression.
inline Expression to_expression(nb::handle operand) {
  return nb::cast<Expression>(nb::module_::import_("corbel._expression").attr("native")(operand));
}

/// An attribute that is None leaves the target as it is.
class Fields {
 public:
  explicit Fields(nb::handle object) : object_(object) {}

  template <class Target>
  const Fields& operator()(const char* name, Target& target) const {
    const nb::object value = object_.attr(name);
    if (!value.is_none() && !convert(value, target)) {
      throw nb::type_error(nb::str("`{}` of a {} cannot be {!r}")
                               .format(name, object_.type().attr("__name__"), value)
                               .c_str());
    }
    return *this;
  }

  /// Appends read(item) for each item of a list.
  template <class Item, class Read>
  const Fields& each(const char* name, std::vector<Item>& items, const Read& read) const {
    for (const nb::handle item : object_.attr(name)) {
      items.push_back(read(item));
    }
    return *this;
  }

 private:
  template <class Target>
  static bool convert(nb::handle value, Target& target) {
    if constexpr (std::is_same_v<Target, Expression> ||
                  std::is_same_v<Target, std::optional<Expression>>) {
      target = to_expression(value);
    } else if constexpr (std::is_same_v<Target, std::string>) {
      target = nb::str(value).c_str();
    } else if constexpr (std::is_same_v<Target, std::vector<std::string>>) {
      if (nb::isinstance<nb::str>(value)) {
        return false;
      }
      for (const nb::handle item : value) {
        target.emplace_back(nb::str(item).c_str());
      }
    } else {
      return nb::try_cast(value, target);
    }
    return true;
  }

  nb::handle object_;
};

}  // namespace corbel::python
