// dsfm::io's arrays. Their numbers pass as bytes, beside their type.
#include <memory>
#include <string>

#include "dsfm/io/arrays.hpp"
#include "module.hpp"
#include "records.hpp"
#include "session.hpp"

namespace dsfm::python {
namespace {

io::ArrayForm array_form_of(const py::dict& fields) {
  return {.shape = vector_of<std::int64_t>(fields["shape"]),
          .type = static_cast<io::NumberType>(fields["type"].cast<int>()),
          .has_channels = fields["has_channels"].cast<bool>(),
          .geometry = {.spacing = vector_of<double>(fields["spacing"]),
                       .unit = fields["unit"].cast<std::string>(),
                       .to_world = vector_of<double>(fields["to_world"]),
                       .nifti_header = fields["nifti_header"].cast<std::string>(),
                       .axes = fields["axes"].cast<std::string>()},
          .name = fields["name"].cast<std::string>(),
          .step = fields["step"].cast<double>()};
}

std::string_view bytes_in(const Borrowed& borrowed) {
  const List<char> bytes = borrowed.items<char>();
  return {bytes.data(), bytes.size()};
}

io::TypedArray typed_array_of(const py::dict& fields) {
  return {array_form_of(fields), std::string(bytes_in(Borrowed(fields["bytes"], "B", 1)))};
}

/// The NumPy array takes the memory of the numbers.
py::dict array_fields(io::TypedArray array) {
  const io::Geometry& geometry = array.geometry;
  // A short string lies inside its object, where it may not be aligned for numbers.
  array.bytes.reserve(std::max(array.bytes.capacity(), sizeof(std::string)));
  const py::object bytes = array_over(
      {std::make_shared<std::string>(std::move(array.bytes)), [](void* owner) {
         auto& kept = *static_cast<std::string*>(owner);
         return py::buffer_info(reinterpret_cast<std::uint8_t*>(kept.data()), std::ssize(kept));
       }});
  return py::dict("shape"_a = array_of(array.shape), "bytes"_a = bytes,
                  "type"_a = static_cast<int>(array.type), "has_channels"_a = array.has_channels,
                  "spacing"_a = array_of(geometry.spacing), "unit"_a = text_of(geometry.unit),
                  "to_world"_a = array_of(geometry.to_world),
                  "nifti_header"_a = py::bytes(geometry.nifti_header), "axes"_a = geometry.axes,
                  "name"_a = text_of(array.name), "step"_a = array.step);
}

/// With no numbers, it keeps all but a plain alpha.
py::tuple choose_channels(const py::dict& fields, py::handle numbers) {
  Warnings warnings;
  const std::vector<int> chosen = vector_of<int>(numbers);
  io::TypedArray array = chosen.empty()
                             ? io::without_alpha(typed_array_of(fields), warnings.collector())
                             : io::with_channels(typed_array_of(fields), chosen);
  return py::make_tuple(array_fields(std::move(array)), warnings.list());
}

py::tuple lay_over(const py::dict& layer, const py::dict& under, bool labels) {
  Warnings warnings;
  io::TypedArray turned =
      io::laid_over(typed_array_of(layer), array_form_of(under), warnings.collector());
  if (labels) turned = io::as_labels(std::move(turned));
  return py::make_tuple(array_fields(std::move(turned)), warnings.list());
}

}  // namespace

void bind_array_files(py::module_& core) {
  core.def("read_array",
           [](const std::string& path) {
             return array_fields(without_gil([&] { return io::read_typed_array(path); }));
           })
      .def("write_array",
           [](const std::string& path, const py::dict& fields) {
             const io::ArrayForm form = array_form_of(fields);
             const Borrowed numbers(fields["bytes"], "B", 1);
             without_gil([&] { io::write_array(path, form, bytes_in(numbers)); });
           })
      .def("with_channels", choose_channels)
      .def("laid_over", lay_over);
}

}  // namespace dsfm::python
