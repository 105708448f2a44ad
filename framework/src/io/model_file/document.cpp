#include "io/model_file/document.hpp"

#include <algorithm>
#include <utility>

#include "corbel/errors.hpp"
#include "io/model_file/toml_library.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace {

TomlValue from_toml(const toml::node& node) {
  using Kind = TomlValue::Kind;
  TomlValue value{.kind = Kind::date, .line = static_cast<int>(node.source().begin.line)};
  if (const auto* table = node.as_table()) {
    value.kind = Kind::table;
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& entry : *table) {
      entries.emplace_back(&entry.first, &entry.second);
    }
    std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    for (const auto& [key, item] : entries) {
      value.items.push_back(from_toml(*item));
      value.items.back().key = key->str();
    }
  } else if (const auto* list = node.as_array()) {
    value.kind = Kind::list;
    value.items.reserve(list->size());
    for (const toml::node& item : *list) {
      value.items.push_back(from_toml(item));
    }
  } else if (const auto* text = node.as_string()) {
    value.kind = Kind::text;
    value.text = text->get();
  } else if (const auto* flag = node.as_boolean()) {
    value.kind = Kind::flag;
    value.number = flag->get() ? 1 : 0;
  } else if (node.is_number()) {
    value.kind = Kind::number;
    value.number = node.is_integer() ? static_cast<double>(node.as_integer()->get())
                                     : node.as_floating_point()->get();
  }
  return value;
}

std::string_view line_of(std::string_view text, int line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

/// Whether the line is `key = value` and opens nothing, so that the rest can be read without it.
bool stands_alone(std::string_view line) {
  const auto count = [&](char c) { return std::count(line.begin(), line.end(), c); };
  return count('=') > 0 && count('[') == count(']') && count('"') < 3;
}

/// For a line with `=`: whether a letter follows the last one.
bool has_bare_word(std::string_view line) {
  const std::string_view value = trimmed(line.substr(line.rfind('=') + 1));
  return !value.empty() && is_letter(value.front());
}

std::string syntax_message(std::string_view description, std::string_view line) {
  const auto colon = description.find(": ");
  std::string message(description.substr(colon == std::string_view::npos ? 0 : colon + 2));
  const bool in_value = description.substr(0, colon).find("string") == std::string_view::npos;
  if (in_value && stands_alone(line) && line.find_first_of("\"'") == std::string_view::npos &&
      (line.find_first_of("*/^(<>") != std::string_view::npos || has_bare_word(line))) {
    message += " (text or a formula goes in quotes)";
  } else if (line.find('{') != std::string_view::npos && line.find('}') == std::string_view::npos) {
    message += " (a table in braces ends on the line where it starts)";
  }
  return "syntax error in " + in_quotes(trimmed(line)) + ": " + message;
}

}  // namespace

const TomlValue* TomlValue::find(std::string_view name) const {
  const auto found = std::find_if(items.begin(), items.end(),
                                  [&](const TomlValue& item) { return item.key == name; });
  return found == items.end() ? nullptr : &*found;
}

TomlValue parse_toml(std::string_view text, const std::string& file) {
  std::string repaired = repair_toml(text, file);
  std::vector<Diagnostic> faults;
  // toml++ stops at a fault. Each further pass goes without the faulty line.
  do {
    try {
      const toml::table root = toml::parse(repaired);
      if (faults.empty()) {
        TomlValue document = from_toml(root);
        document.line = 0;
        return document;
      }
      break;
    } catch (const toml::parse_error& error) {
      const int number = static_cast<int>(error.source().begin.line);
      const std::string_view line = line_of(repaired, number);
      faults.push_back({{file, number}, syntax_message(error.description(), line)});
      if (!stands_alone(line)) {
        break;
      }
      repaired.erase(line.data() - repaired.data(), line.size());
    }
  } while (faults.size() < max_faults && faults.size() * text.size() < 4 * mebibyte);
  throw InputError(std::move(faults));
}

}  // namespace corbel::detail
