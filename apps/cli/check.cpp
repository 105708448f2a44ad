#include "corbel/check.hpp"

#include "commands.hpp"
#include "corbel/files.hpp"
#include "job.hpp"

namespace corbel::cli {

int check_command(const Arguments& arguments) {
  Job job(arguments, {arguments.dot});

  const Findings findings = check(job.model, job.options);

  print_notes(findings.notes);
  job.screen << findings << std::flush;
  if (arguments.quiet) {
    for (const std::string& problem : findings.problems) {
      std::cerr << problem << '\n';
    }
  }
  if (!arguments.dot.empty()) {
    write_file(arguments.dot, [&](std::ostream& out) { write_dot(out, findings); });
  }
  return findings.passed() ? success : other_outcome;
}

}  // namespace corbel::cli
