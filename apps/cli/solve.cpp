#include "checkpoint.hpp"
#include "commands.hpp"
#include "corbel/ampl.hpp"
#include "corbel/files.hpp"
#include "corbel/report.hpp"
#include "job.hpp"
#include "signals.hpp"
#include "truss_outputs.hpp"

namespace corbel::cli {

namespace {

/// A rank other than the first, which neither prints nor writes.
void assist(Arguments arguments, const std::shared_ptr<Team>& team) {
  arguments.quiet = true;
  Job job(arguments, {});
  job.options.team = team;
  job.options.should_stop = [] { return false; };
  solve(job.model, job.options);
}

int lead(const Arguments& arguments, const std::shared_ptr<Team>& team) {
  Job job(arguments, {arguments.json, arguments.report, arguments.schedule, arguments.quantities,
                      arguments.vtk, arguments.deck, arguments.sol, arguments.checkpoint});
  TrussReporter reporter(arguments, job);
  job.options.observer = iteration_table(job.screen);
  job.options.should_stop = stop_on_interrupt(team != nullptr);
  Options options = job.options;
  options.team = team;
  if (!arguments.checkpoint.empty()) {
    options.checkpoint = checkpoints_in(arguments.checkpoint);
  }

  Result result = solve(job.model, options);

  if (!arguments.checkpoint.empty()) {
    write_checkpoint(arguments.checkpoint, result.variables);
  }
  print_notes(result.notes);
  // With --stock, all but the JSON's own fields is about the design to be built.
  const std::optional<subsystems::StockDesign> stocked = reporter.choose_stock(result);
  const Result& built = stocked ? stocked->result : result;
  job.screen << (built.history.empty() ? "" : "\n") << built << std::flush;
  if (arguments.quiet && built.status != Status::optimal) {
    std::cerr << to_string(built.status) << ": " << built.message << '\n';
  }
  if (stocked) {
    reporter.report(result, *stocked);
    result.stock.reset();
  } else {
    reporter.report(result);
  }
  if (!arguments.json.empty()) {
    write_file(arguments.json, [&](std::ostream& out) { write_json(out, result, job.json); });
  }
  if (!arguments.sol.empty()) {
    write_file(arguments.sol, [&](std::ostream& out) { write_sol(out, job.model, result); });
  }
  if (!arguments.report.empty()) {
    write_file(arguments.report, [&](std::ostream& out) {
      write_report(out, job.model, built, subsystems::drawings(reporter.trusses()),
                   subsystems::calculations(reporter.trusses()));
    });
  }
  return built.status == Status::optimal ? success : other_outcome;
}

}  // namespace

int solve_command(const Arguments& arguments) {
  const std::shared_ptr<Team> team =
      arguments.sol.empty()
          ? join_mpi_team(arguments.line + std::filesystem::current_path().string())
          : nullptr;
  if (!team || team->rank() == 0) {
    return lead(arguments, team);
  }
  try {
    assist(arguments, team);
  } catch (const std::exception& error) {
    team->leave(error.what());
  }
  // The first rank reports every outcome.
  return success;
}

}  // namespace corbel::cli
