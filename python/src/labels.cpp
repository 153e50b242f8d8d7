#include "dsfm/labels.hpp"

#include "module.hpp"
#include "records.hpp"
#include "set_round.hpp"
#include "shared.hpp"

namespace dsfm::python {
namespace {

using SharedLabels = Shared<LabelProblem>;

py::dict minimize_labels(const SharedLabels& problem, int method, py::handle start, double effort,
                         const py::dict& settings) {
  const LabelOptions given{static_cast<LabelMethod>(method), vector_of<int>(start), {}, effort};
  LabelResult result = run_with(settings, [problem, given](const Options& solver) {
    LabelOptions options = given;
    options.solver = solver;
    return minimize(problem.get(), options);
  });
  return fields_of(std::move(result));
}

py::dict find_roof_dual(const SharedLabels& problem, const py::dict& settings) {
  RoofDual dual = run_with(
      settings, [problem](const Options& options) { return roof_dual(problem.get(), options); });
  return py::dict("status"_a = to_string(dual.status), "lower_bound"_a = dual.lower_bound,
                  "labelling"_a = array_of(std::move(dual.labelling)));
}

}  // namespace

void bind_labels(py::module_& core) {
  py::class_<SharedLabels>(core, "LabelProblem")
      .def("copy", [](const SharedLabels& problem) { return problem; })
      .def("variables", reading(&LabelProblem::variables))
      .def("terms", reading(&LabelProblem::terms))
      .def("value", [](const SharedLabels& problem,
                       List<int> labelling) { return problem.get().value(labelling); })
      .def("fix",
           [](SharedLabels& problem, List<int> pairs) {
             LabelProblem& own = problem.change();
             for (std::size_t i = 0; i + 1 < pairs.size(); i += 2) own.fix(pairs[i], pairs[i + 1]);
           })
      .def("add_costs", changing(&LabelProblem::add_costs))
      .def("costs", [](const SharedLabels& problem) { return array_of(problem.get().costs()); })
      .def("add_table", changing(&LabelProblem::add_table))
      .def("add_region", changing(&LabelProblem::add_region))
      .def("add_targets",
           [](SharedLabels& problem, List<double> targets, List<double> weights,
              const py::tuple& distance) {
             return problem.change().add_targets(targets, weights, distance_of(distance));
           })
      .def("add_pairs",
           [](SharedLabels& problem, List<int> ends, List<double> weights,
              const py::tuple& distance) {
             return problem.change().add_pairs(edges_of(ends, weights), distance_of(distance));
           })
      .def("add_pair_tables",
           [](SharedLabels& problem, List<int> ends, List<double> weights, List<double> table) {
             return problem.change().add_pair_tables(edges_of(ends, weights), table);
           })
      .def("minimize", minimize_labels)
      .def("roof_dual", find_roof_dual)
      .def("verify", [](const SharedLabels& problem, const py::dict& fields) {
        const LabelCertificate certificate = label_certificate_of(fields);
        return fields_of(
            without_gil([&, kept = problem] { return verify(kept.get(), certificate); }));
      });
  core.def("uniform_labels",
           [](int variables, int labels) { return SharedLabels(LabelProblem(variables, labels)); })
      .def("own_labels",
           [](py::handle labels) { return SharedLabels(LabelProblem(vector_of<int>(labels))); });
}

}  // namespace dsfm::python
