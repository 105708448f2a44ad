#include "io/model_file/toml_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "corbel/files.hpp"
#include "io/number.hpp"
#include "io/reading.hpp"
#include "io/text.hpp"
#include "problem/suggestion.hpp"

namespace corbel::detail {

using Kind = TomlValue::Kind;

namespace {

/// Quotes around a plain number are forgiven.
std::optional<double> number_in(const TomlValue& value) {
  if (value.kind == Kind::text && value.text.find(',') == std::string::npos) {
    return parse_number(value.text);
  }
  const bool found = value.kind == Kind::number && !std::isnan(value.number);
  return found ? std::optional(value.number) : std::nullopt;
}

}  // namespace

TomlFile::TomlFile(const std::filesystem::path& file)
    : TomlFile(decode_text(read_bytes(file, max_model_file_bytes), file.string()), file.string()) {}

TomlFile::TomlFile(std::string_view text, std::string name)
    : name_(std::move(name)), root_(parse_toml(text, name_)) {}

void TomlFile::fail(const TomlValue& value, const std::string& message) const {
  throw InputError(where(value), message);
}

void TomlFile::expect(const TomlValue& value, bool holds, const char* kind) const {
  if (!holds) {
    fail(value, (value.key.empty() ? "each entry" : in_quotes(value.key)) + " must be " + kind);
  }
}

void TomlFile::check_format(int known) const {
  if (const TomlValue* format = root_.find("format");
      format != nullptr && number(*format) != known) {
    fail(*format, unknown_format(known));
  }
}

const TomlValue& TomlFile::required(const TomlValue& table, std::string_view key) const {
  const TomlValue* value = table.find(key);
  if (value == nullptr) {
    const char* unnamed = &table == &root_ ? "the file" : "this table";
    fail(table,
         (table.key.empty() ? unnamed : in_quotes(table.key)) + " needs the key " + in_quotes(key));
  }
  return *value;
}

const std::vector<TomlValue>& TomlFile::table(const TomlValue& value) const {
  expect(value, value.kind == Kind::table, "a table");
  return value.items;
}

const std::vector<TomlValue>& TomlFile::list(const TomlValue& value) const {
  expect(value, value.kind == Kind::list, "a list in square brackets");
  return value.items;
}

bool TomlFile::flag(const TomlValue& value) const {
  expect(value, value.kind == Kind::flag, "true or false");
  return value.number != 0;
}

double TomlFile::number(const TomlValue& value) const {
  expect(value, number_in(value).has_value(), "a number");
  return *number_in(value);
}

int TomlFile::whole_number(const TomlValue& value) const {
  const double found = number(value);
  expect(value, found == std::floor(found) && std::abs(found) <= std::numeric_limits<int>::max(),
         "a whole number, up to two billion");
  return static_cast<int>(found);
}

std::vector<double> TomlFile::numbers(const TomlValue& value) const {
  const auto is_number = [](const TomlValue& item) { return number_in(item).has_value(); };
  if (is_number(value)) {
    return {number(value)};
  }
  expect(value,
         value.kind == Kind::list && std::all_of(value.items.begin(), value.items.end(), is_number),
         "a number or a list of numbers");
  std::vector<double> found;
  found.reserve(value.items.size());
  for (const TomlValue& item : value.items) {
    found.push_back(number(item));
  }
  return found;
}

const std::string& TomlFile::text(const TomlValue& value) const {
  expect(value, value.kind == Kind::text, "text in quotes");
  return value.text;
}

std::vector<std::string> TomlFile::texts(const TomlValue& value) const {
  std::vector<std::string> found;
  for (const TomlValue& item : list(value)) {
    found.push_back(item.kind == Kind::number ? std::to_string(whole_number(item)) : text(item));
  }
  return found;
}

std::size_t TomlFile::choice(const TomlValue& value,
                             const std::vector<std::string>& choices) const {
  const auto found = std::find(choices.begin(), choices.end(), text(value));
  if (found == choices.end()) {
    fail(value, in_quotes(value.key) + " cannot be " + in_quotes(value.text) +
                    did_you_mean(value.text, choices));
  }
  return found - choices.begin();
}

Expression TomlFile::expression(const TomlValue& value) const {
  if (value.kind == Kind::text) {
    return formula(value.text, where(value));
  }
  if (value.kind == Kind::list) {
    return numbers(value);
  }
  expect(value, value.kind == Kind::number, "a number, a list of numbers or a formula in quotes");
  return number(value);
}

Range TomlFile::range(const TomlValue& value) {
  expect(value, value.kind == Kind::table, "a table such as { lower = 0, upper = 1, start = 0.5 }");
  check_keys(value, {"lower", "upper", "start", "values", "integer"});
  Range found;
  with(value, "lower", [&](const TomlValue& part) { found.lower = expression(part); });
  with(value, "upper", [&](const TomlValue& part) { found.upper = expression(part); });
  with(value, "start", [&](const TomlValue& part) { found.start = expression(part); });
  with(value, "integer", [&](const TomlValue& part) { found.integer = flag(part); });
  with(value, "values", [&](const TomlValue& part) {
    found.values = numbers(part);
    expect(part, !found.values.empty(), "a list of one number or more");
  });
  return found;
}

std::filesystem::path TomlFile::input_path(std::string_view name) const {
  // In "tables\nodes.csv", TOML has taken the Windows separator for an escape.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> escapes{
      {{"\b", "/b"}, {"\t", "/t"}, {"\n", "/n"}, {"\f", "/f"}, {"\r", "/r"}}};
  std::string meant(name);
  for (const auto& [escape, typed] : escapes) {
    replace_all(meant, escape, typed);
  }
  return locate_file(std::filesystem::path(name_).parent_path(), meant);
}

void TomlFile::check_keys(const TomlValue& value, const std::vector<std::string>& known) {
  for (const TomlValue& item : table(value)) {
    if (std::find(known.begin(), known.end(), item.key) == known.end()) {
      keep({where(item), "unknown key " + in_quotes(item.key) + did_you_mean(item.key, known)});
    }
  }
}

bool TomlFile::attempt(const std::function<void()>& step) {
  try {
    step();
    return true;
  } catch (const InputError& error) {
    if (gave_up_) {
      throw;
    }
    for (const Diagnostic& fault : error.faults()) {
      keep(fault);
    }
    return false;
  }
}

void TomlFile::with(const TomlValue& parent, std::string_view key,
                    const std::function<void(const TomlValue&)>& read) {
  if (const TomlValue* value = parent.find(key)) {
    attempt([&] { read(*value); });
  }
}

void TomlFile::for_each(const TomlValue& parent, std::string_view key,
                        const std::function<void(const TomlValue&)>& read) {
  with(parent, key, [&](const TomlValue& value) {
    for (const TomlValue& item : table(value)) {
      attempt([&] { read(item); });
    }
  });
}

void TomlFile::keep(const Diagnostic& fault) {
  const auto repeats = [&](const Diagnostic& kept) {
    return kept.where.line == fault.where.line && kept.message == fault.message &&
           kept.where.file == fault.where.file;
  };
  if (std::none_of(faults_.begin(), faults_.end(), repeats)) {
    faults_.push_back(fault);
  }
  if (faults_.size() >= max_faults) {
    give_up(root_, "reading stopped after " + std::to_string(max_faults) + " faults");
  }
}

void TomlFile::throw_faults() {
  const auto place = [&](const Diagnostic& fault) {
    const bool on_a_line = fault.where.file == name_ && fault.where.line > 0;
    return on_a_line ? fault.where.line : std::numeric_limits<int>::max();
  };
  std::stable_sort(faults_.begin(), faults_.end(),
                   [&](const Diagnostic& a, const Diagnostic& b) { return place(a) < place(b); });
  if (has_faults()) {
    throw InputError(faults_);
  }
}

void TomlFile::give_up(const TomlValue& value, const std::string& message) {
  gave_up_ = true;
  faults_.push_back({where(value), message});
  throw InputError(faults_);
}

}  // namespace corbel::detail
