#include "commands.hpp"
#include "corbel/files.hpp"
#include "job.hpp"
#include "truss_outputs.hpp"

namespace corbel::cli {

int analyze_command(const Arguments& arguments) {
  Job job(arguments, {arguments.json, arguments.schedule, arguments.quantities, arguments.vtk,
                      arguments.deck});
  TrussReporter reporter(arguments, job);

  const Analysis analysis = analyze(job.model, job.options);

  print_notes(analysis.notes);
  job.screen << analysis << std::flush;
  if (arguments.quiet && !analysis.message.empty()) {
    std::cerr << analysis.message << '\n';
  }
  reporter.report(analysis);
  if (!arguments.json.empty()) {
    write_file(arguments.json, [&](std::ostream& out) { write_json(out, analysis, job.json); });
  }
  return analysis.message.empty() ? success : other_outcome;
}

}  // namespace corbel::cli
