#include "arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "commands.hpp"
#include "corbel/errors.hpp"

namespace corbel::cli {
namespace {

CLI::App& add_command(CLI::App& app, Arguments& arguments, const char* name,
                      int (*command)(const Arguments&), const char* description) {
  CLI::App& added = *app.add_subcommand(name, description);
  added.callback([&arguments, command] { arguments.command = command; });
  return added;
}

void add_method(CLI::App& command, Arguments& arguments) {
  const auto choose = [&arguments](const std::string& name) {
    std::string known;
    for (int k = 0; k <= static_cast<int>(Method::qp); ++k) {
      if (name == to_string(static_cast<Method>(k))) {
        arguments.method = static_cast<Method>(k);
        return;
      }
      known.append(k > 0 ? ", " : "").append(to_string(static_cast<Method>(k)));
    }
    throw CLI::ValidationError("--method", "'" + name + "' is none of " + known);
  };
  command
      .add_option_function<std::string>(
          "--method", choose, "auto (default), dual, ks, reduced-gradient, interpolation or qp")
      ->type_name("NAME");
}

void add_threads_and_quiet(CLI::App& command, Arguments& arguments) {
  command.add_option("--threads", arguments.threads, "Threads to use (default: every core)")
      ->type_name("N");
  command.add_flag("-q,--quiet", arguments.quiet, "Print nothing but warnings and errors");
}

void add_model(CLI::App& command, Arguments& arguments) {
  command.add_option("FILE", arguments.file, "A model file, a Nastran deck, or a .nl or QPS file")
      ->required()
      ->type_name("");
  command.add_option("--set", arguments.settings, "Give a parameter another number or [list]")
      ->allow_extra_args(false)
      ->type_name("NAME=VALUE");
  command.add_option("--start", arguments.start, "Start from an earlier result's variables")
      ->type_name("RESULT.json");
  add_threads_and_quiet(command, arguments);
}

void add_json(CLI::App& command, Arguments& arguments) {
  command.add_option("--json", arguments.json, "Write the result; - is the standard output")
      ->type_name("OUT.json");
  command.add_flag_callback(
      "--constraints", [&arguments] { arguments.json_constraints = true; },
      "Put constraints and outputs into the JSON, even over 100,000");
  command.add_flag_callback(
      "--no-constraints", [&arguments] { arguments.json_constraints = false; },
      "Leave them out of the JSON");
}

void add_truss_outputs(CLI::App& command, Arguments& arguments) {
  command.add_option("--schedule", arguments.schedule, "Write a truss's schedule of members")
      ->type_name("OUT.csv");
  command.add_option("--vtk", arguments.vtk, "Write a truss for ParaView")->type_name("OUT.vtk");
  command.add_option("--deck", arguments.deck, "Write the Nastran deck back with its new sizes")
      ->type_name("OUT.bdf");
}

void add_solve(CLI::App& app, Arguments& arguments) {
  CLI::App& solve = add_command(app, arguments, "solve", solve_command, "Find the best design");
  add_model(solve, arguments);
  add_method(solve, arguments);
  solve.add_option("--tolerance", arguments.tolerance, "On optimality (default: 1e-6)")
      ->type_name("T");
  solve.add_option("--feasibility", arguments.feasibility, "On violations (default: 1e-6)")
      ->type_name("T");
  solve.add_option("--max-iterations", arguments.max_iterations, "(default: 1000)")->type_name("N");
  solve.add_option("--sensitivity", arguments.sensitivities, "Give d(objective)/d(parameter)")
      ->allow_extra_args(false)
      ->delimiter(',')
      ->type_name("NAME");
  solve.add_option("--report", arguments.report, "Write a report for a browser")
      ->type_name("OUT.html");
  add_json(solve, arguments);
  solve.add_flag_callback(
      "--no-history", [&arguments] { arguments.json_history = false; },
      "Leave the iterations out of the JSON");
  add_truss_outputs(solve, arguments);
  solve.add_option("--stock", arguments.stock, "Choose a truss's sections from a catalogue")
      ->type_name("CATALOGUE.csv");
}

void add_analyze(CLI::App& app, Arguments& arguments) {
  CLI::App& analyze =
      add_command(app, arguments, "analyze", analyze_command, "Evaluate the model at its start");
  add_model(analyze, arguments);
  add_json(analyze, arguments);
  add_truss_outputs(analyze, arguments);
}

void add_check(CLI::App& app, Arguments& arguments) {
  CLI::App& check = add_command(app, arguments, "check", check_command,
                                "Validate the model, show its structure and test its derivatives");
  add_model(check, arguments);
  check.add_option("--dot", arguments.dot, "Write the subsystem graph for Graphviz")
      ->type_name("OUT.dot");
}

void add_study(CLI::App& app, Arguments& arguments) {
  CLI::App& study = add_command(app, arguments, "study", study_command,
                                "Solve many cases of a model, or resume doing so");
  study.footer("Exit status: 0 every case recorded, 1 stopped, 2 bad input or an unusable folder.");
  study.add_option("FILE", arguments.file, "A study file")->required()->type_name("");
  study.add_option("--out", arguments.out, "Where the cases, results.csv and report.html go")
      ->required()
      ->type_name("FOLDER");
  add_threads_and_quiet(study, arguments);
}

}  // namespace

Arguments parse_arguments(int argc, char** argv) {
  CLI::App app("Corbel finds the best design of a system made of subsystems.", "corbel");
  app.footer("Exit status: 0 optimal, 1 any other outcome, 2 bad input.");
  app.get_formatter()->column_width(32);
  app.set_version_flag("-v,--version", "corbel " CORBEL_VERSION);
  app.require_subcommand(0, 1);

  Arguments arguments;
  add_solve(app, arguments);
  add_analyze(app, arguments);
  add_check(app, arguments);
  add_study(app, arguments);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return {};
  } catch (const CLI::ParseError& error) {
    throw InputError(Location{"corbel"}, error.what() + std::string("; see corbel --help"));
  }
  if (arguments.command == nullptr) {
    throw InputError(Location{"corbel"}, "a command is needed\n\n" + app.help());
  }
  for (std::string* output : {&arguments.json, &arguments.dot, &arguments.report,
                              &arguments.schedule, &arguments.vtk, &arguments.deck}) {
    *output = *output == "-" ? "/dev/stdout" : *output;
  }
  return arguments;
}

}  // namespace corbel::cli
