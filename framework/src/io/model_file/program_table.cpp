#include "io/model_file/program_table.hpp"

#include <unistd.h>

#include <algorithm>

#include "io/program/program.hpp"
#include "io/reading.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace {

/// `"name"`, or `{ name, size, start }` with the `keys` allowed.
std::vector<Component::Output> read_ports(TomlFile& file, const TomlValue& list,
                                          const std::vector<std::string>& keys) {
  std::vector<Component::Output> ports;
  std::size_t numbers = 0;
  for (const TomlValue& item : file.list(list)) {
    const TomlValue* name = item.find("name");
    Component::Output& port = ports.emplace_back();
    port.name = file.text(name != nullptr ? *name : item);
    if (name != nullptr) {
      file.check_keys(item, keys);
    }
    if (const TomlValue* size = item.find("size")) {
      if (file.whole_number(*size) < 1) {
        file.fail(*size, "'size' must be at least 1");
      }
      port.size = file.whole_number(*size);
    }
    if (const TomlValue* start = item.find("start")) {
      port.start = file.number(*start);
    }
    numbers += port.size;
    if (numbers > max_program_numbers) {
      file.fail(list, in_quotes(list.key) + " has more numbers than the limit of " +
                          std::to_string(max_program_numbers));
    }
  }
  return ports;
}

std::filesystem::path existing_input(const TomlFile& file, const TomlValue& where,
                                     const std::string& name) {
  const std::filesystem::path path = file.input_path(name);
  if (access(path.c_str(), R_OK) != 0) {
    file.fail(where, "cannot read the file " + in_quotes(path.string()));
  }
  InputLog::record(path);
  return std::filesystem::absolute(path).lexically_normal();
}

/// The program runs elsewhere, so words that start at the model file's folder become absolute.
std::vector<std::string> read_command(const TomlFile& file, const TomlValue& list) {
  std::vector<std::string> words = file.texts(list);
  if (words.empty()) {
    file.fail(list, "'command' must name a program");
  }
  for (std::string& word : words) {
    if (word.starts_with("./") || word.starts_with("../")) {
      word = existing_input(file, list, word).string();
    }
  }
  return words;
}

/// `f.py` in a command is looked for in the run's folder, not beside the model file.
void note_files_left_behind(const TomlFile& file, const TomlValue& list, const Program& program,
                            Subsystem& target) {
  for (const std::string& word : program.command) {
    const std::filesystem::path path(word);
    const auto brings_it = [&](const std::filesystem::path& copied) {
      return copied.filename() == *path.begin();
    };
    if (std::error_code absent;
        path.is_relative() && is_regular_file(file.input_path(word), absent) &&
        std::none_of(program.files.begin(), program.files.end(), brings_it)) {
      target.note({file.where(list), "the program runs in a folder of its own, without " +
                                         in_quotes(word) + "; write " + in_quotes("./" + word) +
                                         ", or list it in 'files'"});
    }
  }
}

double positive_number(const TomlFile& file, const TomlValue& value) {
  if (file.number(value) <= 0) {
    file.fail(value, in_quotes(value.key) + " must be positive");
  }
  return file.number(value);
}

}  // namespace

void read_program_table(TomlFile& file, const TomlValue& table, Subsystem target) {
  file.check_keys(table, {"command", "inputs", "outputs", "files", "timeout", "parallel", "step"});
  const TomlValue& command = file.required(table, "command");
  const TomlValue& input_names = file.required(table, "inputs");
  Program program;
  program.inputs = read_ports(file, input_names, {"name", "size"});
  program.outputs = read_ports(file, file.required(table, "outputs"), {"name", "size", "start"});
  file.attempt([&] { program.command = read_command(file, command); });
  file.with(table, "files", [&](const TomlValue& list) {
    for (const std::string& name : file.texts(list)) {
      program.files.push_back(existing_input(file, list, name));
    }
  });
  note_files_left_behind(file, command, program, target);
  file.with(table, "timeout",
            [&](const TomlValue& value) { program.timeout = positive_number(file, value); });
  file.with(table, "step",
            [&](const TomlValue& value) { program.step = positive_number(file, value); });
  file.with(table, "parallel",
            [&](const TomlValue& value) { program.parallel = file.flag(value); });

  std::vector<Expression> inputs;
  for (const Component::Output& input : program.inputs) {
    const Expression value = formula(input.name, file.where(input_names));
    // Adding zeros makes the model check the list's length against the declared size.
    inputs.push_back(input.size == 1 ? value : value + std::vector<double>(input.size));
  }
  target.component(inputs, as_component(program), file.where(table));
}

}  // namespace corbel::detail
