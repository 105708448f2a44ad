#include "fuzz/harness/harness.hpp"

#include <sys/time.h>

#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdlib>

const corbel::testing::Scratch& corbel::testing::fuzz_folder() {
  static const Scratch folder;
  return folder;
}

/// The linker puts this in the place of `posix_spawnp`, so no input can start a program.
extern "C" int __wrap_posix_spawnp() { std::abort(); }

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // A hang is told by processor time: libFuzzer's own clock runs on while a busy machine waits.
  constexpr itimerval longest{.it_interval = {}, .it_value = {.tv_sec = 20, .tv_usec = 0}};
  constexpr itimerval off{};
  std::signal(SIGPROF, [](int) { std::abort(); });
  setitimer(ITIMER_PROF, &longest, nullptr);
  corbel::testing::faults_of([&] {
    corbel::testing::fuzz({reinterpret_cast<const char*>(data), size});
  });
  setitimer(ITIMER_PROF, &off, nullptr);
  return 0;
}
