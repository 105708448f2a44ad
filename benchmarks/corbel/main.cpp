// bench_corbel model=FILE design=PATH,PATH... [method=ks] [threads=N] [tolerance=T] [repeats=N]
//              [out=FILE] [PARAMETER=VALUE]...
#include <sstream>

#include "../trial.hpp"
#include "corbel/model_file.hpp"
#include "corbel/solve.hpp"
#include "corbel/subsystems/registry.hpp"

namespace corbel::bench {
namespace {

Options options_for(const Model& model, Arguments& arguments) {
  Options options = model.options();
  options.method = take(arguments, "method") == "ks" ? Method::ks : Method::automatic;
  options.threads = std::stoi(take(arguments, "threads", "0"));
  options.tolerance = std::stod(take(arguments, "tolerance", "1e-6"));
  for (const auto& [parameter, value] : arguments) {
    options.parameters[parameter] = {std::stod(value)};
  }
  return options;
}

/// The file is read once, and the time that this takes is shared among the repeated solves.
Trial run(Arguments& arguments, int repeats) {
  std::istringstream paths(take(arguments, "design"));
  Result result;
  const Times all = timed(1, [&] {
    const Model model = load(take(arguments, "model"), subsystems::registry());
    const Options options = options_for(model, arguments);
    for (int k = 0; k < repeats; ++k) {
      result = solve(model, options);
    }
  });

  Answer answer{std::string(to_string(result.status)), result.analyses};
  for (std::string path; std::getline(paths, path, ',');) {
    const std::vector<double> values = result.variables.list(path);
    answer.design.insert(answer.design.end(), values.begin(), values.end());
  }
  return {answer, {all.wall / repeats, all.cpu / repeats}};
}

}  // namespace
}  // namespace corbel::bench

int main(int argc, char** argv) {
  return corbel::bench::trial_main(argc, argv, corbel::bench::run);
}
