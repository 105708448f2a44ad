#include "commands.hpp"
#include "corbel/ampl.hpp"
#include "corbel/files.hpp"
#include "corbel/report.hpp"
#include "job.hpp"
#include "signals.hpp"
#include "truss_outputs.hpp"

namespace corbel::cli {

int solve_command(const Arguments& arguments) {
  Job job(arguments, {arguments.json, arguments.report, arguments.schedule, arguments.vtk,
                      arguments.deck, arguments.sol});
  TrussReporter reporter(arguments, job);
  job.options.observer = iteration_table(job.screen);
  job.options.should_stop = stop_on_interrupt();

  const Result result = solve(job.model, job.options);

  print_notes(result.notes);
  job.screen << (result.history.empty() ? "" : "\n") << result << std::flush;
  if (arguments.quiet && result.status != Status::optimal) {
    std::cerr << to_string(result.status) << ": " << result.message << '\n';
  }
  const bool stocked = reporter.report_solved(result);
  if (!arguments.json.empty()) {
    write_file(arguments.json, [&](std::ostream& out) { write_json(out, result, job.json); });
  }
  if (!arguments.sol.empty()) {
    write_file(arguments.sol, [&](std::ostream& out) { write_sol(out, job.model, result); });
  }
  if (!arguments.report.empty()) {
    std::vector<Drawing> drawings = subsystems::drawings(reporter.trusses());
    for (Drawing& drawing : drawings) {
      drawing.name += arguments.stock.empty() || !stocked ? "" : ", in stock sizes";
    }
    write_file(arguments.report,
               [&](std::ostream& out) { write_report(out, job.model, result, drawings); });
  }
  return result.status == Status::optimal && stocked ? success : other_outcome;
}

}  // namespace corbel::cli
