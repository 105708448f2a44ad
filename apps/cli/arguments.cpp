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

/// An empty name is refused: it is usually a shell variable that was never set.
CLI::Option* add_file(CLI::App& command, const char* option, std::string& file,
                      const char* shown_as, const char* description) {
  const auto take = [option, &file](const std::string& name) {
    if (name.empty()) {
      throw CLI::ValidationError(option, "the name is empty");
    }
    file = name;
  };
  return command.add_option_function<std::string>(option, take, description)->type_name(shown_as);
}

void add_method(CLI::App& command, Arguments& arguments) {
  const auto choose = [&arguments](const std::string& name) {
    std::string known;
    for (const Method method : all_methods()) {
      if (name == to_string(method)) {
        arguments.method = method;
        return;
      }
      known.append(known.empty() ? "" : ", ").append(to_string(method));
    }
    throw CLI::ValidationError("--method", "'" + name + "' is none of " + known);
  };
  command
      .add_option_function<std::string>(
          "--method", choose,
          "auto (default), dual, ks, reduced-gradient, interpolation, qp or newton")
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
  add_file(command, "--start", arguments.start, "RESULT.json",
           "Start from an earlier result's variables");
  add_threads_and_quiet(command, arguments);
}

void add_json(CLI::App& command, Arguments& arguments) {
  add_file(command, "--json", arguments.json, "OUT.json",
           "Write the result; - is the standard output");
  command.add_flag_callback(
      "--constraints", [&arguments] { arguments.json_constraints = true; },
      "Put constraints and outputs into the JSON, even over 100,000");
  command.add_flag_callback(
      "--no-constraints", [&arguments] { arguments.json_constraints = false; },
      "Leave them out of the JSON");
}

void add_truss_outputs(CLI::App& command, Arguments& arguments) {
  add_file(command, "--schedule", arguments.schedule, "OUT.csv",
           "Write a truss's schedule of members");
  add_file(command, "--quantities", arguments.quantities, "OUT.csv",
           "Write the quantities of each stock section");
  add_file(command, "--vtk", arguments.vtk, "OUT.vtk", "Write a truss for ParaView");
  add_file(command, "--deck", arguments.deck, "OUT.bdf",
           "Write the Nastran deck back with its new sizes");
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
  solve.add_option("--starts", arguments.starts, "Solve from this many starts, and give the best")
      ->type_name("N");
  solve.add_option("--sensitivity", arguments.sensitivities, "Give d(objective)/d(parameter)")
      ->allow_extra_args(false)
      ->delimiter(',')
      ->type_name("NAME");
  add_file(solve, "--report", arguments.report, "OUT.html", "Write a report for a browser");
  add_file(solve, "--checkpoint", arguments.checkpoint, "OUT.json",
           "Keep the latest design, for --start");
  add_json(solve, arguments);
  solve.add_flag_callback(
      "--no-history", [&arguments] { arguments.json_history = false; },
      "Leave the iterations out of the JSON");
  add_truss_outputs(solve, arguments);
  add_file(solve, "--stock", arguments.stock, "CATALOGUE.csv",
           "Choose a truss's sections from a catalogue");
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
  add_file(check, "--dot", arguments.dot, "OUT.dot", "Write the subsystem graph for Graphviz");
}

void add_study(CLI::App& app, Arguments& arguments) {
  CLI::App& study = add_command(app, arguments, "study", study_command,
                                "Solve many cases of a model, or resume doing so");
  study.footer("Exit status: 0 every case recorded, 1 stopped, 2 bad input or an unusable folder.");
  study.add_option("FILE", arguments.file, "A study file")->required()->type_name("");
  add_file(study, "--out", arguments.out, "FOLDER",
           "Where the cases, results.csv and report.html go")
      ->required();
  study.add_flag("--retry-failed", arguments.retry_failed,
                 "Solve again the cases whose evaluation failed");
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
  for (int k = 1; k < argc; ++k) {
    arguments.line.append(argv[k]).push_back('\0');
  }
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
    const auto given = app.get_subcommands();
    throw InputError(Location{"corbel"},
                     given.empty()
                         ? "'" + std::string(argv[1]) + "' is not a command\n\n" + app.help()
                         : error.what() + ("; see corbel " + given[0]->get_name()) + " --help");
  }
  if (arguments.command == nullptr) {
    throw InputError(Location{"corbel"}, "a command is needed\n\n" + app.help());
  }
  for (std::string* output :
       {&arguments.json, &arguments.dot, &arguments.report, &arguments.schedule,
        &arguments.quantities, &arguments.vtk, &arguments.deck}) {
    *output = *output == "-" ? "/dev/stdout" : *output;
  }
  return arguments;
}

}  // namespace corbel::cli
