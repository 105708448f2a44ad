#include "signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>
#include <string_view>

#include "corbel/shutdown.hpp"

namespace corbel::cli {
namespace {

/// Seconds on the monotonic clock; 0 until a stop is asked for.
std::atomic<double> stop_asked_at{0};
std::atomic<bool> is_on_ranks{false};

void end_process(int signal) {
  emergency_cleanup();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// Tools such as `timeout` and `mpirun` send a signal twice in a row, and mean it once.
void ask_to_stop(int signal) {
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const double now = static_cast<double>(clock.tv_sec) + 1e-9 * static_cast<double>(clock.tv_nsec);
  if (double first = 0; stop_asked_at.compare_exchange_strong(first, now)) {
    // A launcher that has lost a rank sends the others this signal, and soon kills them.
    const std::string_view notice =
        is_on_ranks ? "\nStopping: a rank was lost, or the job was interrupted. A solve with "
                      "--checkpoint FILE can continue with --start FILE.\n"
                    : "\nStopping; interrupt again to quit at once.\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, notice.data(), notice.size());
  } else if (now >= first + 1) {
    end_process(signal);
  }
}

/// A signal that the caller has us ignore, as `nohup` does, stays ignored.
void handle(int signal, void (*handler)(int)) {
  struct sigaction action {};
  sigaction(signal, nullptr, &action);
  if (action.sa_handler != SIG_IGN) {
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
  }
}

}  // namespace

void clean_up_on_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    handle(signal, end_process);
  }
  // A write past the limit on a file's size then fails like any other.
  std::signal(SIGXFSZ, SIG_IGN);
}

std::function<bool()> stop_on_interrupt(bool on_ranks) {
  is_on_ranks = on_ranks;
  handle(SIGINT, ask_to_stop);
  handle(SIGTERM, ask_to_stop);
  return [] { return stop_asked_at != 0; };
}

}  // namespace corbel::cli
