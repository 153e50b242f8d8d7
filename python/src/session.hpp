// Runs the solver without the GIL, while Python stays able to act.
//
// Python handles signals only on its main thread, and only while that runs Python. So there the
// solver gets a thread of its own, and the main thread waits for it. It wakes to handle signals,
// and to do whatever the solver needs of Python. Callables therefore always run on the calling
// thread.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "arrays.hpp"

namespace dsfm::python {

/// It must be owned by a std::shared_ptr.
class Session : public std::enable_shared_from_this<Session> {
 public:
  /// Call it with the GIL held. If a signal's handler or a callable raises, the interrupt is set,
  /// and that exception is thrown. Work that is slow to stop is left to end by itself, so it must
  /// own all that it uses.
  template <class Work>
  auto run(Work work) {
    const auto result = std::make_shared<std::optional<decltype(work())>>();
    run_to_end([result, own = std::move(work)] { result->emplace(own()); });
    return std::move(**result);
  }

  /// Waits for all the work that has been left so.
  static void join_abandoned();
  /// Call it once. No solver is then running while the process takes its libraries down.
  static void watch_process();

  /// For the work: runs the callback on the calling thread, with the GIL. If Python has raised, it
  /// throws, to end the work.
  void in_python(const std::function<void()>& callback);
  /// The same for a callback that returns True or False.
  bool ask(const std::function<py::object()>& callback) {
    bool answer = false;
    in_python([&] { answer = callback().cast<bool>(); });
    return answer;
  }

  [[nodiscard]] const std::atomic<bool>& interrupt() const { return interrupt_; }
  [[nodiscard]] bool is_running() const { return is_running_; }

 private:
  /// Tells the process whether the work is computing on the calling thread.
  void set_computing(bool is_computing);
  static void stop_daemons();

  void run_to_end(std::function<void()> work);
  void run_work(const std::function<void()>& work);
  /// Returns whether the work has ended.
  bool serve_callbacks();
  void run_callback(const std::function<void()>& callback);

  bool is_running_ = false;
  bool has_own_thread_ = false;
  std::atomic<bool> interrupt_ = false;
  std::exception_ptr raised_;  // By Python.
  std::exception_ptr thrown_;  // By the work.

  std::mutex mutex_;
  std::condition_variable changed_;
  bool is_done_ = false;
  const std::function<void()>* callback_ = nullptr;
};

/// For work that has no options.
template <class Work>
auto interruptibly(Work work) {
  return std::make_shared<Session>()->run(std::move(work));
}

/// Calls `answer` with a round of queries. The round is closed afterwards, since a traceback may
/// keep it alive for longer than the queries.
template <class Round>
void answer_round(py::handle answer, Round round) {
  const py::object held = py::cast(std::move(round));
  const std::unique_ptr<Round, void (*)(Round*)> closer(held.cast<Round*>(),
                                                        [](Round* open) { open->close(); });
  call(answer, held);
}

}  // namespace dsfm::python
