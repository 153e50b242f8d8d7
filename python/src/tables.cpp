// The library's rules for names, which the package applies to Python's own objects. Each function
// returns its warnings last.
#include "dsfm/io/tables.hpp"

#include "module.hpp"
#include "records.hpp"

namespace dsfm::python {
namespace {

/// From a name and whether it holds numbers, for each.
std::vector<io::Attribute> attributes_of(const py::list& pairs) {
  std::vector<io::Attribute> attributes;
  for (const auto& [name, is_number] : pairs.cast<std::vector<std::pair<std::string, bool>>>())
    attributes.push_back({name, is_number});
  return attributes;
}

}  // namespace

void bind_tables(py::module_& core) {
  core.def("find_weights",
           [](const py::list& attributes) {
             Warnings warnings;
             const auto [attribute, absent] =
                 io::find_weights(attributes_of(attributes), true, {warnings.collector()});
             return py::make_tuple(attribute, absent, warnings.list());
           })
      .def("find_layout",
           [](const py::list& columns) {
             Warnings warnings;
             const io::TableLayout found =
                 io::find_layout(attributes_of(columns), {warnings.collector()});
             return py::make_tuple(to_string(found.format), found.first, found.second,
                                   found.member_columns, found.weight, warnings.list());
           })
      .def("find_node_column",
           [](const py::list& columns) { return io::find_node_column(attributes_of(columns)); })
      .def("check_spellings", [](const py::list& spelled) {
        io::Names names;
        for (const py::handle name : spelled) names.add(name.cast<std::string>());
        Warnings warnings;
        io::check_spellings(names, {warnings.collector()});
        return warnings.list();
      });
}

}  // namespace dsfm::python
