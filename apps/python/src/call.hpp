#pragma once

#include <chrono>
#include <functional>

#include "bindings.hpp"

namespace corbel::python {

/// One call from Python into the solver, which runs without the GIL and calls back with it.
///
/// An exception in a callback on the calling thread is kept here, and stops the solver through
/// `should_stop`, so that there is still a result. A component may run on any thread and for any
/// number of calls at once, so its exception travels through the solver as an `Abort`.
class Call {
 public:
  /// `should_stop` is a Python function or None.
  explicit Call(nb::handle should_stop);
  ~Call();
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  /// Runs `work` with the GIL released. Returns the exception kept, or None.
  nb::object run(const std::function<void()>& work);

  /// On the calling thread: runs `callback` with the GIL, unless one has failed before.
  void call_back(const std::function<void()>& callback);
  /// For `Options::should_stop`. It also runs Python's signal handlers.
  bool should_stop();

  /// On any thread: runs a component's `callback` with the GIL.
  static void call_component(const std::function<void()>& callback);

 private:
  using Clock = std::chrono::steady_clock;

  nb::handle should_stop_;
  Call* enclosing_;
  bool stopping_ = false;
  nb::object error_ = nb::none();
  Clock::time_point last_poll_ = Clock::now();
};

}  // namespace corbel::python
