#pragma once

#include <functional>

namespace corbel::cli {

/// From now on, a signal that ends the process first kills the external programs that it runs, and
/// removes their folders and any half-written output.
void clean_up_on_signals();

/// From now on, a first Ctrl-C or SIGTERM only makes the returned `should_stop` true.
/// Another, a second or more later, ends the process.
std::function<bool()> stop_on_interrupt(bool on_ranks = false);

}  // namespace corbel::cli
