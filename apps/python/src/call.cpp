#include "call.hpp"

#include <utility>

#include "corbel/component.hpp"

namespace corbel::python {
namespace {

/// The innermost call that this thread made.
thread_local Call* own_call = nullptr;

/// Taking the GIL from a busy Python thread costs milliseconds, so signals are looked for seldom.
constexpr std::chrono::milliseconds signal_interval{50};

void with_gil(const std::function<void()>& work) {
  const nb::gil_scoped_acquire gil;
  if (!gil) {
    throw Abort{std::make_exception_ptr(std::runtime_error("Python is shutting down"))};
  }
  work();
}

}  // namespace

Call::Call(nb::handle should_stop)
    : should_stop_(should_stop), enclosing_(std::exchange(own_call, this)) {}

Call::~Call() { own_call = enclosing_; }

nb::object Call::run(const std::function<void()>& work) {
  try {
    const nb::gil_scoped_release released;
    work();
  } catch (const Abort& abort) {
    if (error_.is_none()) {
      std::rethrow_exception(abort.cause);
    }
    PyErr_SetObject(error_.type().ptr(), error_.ptr());
    throw nb::python_error();
  }
  return error_;
}

void Call::call_back(const std::function<void()>& callback) {
  with_gil([&] {
    try {
      if (error_.is_none()) {
        callback();
      }
    } catch (const nb::python_error& error) {
      error_ = nb::borrow(error.value());
      stopping_ = true;
    }
  });
}

bool Call::should_stop() {
  if (should_stop_.is_none() && Clock::now() - last_poll_ < signal_interval) {
    return stopping_;
  }
  call_back([&] {
    if (PyErr_CheckSignals() != 0) {
      throw nb::python_error();
    }
    stopping_ = stopping_ || (!should_stop_.is_none() && nb::bool_(should_stop_()));
  });
  last_poll_ = Clock::now();
  return stopping_;
}

void Call::call_component(const std::function<void()>& callback) {
  with_gil([&] {
    try {
      if (own_call == nullptr || own_call->error_.is_none()) {
        callback();
        return;
      }
    } catch (const nb::python_error& error) {
      // Ctrl-C strikes the thread that made the call, and must not cost it the best point so far.
      if (own_call == nullptr || !error.matches(PyExc_KeyboardInterrupt)) {
        throw Abort{std::current_exception()};
      }
      own_call->error_ = nb::borrow(error.value());
      own_call->stopping_ = true;
    }
    throw std::runtime_error("interrupted");
  });
}

}  // namespace corbel::python
