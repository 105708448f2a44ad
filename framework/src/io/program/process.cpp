#include "io/program/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <system_error>
#include <thread>

#include "io/leftover.hpp"

namespace corbel::detail {
namespace {

/// This process's environment, without what an MPI launcher told this rank: a program that is
/// linked with MPI would take that for its own, and try to join the job.
std::vector<char*> environment_for_child() {
  constexpr std::array launchers{"OMPI_", "PMIX_", "PMI_",  "PRTE_",
                                 "ORTE_", "OPAL_", "HYDI_", "HYDRA_"};
  const bool is_rank = std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr ||
                       std::getenv("OMPI_COMM_WORLD_RANK") != nullptr;
  std::vector<char*> kept;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const bool is_users = text.starts_with("OMPI_ALLOW_") || text.starts_with("OPAL_PREFIX=");
    if (!is_rank || is_users ||
        std::ranges::none_of(launchers, [&](const char* name) { return text.starts_with(name); })) {
      kept.push_back(*entry);
    }
  }
  kept.push_back(nullptr);
  return kept;
}

/// While SIGCHLD is ignored, the system discards a child's exit status. Its default action is to
/// do nothing too, but to keep the status.
void keep_exit_statuses() {
  struct sigaction action {};
  sigaction(SIGCHLD, nullptr, &action);
  if (action.sa_handler == SIG_IGN || (action.sa_flags & SA_NOCLDWAIT) != 0) {
    action.sa_handler = action.sa_handler == SIG_IGN ? SIG_DFL : action.sa_handler;
    action.sa_flags &= ~SA_NOCLDWAIT;
    sigaction(SIGCHLD, &action, nullptr);
  }
}

pid_t spawn_as_group(std::vector<std::string> command, const std::filesystem::path& folder,
                     const std::filesystem::path& log) {
  std::vector<char*> words(command.size() + 1);
  std::transform(command.begin(), command.end(), words.begin(),
                 [](std::string& word) { return word.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);

  sigset_t all_signals;
  sigfillset(&all_signals);
  sigset_t no_signals;
  sigemptyset(&no_signals);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &all_signals);
  posix_spawnattr_setsigmask(&attributes, &no_signals);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);

  pid_t process = 0;
  const int fault = posix_spawnp(&process, words[0], &actions, &attributes, words.data(),
                                 environment_for_child().data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (fault != 0) {
    throw std::system_error(fault, std::generic_category(), "cannot be started");
  }
  return process;
}

/// Leaves the process unreaped, so that its group's number cannot pass to another.
bool ends_within(pid_t process, double timeout) {
  using Seconds = std::chrono::duration<double>;
  const auto start = std::chrono::steady_clock::now();
  while (true) {
    siginfo_t state{};
    if (waitid(P_PID, process, &state, WEXITED | WNOHANG | WNOWAIT) != 0 || state.si_pid != 0) {
      return true;
    }
    const Seconds elapsed = std::chrono::steady_clock::now() - start;
    if (elapsed.count() > timeout) {
      return false;
    }
    std::this_thread::sleep_for(Seconds(std::clamp(elapsed.count() / 20, 2e-4, 0.05)));
  }
}

}  // namespace

void run_process(const std::vector<std::string>& command, const std::filesystem::path& folder,
                 const std::filesystem::path& log, double timeout) {
  keep_exit_statuses();
  pid_t process = 0;
  bool in_time = false;
  {
    const Leftover running(
        [&] { return Leftover::Thing{.group = spawn_as_group(command, folder, log)}; });
    process = running.group();
    in_time = ends_within(process, timeout);
  }
  int status = 0;
  pid_t reaped = 0;
  while ((reaped = waitpid(process, &status, 0)) < 0 && errno == EINTR) {
  }
  if (!in_time) {
    throw std::runtime_error(fmt::format("timed out after {} s", timeout));
  }
  if (reaped < 0) {
    throw std::runtime_error("ended, but another part of this process took its exit status");
  }
  if (WIFSIGNALED(status)) {
    throw std::runtime_error(fmt::format("crashed: {}", strsignal(WTERMSIG(status))));
  }
  if (WEXITSTATUS(status) != 0) {
    throw std::runtime_error(fmt::format("exited with status {}", WEXITSTATUS(status)));
  }
}

}  // namespace corbel::detail
