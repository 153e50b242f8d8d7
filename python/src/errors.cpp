#include <exception>
#include <stdexcept>

#include "dsfm/io/basics.hpp"
#include "module.hpp"
#include "records.hpp"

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

}  // namespace

void raise_in_python() {
  try {
    throw;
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

}  // namespace dsfm::python
