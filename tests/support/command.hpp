#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "support/scratch.hpp"

namespace corbel::testing {

struct Finished {
  /// The exit status, or 128 plus the number of the signal that ended the program.
  int status = 0;
  std::string out{};
  std::string err{};
};

/// A program running beside the test, with no shell between. It is killed if never waited for.
class Running {
 public:
  /// An empty `folder` is the current one.
  explicit Running(std::vector<std::string> words, const std::filesystem::path& folder = {});
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;
  ~Running();

  void send(int signal) const;
  /// What it has printed so far.
  [[nodiscard]] std::string out() const;
  Finished wait();

 private:
  Scratch printed_;
  pid_t process_ = 0;
};

/// The path of a program of this build: "corbel", or an example.
std::string built(const std::string& name);

Finished run(std::vector<std::string> words, const std::filesystem::path& folder = {});
Finished run_corbel(std::vector<std::string> arguments, const std::filesystem::path& folder = {});

}  // namespace corbel::testing
