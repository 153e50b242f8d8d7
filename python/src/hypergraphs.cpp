#include <string>

#include "dsfm/cuts.hpp"
#include "dsfm/ratios.hpp"
#include "module.hpp"
#include "records.hpp"
#include "set_round.hpp"

namespace dsfm::python {
namespace {

py::dict find_global_cut(const py::dict& fields, const py::dict& settings) {
  GlobalCut cut = run_with(settings, [hypergraph = hypergraph_of(fields)](const Options& options) {
    return global_cut(hypergraph, options);
  });
  return py::dict("status"_a = to_string(cut.status), "members"_a = array_of(std::move(cut.set)),
                  "value"_a = cut.value, "lower_bound"_a = cut.lower_bound);
}

py::dict find_densest(const py::dict& fields, const py::dict& settings) {
  DensestSet found =
      run_with(settings, [hypergraph = hypergraph_of(fields)](const Options& options) {
        return densest(hypergraph, options);
      });
  return py::dict("status"_a = to_string(found.status),
                  "members"_a = array_of(std::move(found.set)), "edge_weight"_a = found.edge_weight,
                  "density"_a = found.density, "upper_bound"_a = found.upper_bound,
                  "evaluations"_a = found.evaluations,
                  "certificate"_a = fields_or_none(std::move(found.certificate)));
}

ClusterQuery query_of(const py::tuple& fields) {
  return {vector_of<int>(fields[0]), fields[1].cast<int>(), fields[2].cast<double>(),
          fields[3].cast<bool>()};
}

py::dict find_cluster(const LocalClustering& clustering, const py::tuple& fields,
                      const py::dict& settings) {
  Cluster found =
      run_with(settings, [clustering, query = query_of(fields)](const Options& options) {
        return clustering.find(query, options);
      });
  return py::dict(
      "status"_a = to_string(found.status), "members"_a = array_of(std::move(found.set)),
      "ratio"_a = found.ratio, "conductance"_a = found.conductance,
      "reference_conductance"_a = found.reference_conductance, "locality"_a = found.locality,
      "edges_touched"_a = found.edges_touched, "evaluations"_a = found.evaluations,
      "certificate"_a = fields_or_none(std::move(found.certificate)));
}

}  // namespace

void bind_hypergraphs(py::module_& core) {
  core.def("cut_edges",
           [](const py::dict& fields, List<int> set) {
             return copy_as<std::int64_t>(cut_edges(hypergraph_of(fields), set));
           })
      .def("global_cut", find_global_cut)
      .def("densest", find_densest)
      .def("verify_densest", [](const py::dict& fields, const py::dict& proof) {
        const Hypergraph hypergraph = hypergraph_of(fields);
        const Certificate certificate = certificate_of(proof);
        return fields_of(without_gil([&] { return verify_densest(hypergraph, certificate); }));
      });

  py::class_<LocalClustering>(core, "LocalClustering")
      .def(py::init([](const py::dict& fields, const std::string& penalty) {
        return interruptibly([hypergraph = hypergraph_of(fields), own = parse_penalty(penalty)] {
          return LocalClustering(hypergraph, own);
        });
      }))
      .def("find", find_cluster)
      .def("verify",
           [](const LocalClustering& clustering, const py::tuple& fields, const py::dict& proof) {
             const ClusterQuery query = query_of(fields);
             const Certificate certificate = certificate_of(proof);
             return fields_of(without_gil([&] { return clustering.verify(query, certificate); }));
           });
}

}  // namespace dsfm::python
