#include "corbel/model_file.hpp"
#include "io/number.hpp"
#include "io/text.hpp"
#include "io/unicode.hpp"

namespace corbel {

void set_parameter(Options& options, std::string_view setting, const Location& where) {
  using detail::in_quotes;
  using detail::trimmed;
  const std::size_t equals = setting.find('=');
  const std::string_view name = trimmed(setting.substr(0, equals));
  if (equals == std::string_view::npos || name.empty()) {
    throw InputError(where, in_quotes(setting) + " is not of the form NAME=VALUE");
  }
  std::string_view rest = trimmed(setting.substr(equals + 1));
  if (rest.starts_with('[') && rest.ends_with(']')) {
    rest = rest.substr(1, rest.size() - 2);
  } else if (rest.find(',') != std::string_view::npos) {
    throw InputError(where, "the comma in " + in_quotes(setting) +
                                " is ambiguous; write decimals with a point, and a list as [1,2]");
  }
  std::vector<double> values;
  for (std::size_t comma = 0; comma != std::string_view::npos; rest.remove_prefix(comma + 1)) {
    comma = rest.find(',');
    const std::string_view word = trimmed(rest.substr(0, comma));
    const auto value =
        word.find(' ') == std::string_view::npos ? detail::parse_number(word) : std::nullopt;
    if (!value) {
      throw InputError(where, in_quotes(word) + " in " + in_quotes(setting) + " is not a number");
    }
    values.push_back(*value);
  }
  options.parameters[detail::composed(name)] = std::move(values);
}

}  // namespace corbel
