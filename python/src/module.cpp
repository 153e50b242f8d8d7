#include "module.hpp"

#include <exception>
#include <stdexcept>
#include <utility>

#include "records.hpp"
#include "session.hpp"

namespace dsfm::python {
namespace {

template <class... Details>
void raise_as(const char* name, const std::exception& error, const Details&... details) {
  try {
    std::rethrow_if_nested(error);
  } catch (py::error_already_set& own) {
    return own.restore();
  } catch (...) {  // The message already tells of it.
  }
  const py::object type = imported("dsfm.errors", name);
  PyErr_SetObject(type.ptr(), call(type, text_of(error.what()), details...).ptr());
}

/// Raises the exception as one of dsfm.errors. A callable's own exception is
/// raised as itself. Any other is thrown again.
void raise_in_python(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const NotSubmodular& error) {
    raise_as("NotSubmodular", error, error.term());
  } catch (const TermError& error) {
    raise_as("TermError", error, error.term());
  } catch (const Infeasible& error) {
    raise_as("Infeasible", error);
  } catch (const convex::InfeasibleProgram& error) {
    raise_as("Infeasible", error);
  } catch (const convex::OracleError& error) {
    raise_as("OracleError", error, error.term(),
             error.so_far() != nullptr ? py::object(fields_of(*error.so_far())) : py::none());
  } catch (const JournalError& error) {
    raise_as("JournalError", error);
  } catch (const io::FileError& error) {
    raise_as("FileError", error, error.option());
  } catch (const std::logic_error& error) {
    raise_as("Error", error);
  } catch (const std::overflow_error& error) {
    raise_as("Error", error);
  }
}

}  // namespace
}  // namespace dsfm::python

PYBIND11_MODULE(_core, core) {
  using namespace dsfm::python;
  core.attr("version") = DSFM_VERSION;
  pybind11::register_local_exception_translator(raise_in_python);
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
