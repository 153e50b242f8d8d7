#include "session.hpp"

#include <chrono>
#include <thread>
#include <utility>
#include <vector>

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

/// Used only with the GIL held, and never destroyed, since a thread must be joined before that.
std::vector<std::thread>& abandoned_threads() {
  static auto& all = *new std::vector<std::thread>;
  return all;
}

}  // namespace

void Session::join_abandoned() {
  std::vector<std::thread> all = std::exchange(abandoned_threads(), {});
  const py::gil_scoped_release released;
  for (std::thread& thread : all) thread.join();
}

void Session::perform(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception&) {
    thrown_ = std::current_exception();
  } catch (const Abandoned&) {  // `raised_` has the cause.
  }
  const std::lock_guard lock(mutex_);
  is_done_ = true;
  changed_.notify_all();
}

void Session::run_to_end(std::function<void()> work) {
  has_own_thread_ = is_main_thread();
  interrupt_ = is_done_ = false;
  thrown_ = nullptr;
  const auto own = std::make_shared<const std::function<void()>>(std::move(work));
  std::thread solver;
  if (has_own_thread_)
    solver = std::thread([self = shared_from_this(), own] { self->perform(*own); });
  is_running_ = true;
  without_gil([&] {
    if (!has_own_thread_) return perform(*own);
    if (attend()) solver.join();
  });
  is_running_ = false;
  if (solver.joinable()) abandoned_threads().push_back(std::move(solver));
  if (raised_) std::rethrow_exception(std::exchange(raised_, nullptr));
  if (thrown_) std::rethrow_exception(thrown_);
}

bool Session::attend() {
  constexpr std::chrono::milliseconds time_between_signal_checks(50);
  constexpr std::chrono::milliseconds time_to_stop(250);
  const std::function<void()> handle_signals = [] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  std::unique_lock lock(mutex_);
  while (!interrupt_) {
    changed_.wait_for(lock, time_between_signal_checks,
                      [&] { return is_done_ || errand_ != nullptr; });
    if (is_done_) return true;
    const std::function<void()>* const errand = errand_;
    lock.unlock();
    attempt(errand != nullptr ? *errand : handle_signals);
    lock.lock();
    if (errand != nullptr || interrupt_) errand_ = nullptr;
    changed_.notify_all();
  }
  return changed_.wait_for(lock, time_to_stop, [&] { return is_done_; });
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
    if (!interrupt_) errand_ = &errand;
    changed_.notify_all();
    changed_.wait(lock, [&] { return errand_ == nullptr; });
  } else {
    attempt(errand);
  }
  if (interrupt_) throw Abandoned();
}

}  // namespace dsfm::python
