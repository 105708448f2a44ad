#include "support/command.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <system_error>
#include <utility>

namespace corbel::testing {

Running::Running(std::vector<std::string> words, const std::filesystem::path& folder) {
  std::vector<char*> argv(words.size() + 1);
  std::transform(words.begin(), words.end(), argv.begin(), [](auto& word) { return word.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, printed_.write("out", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 2, printed_.write("err", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addchdir_np(&actions, folder.empty() ? "." : folder.c_str());

  // Tests that run in the background inherit an ignored SIGINT.
  sigset_t signals;
  sigfillset(&signals);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

  const int fault = posix_spawnp(&process_, argv[0], &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (fault != 0) {
    throw std::system_error(fault, std::generic_category(), "cannot start " + words[0]);
  }
}

Running::~Running() {
  if (process_ != 0) {
    send(SIGKILL);
    waitpid(process_, nullptr, 0);
  }
}

void Running::send(int signal) const {
  if (process_ != 0) {
    kill(process_, signal);
  }
}

std::string Running::out() const { return contents(printed_ / "out"); }

Finished Running::wait() {
  int status = 0;
  waitpid(std::exchange(process_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), out(),
          contents(printed_ / "err")};
}

std::string built(const std::string& name) { return CORBEL_BIN_DIR "/" + name; }

Finished run(std::vector<std::string> words, const std::filesystem::path& folder) {
  return Running(std::move(words), folder).wait();
}

Finished run_corbel(std::vector<std::string> arguments, const std::filesystem::path& folder) {
  arguments.insert(arguments.begin(), built("corbel"));
  return run(std::move(arguments), folder);
}

}  // namespace corbel::testing
