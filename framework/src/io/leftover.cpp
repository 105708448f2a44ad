#include "io/leftover.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <string_view>
#include <system_error>

#include "corbel/shutdown.hpp"

// A signal handler runs most of this, so it takes no lock and allocates nothing.

namespace corbel::detail {
namespace {

using Thing = Leftover::Thing;

/// A free slot is null.
std::array<std::atomic<const Thing*>, 2048> listed_things{};
std::atomic<int> things_in_the_making{0};
std::atomic<bool> process_is_ending{false};

void swap_listed(const Thing* from, const Thing* to) {
  for (std::atomic<const Thing*>& slot : listed_things) {
    if (const Thing* expected = from; slot.compare_exchange_strong(expected, to)) {
      return;
    }
  }
}

/// While it lives, signals wait on this thread, and a handler on another thread waits for it.
class Uninterrupted {
 public:
  Uninterrupted() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &blocked_before_);
    ++things_in_the_making;
  }
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
  ~Uninterrupted() {
    --things_in_the_making;
    pthread_sigmask(SIG_SETMASK, &blocked_before_, nullptr);
  }

 private:
  sigset_t blocked_before_{};
};

/// Follows no link. Says whether the file or folder is gone.
bool remove_tree(int parent, const char* name, int levels) {
  if (unlinkat(parent, name, 0) == 0 || errno == ENOENT) {
    return true;
  }
  const int folder =
      levels > 0 ? openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC) : -1;
  if (folder >= 0) {
    std::array<dirent64, 4> buffer;
    const char* bytes = reinterpret_cast<const char*>(buffer.data());
    for (ssize_t size = 0; (size = getdents64(folder, buffer.data(), sizeof buffer)) > 0;) {
      for (ssize_t at = 0; at < size;) {
        const auto* entry = reinterpret_cast<const dirent64*>(bytes + at);
        if (const std::string_view inner = entry->d_name; inner != "." && inner != "..") {
          remove_tree(folder, entry->d_name, levels - 1);
        }
        at += entry->d_reclen;
      }
    }
    close(folder);
  }
  return unlinkat(parent, name, AT_REMOVEDIR) == 0;
}

void kill_group(const Thing& thing) {
  if (thing.group > 0) {
    kill(-thing.group, SIGKILL);
  }
}

/// A program that has just been killed may still add a file, so it takes a few tries.
void remove_path(const Thing& thing) {
  constexpr int deepest_folder = 200;
  for (int tries = 0; tries < 10 && !thing.path.empty() &&
                      !remove_tree(AT_FDCWD, thing.path.c_str(), deepest_folder);
       ++tries) {
    poll(nullptr, 0, 1);
  }
}

}  // namespace

Leftover::Leftover(const std::function<Thing()>& make) {
  const Uninterrupted uninterrupted;
  if (process_is_ending) {
    throw std::system_error(ECANCELED, std::generic_category(), "the process is ending");
  }
  *thing_ = make();
  swap_listed(nullptr, thing_.get());
}

Leftover::~Leftover() {
  kill_group(*thing_);
  remove_path(*thing_);
  swap_listed(thing_.get(), nullptr);
  if (process_is_ending) {
    [[maybe_unused]] const Thing* still_read_by_the_handler = thing_.release();
  }
}

}  // namespace corbel::detail

void corbel::emergency_cleanup() noexcept {
  using namespace detail;
  process_is_ending = true;
  for (int waited = 0; things_in_the_making > 0 && waited < 1000; ++waited) {
    poll(nullptr, 0, 1);
  }
  for (const auto step : {kill_group, remove_path}) {
    for (const std::atomic<const Thing*>& slot : listed_things) {
      if (const Thing* thing = slot.load()) {
        step(*thing);
      }
    }
  }
}
