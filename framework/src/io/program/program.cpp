#include "io/program/program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>

#include "corbel/files.hpp"
#include "io/leftover.hpp"
#include "io/number.hpp"
#include "io/program/process.hpp"
#include "io/reading.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace {

namespace fs = std::filesystem;

constexpr int exchange_format = 1;

Leftover::Thing new_run_folder() {
  std::string name = fs::absolute(fs::temp_directory_path() / "corbel-run-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), "cannot make the folder " + name);
  }
  return {.path = name};
}

void write_inputs(const fs::path& file, const Program& program, Component::Inputs numbers) {
  std::string text = fmt::format("# format {}\n", exchange_format);
  std::size_t written = 0;
  for (const Component::Output& input : program.inputs) {
    text += input.name;
    for (const std::size_t end = written + input.size; written < end; ++written) {
      text += written < numbers.size() ? fmt::format(" {}", numbers[written]) : "";
    }
    text += '\n';
  }
  if (written != numbers.size()) {
    throw std::runtime_error(
        fmt::format("has inputs of {} numbers in all, not {}; give each list its 'size'",
                    numbers.size(), written));
  }
  if (!(std::ofstream(file) << text << std::flush)) {
    throw std::runtime_error("cannot be given " + file.string());
  }
}

/// The words after each line's first.
std::map<std::string, std::vector<std::string>> words_by_name(std::string text) {
  std::replace(text.begin(), text.end(), '=', ' ');
  std::map<std::string, std::vector<std::string>> found;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line.substr(0, line.find('#')));
    std::string name;
    words >> name;
    for (std::string word; words >> word;) {
      found[name].push_back(word);
    }
  }
  return found;
}

/// A program need not state the format.
void check_exchange_format(std::string_view text) {
  constexpr std::string_view lead = "# format ";
  const std::string_view first = text.substr(0, text.find('\n'));
  if (first.starts_with(lead) &&
      parse_number(trimmed(first.substr(lead.size()))).value_or(exchange_format) !=
          exchange_format) {
    throw std::runtime_error("wrote " + in_quotes(first) + ", but " +
                             unknown_format(exchange_format));
  }
}

void read_outputs(const fs::path& file, const Program& program, std::span<double> numbers) {
  if (!fs::exists(file)) {
    throw std::runtime_error("wrote no outputs.txt");
  }
  const std::string text = read_text(file);
  check_exchange_format(text);
  auto words = words_by_name(text);
  auto next = numbers.begin();
  for (const Component::Output& output : program.outputs) {
    const std::vector<std::string>& found = words[output.name];
    if (found.size() != output.size) {
      throw std::runtime_error(
          fmt::format("wrote {} numbers for '{}', not {}", found.size(), output.name, output.size));
    }
    for (const std::string& word : found) {
      const auto number = word.find(',') == std::string::npos ? parse_number(word) : std::nullopt;
      if (!number) {
        throw std::runtime_error(fmt::format("wrote {} for '{}', which is not a finite number",
                                             in_quotes(word), output.name));
      }
      *next++ = *number;
    }
  }
}

/// The last line that the program printed, which usually says what went wrong.
std::string last_words(const fs::path& log) {
  constexpr std::streamoff tail = 2048;
  std::ifstream stream(log, std::ios::ate);
  stream.seekg(std::max<std::streamoff>(0, stream.tellg() - tail));
  std::string last;
  for (std::string line; std::getline(stream, line);) {
    last = trimmed(line).empty() ? last : std::string(trimmed(line));
  }
  return last.empty() ? "" : "; it last printed: " + last;
}

void run_program(const Program& program, Component::Inputs inputs, std::span<double> outputs) {
  const Leftover made(new_run_folder);
  const fs::path folder = made.path();
  const fs::path log = folder / "printed.log";
  try {
    for (const fs::path& file : program.files) {
      fs::copy(file, folder / file.filename(), fs::copy_options::recursive);
    }
    write_inputs(folder / "inputs.txt", program, inputs);
    run_process(program.command, folder, log, program.timeout);
    read_outputs(folder / "outputs.txt", program, outputs);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("the program '{}' {}{}", program.command.front(),
                                         error.what(), last_words(log)));
  }
}

}  // namespace

Component as_component(const Program& program) {
  Component component;
  component.outputs = program.outputs;
  component.values = [program](Component::Inputs inputs, std::span<double> outputs) {
    run_program(program, inputs, outputs);
  };
  component.step = program.step;
  component.thread_safe = program.parallel;
  return component;
}

}  // namespace corbel::detail
