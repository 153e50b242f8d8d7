// Arrays in both directions. They pass by Python's buffer protocol, so one build works with every
// version of NumPy. The package's Python code gives each array the type and order that is needed.
#pragma once

#include <pybind11/stl.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "dsfm/problem.hpp"
#include "interpreter.hpp"

namespace dsfm::python {

using namespace py::literals;

/// The letter for T in a buffer's format, or one of the letters if several may mean it.
template <class T>
constexpr std::string_view letters_of = std::is_floating_point_v<T> ? "df"
                                        : std::is_signed_v<T>       ? "bhilq"
                                                                    : "?BHILQ";

/// Keeps a contiguous array's memory where it is. It must be destroyed with the GIL held.
class Borrowed {
 public:
  /// Throws py::type_error for any other array.
  Borrowed(py::handle array, std::string_view letters, std::size_t item_size);

  template <class T>
  [[nodiscard]] List<T> items() const {
    return std::span(static_cast<const T*>(view_->buf), view_->len / sizeof(T));
  }

 private:
  std::shared_ptr<Py_buffer> view_;
};

/// None gives an empty vector.
template <class T>
[[nodiscard]] std::vector<T> vector_of(py::handle array) {
  if (array.is_none()) return {};
  const Borrowed borrowed(array, letters_of<T>, sizeof(T));
  return {borrowed.items<T>().begin(), borrowed.items<T>().end()};
}

/// From two ends and a weight for each edge.
[[nodiscard]] std::vector<Edge> edges_of(List<int> ends, List<double> weights);

/// Throws std::invalid_argument unless the starts rise from 0 to the number of items.
void check_starts(List<std::size_t> starts, std::size_t items);

/// What a NumPy array that was made here is a view of.
struct Memory {
  std::shared_ptr<void> owner;
  py::buffer_info (*describe)(void* owner);
};

[[nodiscard]] py::object array_over(Memory memory);

/// A NumPy array that takes the vector's memory.
template <class T>
[[nodiscard]] py::object array_of(std::vector<T> items) {
  items.reserve(1);  // A buffer needs an address.
  return array_over({std::make_shared<std::vector<T>>(std::move(items)), [](void* owner) {
                       auto& kept = *static_cast<std::vector<T>*>(owner);
                       return py::buffer_info(kept.data(), std::ssize(kept));
                     }});
}

template <class T, class Range>
[[nodiscard]] py::object copy_as(const Range& items) {
  return array_of(std::vector<T>(items.begin(), items.end()));
}

/// Bytes that are not UTF-8 are replaced.
[[nodiscard]] py::str text_of(std::string_view bytes);

}  // namespace dsfm::python

/// A List parameter borrows its array for the call.
template <class T>
struct pybind11::detail::type_caster<dsfm::List<T>> {
  PYBIND11_TYPE_CASTER(dsfm::List<T>, const_name("numpy.ndarray"));

  bool load(handle source, bool /*convert*/) {
    value = borrowed_.emplace(source, dsfm::python::letters_of<T>, sizeof(T)).template items<T>();
    return true;
  }

 private:
  std::optional<dsfm::python::Borrowed> borrowed_;
};
