#include "types/quantity.hpp"

#include <fmt/core.h>

namespace corbel::subsystems::detail {
namespace {

std::vector<double> plain_numbers(const Settings& settings, std::string_view key) {
  try {
    return settings.numbers(key);
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

bool is_table(const Settings& settings, std::string_view key) {
  try {
    static_cast<void>(settings.range(key));
    return true;
  } catch (const InputError&) {
    const std::exception_ptr as_range = std::current_exception();
    try {
      static_cast<void>(settings.expression(key));
    } catch (const InputError&) {
      std::rethrow_exception(as_range);
    }
    return false;
  }
}

Expression quantity(const Settings& settings, std::string_view key, Sign sign) {
  for (const double number : plain_numbers(settings, key)) {
    if (sign == Sign::positive ? number <= 0 : sign == Sign::not_negative && number < 0) {
      throw InputError(
          settings.where(key),
          fmt::format("'{}' must {}, but is {}", key,
                      sign == Sign::positive ? "be positive" : "not be negative", number));
    }
  }
  return settings.expression(key);
}

}  // namespace corbel::subsystems::detail
