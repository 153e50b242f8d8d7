#include "session.hpp"

#include <pthread.h>

#include <chrono>
#include <set>
#include <thread>
#include <utility>
#include <vector>

namespace dsfm::python {
namespace {

/// Unwinds the solver once Python has raised.
struct Abandoned {};

bool is_main_thread() {
  const py::object main = call(imported("threading", "main_thread"));
  return object_from(PyObject_GetAttrString, main.ptr(), "ident").cast<unsigned long>() ==
         PyThread_get_thread_ident();
}

/// The work that goes on beside the main thread.
struct Background {
  /// Used only with the GIL held.
  std::vector<std::thread> abandoned;

  std::mutex mutex;
  std::condition_variable changed;
  std::set<Session*> computing;
  bool has_python_ended = false;
};

/// Never destroyed, since threads may outlast static objects.
Background*& background() {
  static auto* own = new Background;
  return own;
}

}  // namespace

void Session::watch_process() {
  call(imported("atexit", "register"), py::cpp_function(join_abandoned));
  // Daemon threads are left alone until after that, since other exit handlers may wait for them.
  Py_AtExit(stop_daemons);
  // A forked child has none of its parent's threads.
  pthread_atfork(nullptr, nullptr, [] { background() = new Background; });
}

void Session::join_abandoned() {
  std::vector<std::thread> all = std::exchange(background()->abandoned, {});
  const WithoutGil released;
  for (std::thread& thread : all) thread.join();
}

void Session::stop_daemons() {
  Background& all = *background();
  std::unique_lock lock(all.mutex);
  all.has_python_ended = true;
  for (Session* const session : all.computing) session->interrupt_ = true;
  all.changed.wait(lock, [&] { return all.computing.empty(); });
}

void Session::set_computing(bool is_computing) {
  Background& all = *background();
  std::unique_lock lock(all.mutex);
  if (!is_computing) {
    all.computing.erase(this);
    all.changed.notify_all();
  } else if (all.has_python_ended) {
    lock.unlock();
    sleep_for_ever();
  } else {
    all.computing.insert(this);
  }
}

void Session::run_work(const std::function<void()>& work) {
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
    solver = std::thread([self = shared_from_this(), own] { self->run_work(*own); });
  is_running_ = true;
  without_gil([&] {
    if (!has_own_thread_) {
      set_computing(true);
      run_work(*own);
      set_computing(false);
    } else if (serve_callbacks()) {
      solver.join();
    }
  });
  is_running_ = false;
  if (solver.joinable()) background()->abandoned.push_back(std::move(solver));
  if (raised_) std::rethrow_exception(std::exchange(raised_, nullptr));
  if (thrown_) std::rethrow_exception(thrown_);
}

bool Session::serve_callbacks() {
  // Together they answer Ctrl-C well within the second that the manual promises.
  constexpr std::chrono::milliseconds time_between_signal_checks(50);
  constexpr std::chrono::milliseconds time_to_stop(250);
  const std::function<void()> handle_signals = [] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  std::unique_lock lock(mutex_);
  while (!interrupt_) {
    changed_.wait_for(lock, time_between_signal_checks,
                      [&] { return is_done_ || callback_ != nullptr; });
    if (is_done_) return true;
    const std::function<void()>* const callback = callback_;
    lock.unlock();
    run_callback(callback != nullptr ? *callback : handle_signals);
    lock.lock();
    if (callback != nullptr || interrupt_) callback_ = nullptr;
    changed_.notify_all();
  }
  return changed_.wait_for(lock, time_to_stop, [&] { return is_done_; });
}

void Session::run_callback(const std::function<void()>& callback) {
  if (interrupt_) return;
  const WithGil held;
  try {
    callback();
  } catch (const std::exception&) {
    raised_ = std::current_exception();
    interrupt_ = true;
  }
}

void Session::in_python(const std::function<void()>& callback) {
  if (has_own_thread_) {
    std::unique_lock lock(mutex_);
    if (!interrupt_) callback_ = &callback;
    changed_.notify_all();
    changed_.wait(lock, [&] { return callback_ == nullptr; });
  } else {
    set_computing(false);
    run_callback(callback);
    set_computing(true);
  }
  if (interrupt_) throw Abandoned();
}

}  // namespace dsfm::python
