// dsfm::io. A reader runs without the GIL, and returns its warnings beside what it read.
#include <string>

#include "dsfm/io/graphs.hpp"
#include "dsfm/io/models.hpp"
#include "dsfm/io/problems.hpp"
#include "module.hpp"
#include "records.hpp"
#include "session.hpp"
#include "shared.hpp"

namespace dsfm::python {
namespace {

/// A range, or a list of strings.
py::object spelling_of(const io::Names& names) {
  if (const auto first = names.first_number())
    return call(imported("builtins", "range"), *first, std::int64_t{*first} + names.size());
  py::list all;
  for (int i = 0; i < names.size(); ++i) all.append(text_of(names[i]));
  return all;
}

io::Names names_of(const py::list& spelled) {
  io::Names names;
  for (const py::handle name : spelled) names.add(name.cast<std::string>());
  if (static_cast<std::size_t>(names.size()) != spelled.size())
    throw std::invalid_argument("two names are spelled alike");
  return names;
}

io::GraphFormat format_named(const std::string& name) {
  std::string known;
  for (int number = 0; number <= static_cast<int>(io::GraphFormat::dimacs); ++number) {
    const auto format = static_cast<io::GraphFormat>(number);
    if (to_string(format) == name) return format;
    known += (known.empty() ? "" : ", ") + std::string(to_string(format));
  }
  throw std::invalid_argument("format must be one of " + known);
}

io::GraphOptions graph_options_of(const py::dict& settings, Warnings& warnings) {
  return {.format = format_named(settings["format"].cast<std::string>()),
          .warn = warnings.collector(),
          .weighted = settings["weighted"].cast<bool>(),
          .columns = settings["columns"].cast<std::vector<std::string>>(),
          .directed = settings["directed"].cast<std::optional<bool>>(),
          .weight = settings["weight"].cast<std::optional<double>>(),
          .simple = settings["simple"].cast<bool>(),
          .encoding = settings["encoding"].cast<std::string>()};
}

py::tuple read_graph_file(const std::string& path, bool as_sets, const py::dict& settings) {
  Warnings warnings;
  const io::GraphOptions options = graph_options_of(settings, warnings);
  io::NamedHypergraph named = without_gil([&]() -> io::NamedHypergraph {
    if (!as_sets) return io::read_hypergraph(path, options);
    io::NamedLists sets = io::read_sets(path, options);
    const std::vector weights(sets.lists.size(), 1.0);
    return {
        {sets.names.size(), std::move(sets.lists.starts), std::move(sets.lists.members), weights},
        std::move(sets.names),
        std::move(sets.list_names)};
  });
  return py::make_tuple(fields_of(std::move(named.hypergraph)), spelling_of(named.node_names),
                        spelling_of(named.edge_names), warnings.list());
}

py::list write_graph_file(const std::string& path, const py::dict& fields, const py::list& nodes,
                          const py::list& edges, const std::string& format) {
  Warnings warnings;
  const io::NamedHypergraph named{hypergraph_of(fields), names_of(nodes), names_of(edges)};
  without_gil([&] {
    io::write_hypergraph(path, named, {format_named(format), warnings.collector()});
  });
  return warnings.list();
}

py::tuple read_problem_file(const std::string& path) {
  Warnings warnings;
  io::NamedProblem named =
      without_gil([&] { return io::read_problem(path, {warnings.collector()}); });
  return py::make_tuple(Shared(std::move(named.problem)), spelling_of(named.names),
                        warnings.list());
}

/// The model's arrays, its observations as pairs, and the warnings. `evidence` may be empty.
py::tuple read_model_files(const std::string& path, bool logarithms, const std::string& evidence) {
  Warnings warnings;
  io::GraphicalModel model = without_gil([&] {
    return io::read_model(path, {logarithms, warnings.collector()});
  });
  std::vector<int> observed;
  if (!evidence.empty()) {
    for (const io::Observation& seen : io::read_evidence(evidence, model))
      observed.insert(observed.end(), {seen.variable, seen.label});
  }
  std::vector<std::size_t> table_starts{0};
  std::vector<double> energies;
  for (const std::vector<double>& table : model.energies) {
    energies.insert(energies.end(), table.begin(), table.end());
    table_starts.push_back(energies.size());
  }
  return py::make_tuple(
      py::make_tuple(array_of(std::move(model.labels)), array_of(std::move(model.scopes.starts)),
                     array_of(std::move(model.scopes.members)), array_of(std::move(table_starts)),
                     array_of(std::move(energies))),
      array_of(std::move(observed)), warnings.list());
}

Shared<LabelProblem> problem_of_model(py::handle labels, py::handle starts, py::handle members,
                                      List<std::size_t> table_starts, List<double> energies) {
  io::GraphicalModel model{
      vector_of<int>(labels), {vector_of<std::size_t>(starts), vector_of<int>(members)}, {}};
  check_starts(model.scopes.starts, model.scopes.members.size());
  check_starts(table_starts, energies.size());
  for (std::size_t i = 0; i + 1 < table_starts.size(); ++i)
    model.energies.emplace_back(energies.data() + table_starts[i],
                                energies.data() + table_starts[i + 1]);
  return Shared(io::to_label_problem(model));
}

}  // namespace

void bind_files(py::module_& core) {
  core.def("read_graph", read_graph_file)
      .def("write_graph", write_graph_file)
      .def("read_problem", read_problem_file)
      .def("write_problem",
           [](const std::string& path, const Shared<Problem>& problem) {
             without_gil([&, kept = problem] { io::write_problem(path, kept.get()); });
           })
      .def("read_model", read_model_files)
      .def("problem_of_model", problem_of_model)
      .def("read_certificate",
           [](const std::string& path, bool of_labels) {
             return of_labels ? fields_of(io::read_label_certificate(path))
                              : fields_of(io::read_certificate(path));
           })
      .def("write_certificate",
           [](const std::string& path, const py::dict& fields, bool of_labels) {
             of_labels ? io::write_certificate(path, label_certificate_of(fields))
                       : io::write_certificate(path, certificate_of(fields));
           });
}

}  // namespace dsfm::python
