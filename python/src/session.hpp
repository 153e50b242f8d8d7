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
#include <mutex>
#include <optional>

#include "arrays.hpp"

namespace dsfm::python {

class Session {
 public:
  /// Call it with the GIL held. If a signal's handler or a callable raises, the interrupt is set,
  /// and that exception is thrown once the work has ended.
  template <class Work>
  auto run(const Work& work) {
    std::optional<decltype(work())> result;
    run_to_end([&] { result.emplace(work()); });
    return std::move(*result);
  }

  /// For the work: runs the errand on the calling thread, with the GIL. If Python has raised, it
  /// throws, to end the work.
  void in_python(const std::function<void()>& errand);

  [[nodiscard]] const std::atomic<bool>& interrupt() const { return interrupt_; }
  [[nodiscard]] bool is_running() const { return is_running_; }

 private:
  void run_to_end(const std::function<void()>& work);
  void attend(const bool& is_done);
  void attempt(const std::function<void()>& errand);

  bool is_running_ = false;
  bool has_own_thread_ = false;
  std::atomic<bool> interrupt_ = false;
  std::exception_ptr raised_;

  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void()>* errand_ = nullptr;
};

/// Calls `answer` with a round of queries. The round is closed afterwards, since a traceback may
/// keep it alive for longer than the queries.
template <class Round>
void answer_round(py::handle answer, Round round) {
  const py::object held = py::cast(std::move(round));
  const std::unique_ptr<Round, void (*)(Round*)> closer(held.cast<Round*>(),
                                                        [](Round* open) { open->close(); });
  answer(held);
}

/// For work that calls no Python, unless it takes the GIL itself.
template <class Work>
auto without_gil(const Work& work) {
  const py::gil_scoped_release released;
  return work();
}

}  // namespace dsfm::python
