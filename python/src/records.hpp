// The structs that more than one part converts to and from dictionaries.
#pragma once

#include "arrays.hpp"
#include "dsfm/convex/minimize.hpp"
#include "dsfm/hypergraph.hpp"
#include "dsfm/labels.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm::python {

[[nodiscard]] py::dict fields_of(Result result);
[[nodiscard]] py::dict fields_of(LabelResult result);
[[nodiscard]] py::dict fields_of(const convex::Result& result);
[[nodiscard]] py::dict fields_of(const Verdict& verdict);
[[nodiscard]] py::dict fields_of(Certificate certificate);
[[nodiscard]] py::dict fields_of(LabelCertificate certificate);
[[nodiscard]] py::dict fields_of(Hypergraph hypergraph);

template <class Struct>
[[nodiscard]] py::object fields_or_none(std::optional<Struct> value) {
  return value ? py::object(fields_of(std::move(*value))) : py::none();
}

[[nodiscard]] Certificate certificate_of(const py::dict& fields);
[[nodiscard]] LabelCertificate label_certificate_of(const py::dict& fields);
[[nodiscard]] Hypergraph hypergraph_of(const py::dict& fields);
/// From its kind's number and its truncation.
[[nodiscard]] Distance distance_of(const py::tuple& fields);

}  // namespace dsfm::python
