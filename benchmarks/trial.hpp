// What the two timed programs share: their arguments, the clock, and the form of their answer.
#pragma once

#include <chrono>
#include <ctime>
#include <fstream>
#include <iostream>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace corbel::bench {

/// A command line of KEY=VALUE words.
using Arguments = std::map<std::string, std::string>;

/// Removes a key and returns its value.
inline std::string take(Arguments& arguments, const std::string& key,
                        const std::string& otherwise = {}) {
  const auto entry = arguments.extract(key);
  return entry ? entry.mapped() : otherwise;
}

struct Answer {
  std::string status;
  int analyses = 0;
  std::vector<double> design{};
};

/// The means over `repeats` calls.
struct Times {
  double wall = 0;
  /// 0 for work under 0.1 s, as the CPU clock may tick only every few milliseconds.
  double cpu = 0;
};

template <class Work>
Times timed(int repeats, const Work& work) {
  const std::clock_t cpu_start = std::clock();
  const auto start = std::chrono::steady_clock::now();
  for (int k = 0; k < repeats; ++k) {
    work();
  }
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
  const double cpu = static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC;
  return {wall.count() / repeats, cpu < 0.1 ? 0 : cpu / repeats};
}

struct Trial {
  Answer answer;
  Times times;
};

/// Runs a trial and writes it to the file `out`: a line of JSON, then the design as raw doubles.
inline int trial_main(int argc, char** argv, Trial (*run)(Arguments&, int repeats)) {
  try {
    Arguments arguments;
    for (const std::string& word : std::vector<std::string>(argv + 1, argv + argc)) {
      arguments[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
    }
    std::ofstream out(take(arguments, "out", "/dev/null"), std::ios::binary);
    out.exceptions(std::ios::failbit | std::ios::badbit);
    const auto [answer, times] = run(arguments, std::stoi(take(arguments, "repeats", "1")));
    out << R"({"status": ")" << answer.status << R"(", "analyses": )" << answer.analyses
        << R"(, "wall": )" << times.wall << R"(, "cpu": )" << times.cpu << "}\n";
    out.write(reinterpret_cast<const char*>(answer.design.data()),
              static_cast<std::streamsize>(answer.design.size() * sizeof(double)));
    out.close();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}

}  // namespace corbel::bench
