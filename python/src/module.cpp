#include "module.hpp"

#include <exception>
#include <utility>

#include "session.hpp"

PYBIND11_MODULE(_core, core) {
  using namespace dsfm::python;
  core.attr("version") = DSFM_VERSION;
  pybind11::register_local_exception_translator([](std::exception_ptr error) {
    try {
      std::rethrow_exception(std::move(error));
    } catch (...) {
      raise_in_python();
    }
  });
  Session::watch_process();
  bind_arrays(core);
  bind_set_round(core);
  bind_problems(core);
  bind_solving(core);
  bind_labels(core);
  bind_hypergraphs(core);
  bind_convex(core);
  bind_files(core);
  bind_tables(core);
  bind_array_files(core);
  bind_pictures(core);
}
