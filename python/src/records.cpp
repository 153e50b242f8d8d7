#include "records.hpp"

namespace dsfm::python {

py::dict fields_of(Result result) {
  const Routing& routing = result.routing;
  return py::dict("status"_a = to_string(result.status),
                  "members"_a = array_of(std::move(result.set)), "value"_a = result.value,
                  "lower_bound"_a = result.lower_bound, "evaluations"_a = result.evaluations,
                  "routing"_a = py::make_tuple(routing.forced, routing.presolved, routing.by_flow,
                                               routing.by_oracle, routing.by_descent),
                  "certificate"_a = fields_or_none(std::move(result.certificate)),
                  "calls"_a = array_of(std::move(result.calls)),
                  "from_journal"_a = result.from_journal);
}

py::dict fields_of(LabelResult result) {
  return py::dict(
      "status"_a = to_string(result.status), "labels"_a = array_of(std::move(result.labelling)),
      "value"_a = result.value, "lower_bound"_a = result.lower_bound, "moves"_a = result.moves,
      "bounded_moves"_a = result.bounded_moves, "evaluations"_a = result.evaluations,
      "passes"_a = result.passes, "certificate"_a = fields_or_none(std::move(result.certificate)));
}

py::dict fields_of(const convex::Result& result) {
  return py::dict("status"_a = to_string(result.status), "point"_a = copy_as<double>(result.point),
                  "value"_a = result.value, "lower_bound"_a = result.lower_bound,
                  "calls"_a = array_of(result.calls), "rounds"_a = result.rounds,
                  "equation_multipliers"_a = copy_as<double>(result.equation_multipliers),
                  "inequality_multipliers"_a = copy_as<double>(result.inequality_multipliers),
                  "from_journal"_a = result.from_journal);
}

py::dict fields_of(const Verdict& verdict) {
  return py::dict("accepted"_a = verdict.accepted, "fault"_a = text_of(verdict.fault),
                  "value"_a = verdict.value, "lower_bound"_a = verdict.lower_bound,
                  "assumes_submodularity"_a = verdict.assumes_submodularity,
                  "upper_bound"_a = verdict.upper_bound);
}

py::dict fields_of(Certificate certificate) {
  py::list orderings;
  for (Certificate::Ordering& ordering : certificate.orderings)
    orderings.append(
        py::make_tuple(ordering.vector, ordering.weight, array_of(std::move(ordering.positions))));
  return py::dict("set"_a = array_of(std::move(certificate.set)), "value"_a = certificate.value,
                  "lower_bound"_a = certificate.lower_bound,
                  "fingerprint"_a = certificate.fingerprint,
                  "starts"_a = array_of(std::move(certificate.starts)),
                  "entries"_a = array_of(std::move(certificate.entries)), "orderings"_a = orderings,
                  "multiplier"_a = certificate.multiplier);
}

Certificate certificate_of(const py::dict& fields) {
  Certificate certificate{.set = vector_of<int>(fields["set"]),
                          .value = fields["value"].cast<double>(),
                          .lower_bound = fields["lower_bound"].cast<double>(),
                          .fingerprint = fields["fingerprint"].cast<std::uint64_t>(),
                          .starts = vector_of<std::size_t>(fields["starts"]),
                          .entries = vector_of<double>(fields["entries"]),
                          .orderings = {},
                          .multiplier = fields["multiplier"].cast<std::optional<double>>()};
  check_starts(certificate.starts, certificate.entries.size());
  for (const py::handle item : fields["orderings"]) {
    const auto ordering = item.cast<py::tuple>();
    certificate.orderings.push_back(
        {ordering[0].cast<std::size_t>(), ordering[1].cast<double>(), vector_of<int>(ordering[2])});
  }
  return certificate;
}

py::dict fields_of(LabelCertificate certificate) {
  return py::dict("labelling"_a = array_of(std::move(certificate.labelling)),
                  "value"_a = certificate.value, "lower_bound"_a = certificate.lower_bound,
                  "messages"_a = array_of(std::move(certificate.messages)),
                  "unit"_a = certificate.unit);
}

LabelCertificate label_certificate_of(const py::dict& fields) {
  return {vector_of<int>(fields["labelling"]), fields["value"].cast<double>(),
          fields["lower_bound"].cast<double>(), vector_of<float>(fields["messages"]),
          fields["unit"].cast<double>()};
}

py::dict fields_of(Hypergraph hypergraph) {
  std::vector<std::uint8_t> roles;
  for (const PinRole role : hypergraph.roles) roles.push_back(static_cast<std::uint8_t>(role));
  return py::dict("starts"_a = array_of(std::move(hypergraph.starts)),
                  "pins"_a = array_of(std::move(hypergraph.pins)),
                  "weights"_a = array_of(std::move(hypergraph.weights)),
                  "roles"_a = roles.empty() ? py::none() : array_of(roles));
}

Hypergraph hypergraph_of(const py::dict& fields) {
  Hypergraph hypergraph{.nodes = fields["nodes"].cast<int>(),
                        .starts = vector_of<std::size_t>(fields["starts"]),
                        .pins = vector_of<int>(fields["pins"]),
                        .weights = vector_of<double>(fields["weights"])};
  for (const std::uint8_t role : vector_of<std::uint8_t>(fields["roles"]))
    hypergraph.roles.push_back(static_cast<PinRole>(role));
  return hypergraph;
}

Distance distance_of(const py::tuple& fields) {
  return {static_cast<Distance::Kind>(fields[0].cast<int>()), fields[1].cast<double>()};
}

}  // namespace dsfm::python
