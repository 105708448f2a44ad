#include "io/result/json_format.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "corbel/files.hpp"
#include "corbel/output.hpp"
#include "io/reading.hpp"
#include "io/text.hpp"

namespace corbel {
namespace {

/// Picks `format` and `variables` out of a result as it streams by.
class VariableReader final : public nlohmann::json::json_sax_t {
 public:
  VariableReader(std::string_view text, std::string file) : text_(text), file_(std::move(file)) {}

  Values read() {
    nlohmann::json::sax_parse(text_, this);
    if (variables_.empty()) {
      fail("this is not a result: it has no 'variables'");
    }
    return Values(variables_);
  }

  bool null() override { return not_a_number(); }
  bool boolean(bool) override { return not_a_number(); }
  bool string(string_t&) override {
    if (at_format()) {
      fail(detail::unknown_format(detail::result_format));
    }
    return not_a_number();
  }
  bool binary(binary_t&) override { return not_a_number(); }
  bool number_integer(number_integer_t n) override { return number(static_cast<double>(n)); }
  bool number_unsigned(number_unsigned_t n) override { return number(static_cast<double>(n)); }
  bool number_float(number_float_t n, const string_t&) override { return number(n); }
  bool start_object(std::size_t) override { return not_a_number() && ++depth_ > 0; }
  bool start_array(std::size_t size) override {
    if (depth_ <= 1) {
      field_.clear();
    }
    return start_object(size);
  }
  bool end_object() override { return --depth_ >= 0; }
  bool end_array() override { return end_object(); }

  bool key(string_t& name) override {
    (depth_ == 1 ? field_ : path_) = name;
    return true;
  }

  bool parse_error(std::size_t at, const std::string&, const nlohmann::json::exception&) override {
    const std::string_view before = text_.substr(0, at);
    const auto line = 1 + std::count(before.begin(), before.end(), '\n');
    throw InputError({file_, static_cast<int>(line)}, "this is not a result: it is not valid JSON");
  }

 private:
  [[nodiscard]] bool at_format() const { return depth_ == 1 && field_ == "format"; }
  [[nodiscard]] bool at_variable() const { return depth_ == 2 && field_ == "variables"; }

  bool number(double value) {
    if (at_variable()) {
      variables_.emplace_back(path_, value);
    } else if (at_format() && value != detail::result_format) {
      fail(detail::unknown_format(detail::result_format));
    }
    return true;
  }

  bool not_a_number() {
    if (at_variable()) {
      fail("the variable " + detail::in_quotes(path_) + " is not a number");
    }
    return true;
  }

  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(Location{file_}, message);
  }

  std::string_view text_;
  std::string file_;
  int depth_ = 0;
  std::string field_;
  std::string path_;
  std::vector<Values::Pair> variables_;
};

}  // namespace

std::string detail::json_string(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

Values read_variables(const std::filesystem::path& file) {
  return VariableReader(read_text(file), file.string()).read();
}

}  // namespace corbel
