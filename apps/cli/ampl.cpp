#include "ampl.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <iterator>
#include <map>
#include <sstream>

#include "commands.hpp"

namespace corbel::cli {
namespace {

/// The caller reads the outcome from the file, and takes any exit status but 0 for a crash.
int ampl_command(const Arguments& arguments) {
  solve_command(arguments);
  return success;
}

/// Those of the environment, and then those of the command line.
std::vector<std::string> ampl_settings(int argc, char** argv) {
  const char* environment = std::getenv("corbel_options");
  std::istringstream words(environment != nullptr ? environment : "");
  std::vector<std::string> settings(std::istream_iterator<std::string>(words), {});
  settings.insert(settings.end(), argv + 3, argv + argc);
  return settings;
}

}  // namespace

std::optional<Arguments> parse_ampl_arguments(int argc, char** argv) {
  if (argc < 3 || std::string_view(argv[2]) != "-AMPL") {
    return {};
  }
  // Pyomo gives each setting in both places, and `solve` takes it only once.
  std::map<std::string, std::string> values;
  for (const std::string& setting : ampl_settings(argc, argv)) {
    std::string name = setting.substr(0, setting.find('='));
    std::replace(name.begin(), name.end(), '_', '-');
    values[name] = setting.substr(name.size());
  }
  const std::string stub = argv[1];
  std::vector<std::string> words{argv[0], "solve", stub.ends_with(".nl") ? stub : stub + ".nl"};
  for (const auto& [name, value] : values) {
    words.push_back(std::string("--").append(name).append(value));
  }
  std::vector<char*> pointers(words.size());
  std::transform(words.begin(), words.end(), pointers.begin(),
                 [](std::string& word) { return word.data(); });
  Arguments arguments = parse_arguments(static_cast<int>(pointers.size()), pointers.data());
  arguments.command = ampl_command;
  arguments.sol = std::filesystem::path(arguments.file).replace_extension(".sol").string();
  return arguments;
}

}  // namespace corbel::cli
