// The structs that more than one part converts to and from Python's objects.
#pragma once

#include "arrays.hpp"
#include "dsfm/convex/minimize.hpp"
#include "dsfm/hypergraph.hpp"
#include "dsfm/io/basics.hpp"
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

/// Collects those of dsfm::io, which needs no GIL.
class Warnings {
 public:
  [[nodiscard]] io::Warn collector() {
    return [this](const io::Warning& warning) { all_.push_back(warning); };
  }

  /// A message and an option for each.
  [[nodiscard]] py::list list() const {
    py::list pairs;
    for (const io::Warning& warning : all_)
      pairs.append(py::make_tuple(text_of(warning.message), warning.option));
    return pairs;
  }

 private:
  std::vector<io::Warning> all_;
};

}  // namespace dsfm::python
