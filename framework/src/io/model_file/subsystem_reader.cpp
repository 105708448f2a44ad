#include "io/model_file/subsystem_reader.hpp"

#include <algorithm>
#include <utility>

#include "formula/node.hpp"
#include "io/model_file/program_table.hpp"
#include "io/model_file/quantities.hpp"
#include "io/model_file/settings.hpp"
#include "io/text.hpp"
#include "problem/suggestion.hpp"

namespace corbel::detail {
namespace {

/// About the length of the value as text, its keys in full.
std::size_t written_size(const TomlValue& value) {
  std::size_t size = (value.key.empty() ? 8 : 32) + value.key.size() + value.text.size();
  for (const TomlValue& item : value.items) {
    size += written_size(item);
  }
  return size;
}

std::vector<std::string> subsystem_keys() {
  return SubsystemReader::keys_with({"type", "inputs", "count"});
}

}  // namespace

SubsystemReader::SubsystemReader(TomlFile& file, const Registry& registry)
    : file_(file), registry_(registry) {
  file_.for_each(file_.root(), "types", [&](const TomlValue& type) {
    types_[type.key] = &type;
    file_.check_keys(type, keys_with({"inputs"}));
  });
}

std::vector<std::string> SubsystemReader::keys_with(std::vector<std::string> own) {
  own.insert(own.end(), {"parameters", "tables", "variables", "outputs", "constraints",
                         "subsystems", "program"});
  return own;
}

void SubsystemReader::read_content(const TomlValue& table, Subsystem target, const TomlValue* use) {
  const TomlValue* overrides = use != nullptr ? use->find("parameters") : nullptr;
  file_.for_each(table, "parameters", [&](const TomlValue& parameter) {
    if (overrides == nullptr || overrides->find(parameter.key) == nullptr) {
      read_parameter(file_, parameter, target);
    }
  });
  file_.for_each(table, "tables", [&](const TomlValue& data) {
    declared_all_names_ &= file_.attempt([&] { read_data_table(file_, data, target); });
  });
  file_.for_each(table, "variables", [&](const TomlValue& variable) {
    Range range;
    file_.attempt([&] { range = file_.range(without_unit(variable)); });
    read_unit(file_, variable, target, target.variable(variable.key, range, file_.where(variable)));
  });
  file_.for_each(table, "outputs", [&](const TomlValue& output) { read_output(output, target); });
  if (const TomlValue* program = table.find("program")) {
    declared_all_names_ &= file_.attempt([&] { read_program_table(file_, *program, target); });
  }
  file_.for_each(table, "constraints", [&](const TomlValue& constraint) {
    const Location where = file_.where(constraint);
    target.require(constraint.key, relation(file_.text(constraint), where), where);
  });
  file_.for_each(table, "subsystems", [&](const TomlValue& child) { read_child(child, target); });
}

void SubsystemReader::check_unused_types() {
  for (const auto& [name, type] : types_) {
    if (!used_types_.contains(name)) {
      file_.with(*type, "inputs",
                 [&](const TomlValue& inputs) { static_cast<void>(file_.texts(inputs)); });
      expand(*type, {}, Model());
    }
  }
}

void SubsystemReader::read_output(const TomlValue& output, Subsystem target) {
  const Location where = file_.where(output);
  const TomlValue* text = output.find("formula");
  if (output.kind == TomlValue::Kind::table) {
    file_.check_keys(output, {"formula", "start", "unit"});
  }
  const Expression value = expression_or_stand_in(text != nullptr ? *text : output);
  if (output.find("start") == nullptr) {
    read_unit(file_, output, target, target.output(output.key, value, where));
    return;
  }
  double start = 1;
  file_.with(output, "start", [&](const TomlValue& guess) { start = file_.number(guess); });
  read_unit(file_, output, target, target.output(output.key, value, start, where));
}

void SubsystemReader::read_child(const TomlValue& table, Subsystem parent) {
  const Location where = file_.where(table);
  const TomlValue* count = table.find("count");
  fill(table,
       count != nullptr ? parent.copies(table.key, expression_or_stand_in(*count), where)
                        : parent.subsystem(table.key, where),
       {});
}

void SubsystemReader::fill(const TomlValue& table, Subsystem target, Inputs given) {
  if (++depth_ > max_subsystem_depth) {
    file_.give_up(table, "subsystems are nested deeper than the limit of " +
                             std::to_string(max_subsystem_depth));
  }
  file_.for_each(table, "inputs", [&](const TomlValue& input) {
    given.push_back(input.key);
    target.input(input.key, expression_or_stand_in(input), file_.where(input));
  });
  declared_all_names_ &= file_.attempt([&] {
    const TomlValue* name = table.find("type");
    if (name == nullptr) {
      file_.check_keys(table, subsystem_keys());
    } else if (const auto own = types_.find(file_.text(*name)); own != types_.end()) {
      file_.check_keys(table, subsystem_keys());
      const TomlValue* inputs = own->second->find("inputs");
      match_inputs(table, inputs != nullptr ? file_.texts(*inputs) : Inputs(), given, target);
      expand(*own->second, table, target);
    } else if (const auto made = registry_.types.find(name->text); made != registry_.types.end()) {
      match_inputs(table, made->second.inputs, given, target);
      build(made->second, table, target);
    } else {
      std::vector<std::string> known;
      const auto add = [&](const auto& type) { known.push_back(type.first); };
      std::for_each(types_.begin(), types_.end(), add);
      std::for_each(registry_.types.begin(), registry_.types.end(), add);
      file_.fail(*name, "unknown type " + in_quotes(name->text) + did_you_mean(name->text, known));
    }
  });
  read_content(table, target);
  --depth_;
}

void SubsystemReader::expand(const TomlValue& type, const TomlValue& use, const Subsystem& target) {
  if (std::find(open_types_.begin(), open_types_.end(), &type) != open_types_.end()) {
    file_.fail(use, "the type " + in_quotes(type.key) + " contains itself");
  }
  expanded_bytes_ += written_size(type);
  if (expanded_bytes_ > max_expanded_bytes) {
    file_.give_up(use, "written out, the types would pass the limit of " +
                           std::to_string(max_expanded_bytes / mebibyte) +
                           " MiB; use 'count' for copies");
  }
  used_types_.insert(type.key);
  open_types_.push_back(&type);
  read_content(type, target, &use);
  open_types_.pop_back();
}

void SubsystemReader::build(const Registry::Type& type, const TomlValue& use,
                            const Subsystem& target) {
  const auto instantiate = [this](const TomlValue& table, Subsystem child, const Inputs& given) {
    if (const TomlValue* count = table.find("count")) {
      file_.fail(*count, in_quotes(table.key) + " takes no 'count'");
    }
    fill(table, std::move(child), given);
  };
  const std::vector<std::string> common = subsystem_keys();
  const auto state = std::make_shared<SettingsState>(
      SettingsState{file_, use, instantiate, {common.begin(), common.end()}});
  type.build(target, Access::construct<Settings>(state));
  state->check_keys();
}

void SubsystemReader::match_inputs(const TomlValue& use, const Inputs& needed, const Inputs& given,
                                   Subsystem target) {
  const std::string type = "the type " + in_quotes(use.find("type")->text);
  std::set<std::string> offered(given.begin(), given.end());
  for (const std::string& name : needed) {
    if (offered.erase(name) == 0) {
      file_.keep({file_.where(use), type + " needs the input " + in_quotes(name)});
      target.input(name, invalid_expression(), file_.where(use));
    }
  }
  file_.for_each(use, "inputs", [&](const TomlValue& input) {
    if (offered.contains(input.key)) {
      file_.fail(input,
                 type + " has no input " + in_quotes(input.key) + did_you_mean(input.key, needed));
    }
  });
}

Expression SubsystemReader::expression_or_stand_in(const TomlValue& value) {
  Expression found = invalid_expression();
  file_.attempt([&] { found = file_.expression(value); });
  return found;
}

}  // namespace corbel::detail
