// Every step at which a thread may have to wait for the GIL.
//
// While Python exits, it ends a daemon thread that asks for the GIL, by unwinding its stack. Our
// destructors would then touch Python's objects without the GIL, or abort the process. So such a
// thread sleeps here instead until the process ends, as it does by itself from Python 3.14 on.
#pragma once

#include <pybind11/pybind11.h>

namespace dsfm::python {

namespace py = pybind11;

[[noreturn]] void sleep_for_ever();

/// `step` only calls Python's C interface, and has nothing to destroy. If this were inlined into a
/// destructor, the process could abort without running the guard.
template <class Step>
PYBIND11_NOINLINE void unless_exiting(const Step& step) {
  struct Guard {
    bool has_returned = false;
    ~Guard() {
      if (!has_returned) sleep_for_ever();
    }
  } guard;
  step();
  guard.has_returned = true;
}

/// Python's pending exception. The library may ask for its message without the GIL.
struct Raised final : py::error_already_set {
  // NOLINTNEXTLINE(bugprone-exception-escape): pybind11's own can throw only if memory runs out.
  [[nodiscard]] const char* what() const noexcept override;
};

/// For a function of Python's C interface that may run Python code, and returns a new reference.
template <class Function, class... Arguments>
py::object object_from(Function* function, Arguments... arguments) {
  PyObject* result = nullptr;
  unless_exiting([&] { result = function(arguments...); });
  if (result == nullptr) throw Raised();
  return py::reinterpret_steal<py::object>(result);
}

/// Use this in place of `callable(arguments...)`.
template <class... Arguments>
py::object call(py::handle callable, const Arguments&... arguments) {
  return object_from(PyObject_CallObject, callable.ptr(), py::make_tuple(arguments...).ptr());
}

[[nodiscard]] py::object imported(const char* module, const char* name);

/// The thread must hold the GIL before, and does again afterwards.
class WithoutGil {
 public:
  WithoutGil();
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil();
};

/// For any thread, whether or not it holds the GIL.
class WithGil {
 public:
  WithGil();
  WithGil(const WithGil&) = delete;
  WithGil& operator=(const WithGil&) = delete;
  ~WithGil();

 private:
  bool was_released_;
  PyGILState_STATE before_ = PyGILState_LOCKED;
};

/// For work that calls no Python, unless it takes the GIL itself.
template <class Work>
auto without_gil(const Work& work) {
  const WithoutGil released;
  return work();
}

}  // namespace dsfm::python
