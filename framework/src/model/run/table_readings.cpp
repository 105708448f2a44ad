#include "model/run/table_readings.hpp"

#include <set>

#include "formula/probe.hpp"

namespace corbel::detail::engine {

void note_readings_outside(Evaluator& evaluator, std::vector<Diagnostic>& notes) {
  // An optimum on a table's end may pass it by as much as a constraint.
  constexpr double margin = 1e-6;
  const Program& program = evaluator.machine().program;
  const Domains& domains = program.graph.domains;
  std::size_t count = 0;
  for (const Lowered::Reading& reading : program.readings) {
    count += reading.terms.size() * domains.lanes(reading.domain);
  }
  std::vector<double> numbers(count);
  evaluator.watch(program.coordinates, numbers);

  std::set<Index> noted;
  auto next = numbers.begin();
  for (const auto& [origin, domain, terms] : program.readings) {
    for (Index lane = 0; lane < domains.lanes(domain); ++lane, next += std::ssize(terms)) {
      const auto [x, least, most] = std::array{next[0], next[1], next[2]};
      const double slack = margin * std::max(std::abs(least), std::abs(most));
      if ((x < least - slack || x > most + slack) && noted.insert(origin).second) {
        const Declaration& declared = program.tree().declarations[origin];
        const Index own = program.copies->domain_of(declared.scope);
        const std::string path =
            domains.contains(own, domain)
                ? program.copies->path(origin, domains.lane_in(own, domain, lane))
                : "";
        notes.push_back(
            {declared.where, program.tree().called(origin, path) + " reads a table at " +
                                 spelled(x, 7) + ", outside its points from " + spelled(least, 7) +
                                 " to " + spelled(most, 7) + ", so the value is extrapolated"});
      }
    }
  }
}

}  // namespace corbel::detail::engine
