#pragma once

#include <sys/types.h>

#include <functional>
#include <memory>
#include <string>

namespace corbel::detail {

/// Something of our own making that must not outlast the process. It is done away with at the end
/// of this object's life, or before that by `emergency_cleanup`.
class Leftover {
 public:
  /// A process group to kill, or a file or folder to remove.
  struct Thing {
    pid_t group = 0;
    std::string path{};
  };

  /// No signal handler comes between `make` and the listing of what it has made. Throws what `make`
  /// throws, or std::system_error once the process is ending.
  explicit Leftover(const std::function<Thing()>& make);
  Leftover(const Leftover&) = delete;
  Leftover& operator=(const Leftover&) = delete;
  ~Leftover();

  [[nodiscard]] pid_t group() const { return thing_->group; }
  [[nodiscard]] const std::string& path() const { return thing_->path; }

 private:
  std::unique_ptr<Thing> thing_ = std::make_unique<Thing>();
};

}  // namespace corbel::detail
