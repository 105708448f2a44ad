#include "io/program/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstring>
#include <stdexcept>
#include <system_error>
#include <thread>

#include "corbel/model_file.hpp"

namespace corbel::detail {
namespace {

/// Process-wide and lock-free, as a signal handler reads it. A free slot holds 0.
std::array<std::atomic<pid_t>, 1024> running_groups{};
std::atomic<int> groups_starting{0};
std::atomic<bool> process_is_ending{false};

void swap_running_group(pid_t from, pid_t to) {
  for (std::atomic<pid_t>& slot : running_groups) {
    if (pid_t expected = from; slot.compare_exchange_strong(expected, to)) {
      return;
    }
  }
}

/// Starts the group and lists it in one step, as far as `kill_programs` can tell: signals wait on
/// this thread, and a handler on another waits for `groups_starting`. Gives an errno value, or 0.
template <class Spawn>
int start_listed(pid_t& process, const sigset_t& all_signals, Spawn spawn) {
  sigset_t blocked_before;
  pthread_sigmask(SIG_BLOCK, &all_signals, &blocked_before);
  ++groups_starting;
  const int fault = process_is_ending ? ECANCELED : spawn();
  if (fault == 0) {
    swap_running_group(0, process);
  }
  --groups_starting;
  pthread_sigmask(SIG_SETMASK, &blocked_before, nullptr);
  return fault;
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
  const int fault = start_listed(process, all_signals, [&] {
    return posix_spawnp(&process, words[0], &actions, &attributes, words.data(), environ);
  });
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
  const pid_t process = spawn_as_group(command, folder, log);
  const bool in_time = ends_within(process, timeout);
  kill(-process, SIGKILL);
  swap_running_group(process, 0);
  int status = 0;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  if (!in_time) {
    throw std::runtime_error(fmt::format("timed out after {} s", timeout));
  }
  if (WIFSIGNALED(status)) {
    throw std::runtime_error(fmt::format("crashed: {}", strsignal(WTERMSIG(status))));
  }
  if (WEXITSTATUS(status) != 0) {
    throw std::runtime_error(fmt::format("exited with status {}", WEXITSTATUS(status)));
  }
}

}  // namespace corbel::detail

void corbel::kill_programs() noexcept {
  detail::process_is_ending = true;
  for (int waited = 0; detail::groups_starting > 0 && waited < 1000; ++waited) {
    poll(nullptr, 0, 1);
  }
  for (const std::atomic<pid_t>& slot : detail::running_groups) {
    if (const pid_t group = slot.load(); group != 0) {
      kill(-group, SIGKILL);
    }
  }
}
