#include "module.hpp"

#include <exception>

PYBIND11_MODULE(_core, core) {
  using namespace dsfm::python;
  core.attr("version") = DSFM_VERSION;
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the type.
  pybind11::register_local_exception_translator([](std::exception_ptr error) {
    try {
      std::rethrow_exception(error);
    } catch (...) {
      raise_in_python();
    }
  });
  bind_arrays(core);
  bind_set_round(core);
  bind_problems(core);
  bind_solving(core);
  bind_labels(core);
  bind_hypergraphs(core);
  bind_convex(core);
  bind_files(core);
  bind_pictures(core);
}
