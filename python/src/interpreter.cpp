#include "interpreter.hpp"

#include <cassert>
#include <chrono>
#include <thread>
#include <utility>

namespace dsfm::python {
namespace {

/// Set while this thread has given up the GIL. Python cannot be asked for it once it has exited.
thread_local PyThreadState* released_state = nullptr;

void release_gil() {
  assert(released_state == nullptr);
  released_state = PyEval_SaveThread();
}

void regain_gil() {
  assert(released_state != nullptr);
  unless_exiting([] { PyEval_RestoreThread(std::exchange(released_state, nullptr)); });
}

}  // namespace

void sleep_for_ever() {
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

// NOLINTNEXTLINE(bugprone-exception-escape)
const char* Raised::what() const noexcept {
  const WithGil held;
  return error_already_set::what();
}

py::object imported(const char* module, const char* name) {
  return object_from(PyImport_ImportModule, module).attr(name);
}

WithoutGil::WithoutGil() { release_gil(); }

WithoutGil::~WithoutGil() { regain_gil(); }

WithGil::WithGil() : was_released_(released_state != nullptr) {
  was_released_ ? regain_gil() : unless_exiting([this] { before_ = PyGILState_Ensure(); });
}

WithGil::~WithGil() { was_released_ ? release_gil() : PyGILState_Release(before_); }

}  // namespace dsfm::python
