#include "job.hpp"

#include <algorithm>

#include "corbel/files.hpp"
#include "corbel/subsystems/registry.hpp"

namespace corbel::cli {
namespace {

Options options_for(const Model& model, const Arguments& arguments) {
  Options options = model.options();
  options.method = arguments.method.value_or(options.method);
  options.threads = arguments.threads.value_or(options.threads);
  options.tolerance = arguments.tolerance.value_or(options.tolerance);
  options.feasibility = arguments.feasibility.value_or(options.feasibility);
  options.max_iterations = arguments.max_iterations.value_or(options.max_iterations);
  options.starts = arguments.starts.value_or(options.starts);
  if (!arguments.sensitivities.empty()) {
    options.sensitivities = arguments.sensitivities;
  }
  for (const std::string& setting : arguments.settings) {
    set_parameter(options, setting, {"--set"});
  }
  if (!arguments.start.empty()) {
    options.start = read_variables(arguments.start);
  }
  return options;
}

}  // namespace

Job::Job(const Arguments& arguments, const std::vector<std::string>& outputs)
    : model(load(arguments.file, subsystems::registry())),
      options(options_for(model, arguments)),
      json{.constraints = arguments.json_constraints, .history = arguments.json_history} {
  std::vector<std::filesystem::path> written(outputs.begin(), outputs.end());
  std::erase(written, std::filesystem::path());
  std::vector<std::filesystem::path> read = input_files(model);
  // A solve may continue from its own checkpoint.
  read.insert(read.end(),
              {arguments.start == arguments.checkpoint ? "" : arguments.start, arguments.stock});
  check_outputs(written, read);

  if (!arguments.quiet) {
    const bool taken = std::any_of(written.begin(), written.end(), is_standard_output);
    screen.rdbuf(taken ? std::cerr.rdbuf() : std::cout.rdbuf());
  }
  if (!model.title().empty()) {
    screen << model.title() << "\n\n";
  }
}

void print_notes(const std::vector<Diagnostic>& notes) {
  for (const Diagnostic& note : notes) {
    std::cerr << to_string({note.where, "warning: " + note.message}) << '\n';
  }
}

}  // namespace corbel::cli
