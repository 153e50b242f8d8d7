#include "arrays.hpp"

#include <algorithm>
#include <stdexcept>

#include "module.hpp"

namespace dsfm::python {

Borrowed::Borrowed(py::handle array, std::string_view letters, std::size_t item_size)
    : view_(new Py_buffer{}, [](Py_buffer* view) {
        PyBuffer_Release(view);
        delete view;
      }) {
  if (PyObject_GetBuffer(array.ptr(), view_.get(), PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) != 0)
    throw py::error_already_set();
  const std::string_view format = view_->format;
  if (format.size() != 1 || letters.find(format) == std::string_view::npos ||
      static_cast<std::size_t>(view_->itemsize) != item_size)
    throw py::type_error("an array has the wrong type of number");
}

std::vector<Edge> edges_of(List<int> ends, List<double> weights) {
  if (ends.size() != 2 * weights.size())
    throw std::invalid_argument("each edge needs two ends and one weight");
  std::vector<Edge> edges;
  edges.reserve(weights.size());
  for (std::size_t i = 0; i < weights.size(); ++i)
    edges.push_back({ends[2 * i], ends[2 * i + 1], weights[i]});
  return edges;
}

void check_starts(List<std::size_t> starts, std::size_t items) {
  if (starts.empty() || starts.front() != 0 || starts.back() != items ||
      !std::is_sorted(starts.begin(), starts.end()))
    throw std::invalid_argument("the starts must rise from 0 to the number of items");
}

py::object array_over(Memory memory) {
  // Never released, since Python may have ended when static objects are destroyed.
  static const py::handle as_array = imported("numpy", "asarray").release();
  return call(as_array, py::cast(std::move(memory)));
}

py::str text_of(std::string_view bytes) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

void bind_arrays(py::module_& core) {
  py::class_<Memory>(core, "Memory", py::buffer_protocol()).def_buffer([](Memory& memory) {
    return memory.describe(memory.owner.get());
  });
  static_cast<void>(array_of(std::vector<int>()));  // Imports NumPy while there is one thread.
}

}  // namespace dsfm::python
