// The parts of dsfm._core. It is private to the package, and python/dsfm/_core.pyi lists its names.
// Options come as dictionaries, and results go as dictionaries of arrays.
#pragma once

#include <pybind11/pybind11.h>

namespace dsfm::python {

void bind_arrays(pybind11::module_& core);
void bind_array_files(pybind11::module_& core);
void bind_convex(pybind11::module_& core);
void bind_files(pybind11::module_& core);
void bind_tables(pybind11::module_& core);
void bind_hypergraphs(pybind11::module_& core);
void bind_labels(pybind11::module_& core);
void bind_pictures(pybind11::module_& core);
void bind_problems(pybind11::module_& core);
void bind_set_round(pybind11::module_& core);
void bind_solving(pybind11::module_& core);

}  // namespace dsfm::python
