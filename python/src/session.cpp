#include "session.hpp"

#include <chrono>
#include <thread>
#include <utility>

namespace dsfm::python {
namespace {

/// Unwinds the solver once Python has raised.
struct Abandoned {};

bool is_main_thread() {
  return py::module_::import("threading")
             .attr("main_thread")()
             .attr("ident")
             .cast<unsigned long>() == PyThread_get_thread_ident();
}

}  // namespace

void Session::run_to_end(const std::function<void()>& work) {
  std::exception_ptr thrown;
  bool is_done = false;
  const auto work_and_tell = [&] {
    try {
      work();
    } catch (const std::exception&) {
      thrown = std::current_exception();
    } catch (const Abandoned&) {  // `raised_` has the cause.
    }
    const std::lock_guard lock(mutex_);
    is_done = true;
    changed_.notify_all();
  };

  is_running_ = true;
  interrupt_ = false;
  try {
    has_own_thread_ = is_main_thread();
    const py::gil_scoped_release released;
    if (has_own_thread_) {
      const std::jthread solver(work_and_tell);
      attend(is_done);
    } else {
      work_and_tell();
    }
  } catch (const std::exception&) {
    thrown = std::current_exception();
  }
  is_running_ = false;
  if (raised_) std::rethrow_exception(std::exchange(raised_, nullptr));
  if (thrown) std::rethrow_exception(thrown);
}

void Session::attend(const bool& is_done) {
  constexpr std::chrono::milliseconds time_between_signal_checks(50);
  const std::function<void()> handle_signals = [] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait_for(lock, time_between_signal_checks,
                      [&] { return is_done || errand_ != nullptr; });
    if (is_done) return;
    const std::function<void()>* const errand = errand_;
    lock.unlock();
    attempt(errand != nullptr ? *errand : handle_signals);
    lock.lock();
    if (errand == nullptr) continue;
    errand_ = nullptr;
    changed_.notify_all();
  }
}

void Session::attempt(const std::function<void()>& errand) {
  if (interrupt_) return;
  const py::gil_scoped_acquire held;
  try {
    errand();
  } catch (const std::exception&) {
    raised_ = std::current_exception();
    interrupt_ = true;
  }
}

void Session::in_python(const std::function<void()>& errand) {
  if (has_own_thread_) {
    std::unique_lock lock(mutex_);
    errand_ = &errand;
    changed_.notify_all();
    changed_.wait(lock, [&] { return errand_ == nullptr; });
  } else {
    attempt(errand);
  }
  if (interrupt_) throw Abandoned();
}

}  // namespace dsfm::python
