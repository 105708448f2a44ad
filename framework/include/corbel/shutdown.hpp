#pragma once

namespace corbel {

/// For a signal handler that is about to end the process. It kills the external programs that model
/// files are running, which Ctrl-C does not reach, and removes their folders and any half-written
/// output. From then on no program can be started and no file written.
void emergency_cleanup() noexcept;

}  // namespace corbel
