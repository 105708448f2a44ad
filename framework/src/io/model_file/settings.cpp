#include "io/model_file/settings.hpp"

#include <utility>

#include "formula/node.hpp"

namespace corbel {
namespace {

using detail::Access;
using detail::SettingsState;
using detail::TomlValue;

const TomlValue& demand(SettingsState& state, std::string_view key) {
  state.asked.emplace(key);
  return state.file.required(state.table, key);
}

Settings inner_settings(SettingsState& outer, const TomlValue& table) {
  static_cast<void>(outer.file.table(table));
  for (const auto& state : outer.inner) {
    if (&state->table == &table) {
      return Access::construct<Settings>(state);
    }
  }
  return Access::construct<Settings>(outer.inner.emplace_back(
      std::make_shared<SettingsState>(SettingsState{outer.file, table, outer.instantiate})));
}

}  // namespace

void detail::SettingsState::check_keys() const {
  file.check_keys(table, {asked.begin(), asked.end()});
  for (const auto& state : inner) {
    state->check_keys();
  }
}

Settings::Settings(std::shared_ptr<SettingsState> state) : state_(std::move(state)) {}

std::vector<std::string> Settings::keys() const {
  std::vector<std::string> found;
  for (const detail::TomlValue& item : state_->table.items) {
    found.push_back(item.key);
  }
  return found;
}

bool Settings::has(std::string_view key) const {
  state_->asked.emplace(key);
  return state_->table.find(key) != nullptr;
}

Location Settings::where(std::string_view key) const {
  const TomlValue* value = state_->table.find(key);
  return state_->file.where(value != nullptr ? *value : state_->table);
}

bool Settings::flag(std::string_view key) const { return state_->file.flag(demand(*state_, key)); }

double Settings::number(std::string_view key) const {
  return state_->file.number(demand(*state_, key));
}

std::vector<double> Settings::numbers(std::string_view key) const {
  return state_->file.numbers(demand(*state_, key));
}

std::string Settings::text(std::string_view key) const {
  return state_->file.text(demand(*state_, key));
}

std::vector<std::string> Settings::texts(std::string_view key) const {
  return state_->file.texts(demand(*state_, key));
}

Expression Settings::expression(std::string_view key) const {
  return state_->file.expression(demand(*state_, key));
}

Range Settings::range(std::string_view key) const {
  return state_->file.range(demand(*state_, key));
}

std::filesystem::path Settings::file(std::string_view key) const {
  return state_->file.input_path(text(key));
}

Settings Settings::table(std::string_view key) const {
  return inner_settings(*state_, demand(*state_, key));
}

std::vector<Settings> Settings::tables(std::string_view key) const {
  std::vector<Settings> found;
  for (const TomlValue& item : state_->file.list(demand(*state_, key))) {
    found.push_back(inner_settings(*state_, item));
  }
  return found;
}

void Settings::instantiate(std::string_view key, Subsystem target,
                           const std::vector<std::string>& inputs) const {
  const TomlValue& value = demand(*state_, key);
  if (value.kind == TomlValue::Kind::table) {
    state_->instantiate(value, std::move(target), inputs);
  } else {
    const TomlValue type{
        .kind = TomlValue::Kind::text, .line = value.line, .key = "type", .text = text(key)};
    state_->instantiate({.line = value.line, .key = value.key, .items = {type}}, std::move(target),
                        inputs);
  }
}

}  // namespace corbel
