// Stating a problem on sets, and the questions about it that need no solver.
#include <algorithm>
#include <functional>
#include <stdexcept>
#include <string>

#include "dsfm/dsfm.hpp"
#include "module.hpp"
#include "problem_state.hpp"
#include "records.hpp"
#include "session.hpp"
#include "shared.hpp"

namespace dsfm::python {
namespace {

using SharedProblem = Shared<Problem>;

/// These two serve the functions that bypass the executor, such as `verify`. The Python object that
/// holds the problem keeps the callable alive. It gets the leading arguments, and then the set.
SetFunction set_function_of(py::handle function, auto... leading) {
  return [function, leading...](const Subset& set) {
    std::vector<std::int64_t> members(set.begin(), set.end());
    std::ranges::sort(members);
    const WithGil held;
    const py::object value = call(function, leading..., array_of(std::move(members)));
    return object_from(PyNumber_Float, value.ptr()).cast<double>();
  };
}

ChainFunction chain_function_of(py::handle chain) {
  if (chain.is_none()) return {};
  return [chain](std::span<const int> order, std::span<double> values) {
    const WithGil held;
    const auto given = vector_of<double>(call(chain, copy_as<std::int64_t>(order)));
    if (given.size() != values.size())
      throw std::invalid_argument("it must return one more value than it has positions");
    std::ranges::copy(given, values.begin());
  };
}

TermId add_two_way_edges(SharedProblem& problem, List<int> ends, List<double> forward,
                         List<double> backward) {
  if (ends.size() != 2 * forward.size() || forward.size() != backward.size())
    throw std::invalid_argument("each edge needs two ends and two weights");
  std::vector<TwoWayEdge> edges;
  for (std::size_t i = 0; i < forward.size(); ++i)
    edges.push_back({ends[2 * i], ends[2 * i + 1], forward[i], backward[i]});
  return add_two_way_cut(problem.change(), edges);
}

/// A term for each row, or none if one is bad. The function gets a row's number and a set.
void add_terms(SharedProblem& problem, List<int> supports, std::size_t rows, py::handle function,
               double granularity, double error) {
  SharedProblem grown = problem;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t width = supports.size() / rows;
    grown.change().add_term(std::span(supports.data() + row * width, width),
                            set_function_of(function, row),
                            {.granularity = granularity, .error = error});
  }
  problem = std::move(grown);
}

void bind_constraints(py::class_<SharedProblem>& type) {
  type.def("force",
           [](SharedProblem& problem, List<int> elements, bool is_in) {
             Problem& own = problem.change();
             for (const Element v : elements) is_in ? own.include(v) : own.exclude(v);
           })
      .def("require", [](SharedProblem& problem, List<int> pairs) {
        Problem& own = problem.change();
        for (std::size_t i = 0; i + 1 < pairs.size(); i += 2) own.require(pairs[i], pairs[i + 1]);
      });
}

void bind_terms(py::class_<SharedProblem>& type) {
  using Ints = List<int>;
  using Reals = List<double>;
  type.def("add_constant", changing(&Problem::add_constant))
      .def("add_modular", changing(py::overload_cast<Ints, Reals>(&Problem::add_modular)))
      .def("add_all_modular", changing(py::overload_cast<Reals>(&Problem::add_modular)))
      .def("add_directed_hyperedge", changing(&Problem::add_directed_hyperedge))
      .def("add_cardinality", changing(&Problem::add_cardinality))
      .def(
          "add_coverage",
          changing(py::overload_cast<Ints, List<std::size_t>, Ints, Reals>(&Problem::add_coverage)))
      .def("add_table", changing(&Problem::add_table))
      .def("add_logdet", changing(&Problem::add_logdet))
      .def("add_two_way_cut", add_two_way_edges)
      .def("add_terms", add_terms)
      .def("add_cut",
           [](SharedProblem& problem, Ints ends, Reals weights, bool directed) {
             return problem.change().add_cut(
                 edges_of(ends, weights), directed ? Direction::directed : Direction::undirected);
           })
      .def("add_hyperedge",
           [](SharedProblem& problem, Ints pins, double weight, const std::string& penalty) {
             return problem.change().add_hyperedge(pins, weight, parse_penalty(penalty));
           })
      .def("add_hyperedges",
           [](SharedProblem& problem, const py::dict& fields, const std::string& penalty) {
             const Hypergraph hypergraph = hypergraph_of(fields);
             return add_hyperedges(problem.change(), hypergraph, parse_penalty(penalty));
           })
      .def("add_concave",
           [](SharedProblem& problem, Ints elements, Reals weights, int kind, double scale,
              double cap) {
             return problem.change().add_concave(elements, weights,
                                                 {static_cast<Concave::Kind>(kind), scale, cap});
           })
      .def("add_stencil_cut",
           [](SharedProblem& problem, Ints shape, Ints offset, Reals weights, double scale) {
             return add_stencil_cut(problem.change(), shape, offset, weights, scale);
           })
      .def("add_regions",
           [](SharedProblem& problem, Ints labels, double weight, const std::string& penalty) {
             return add_regions(problem.change(), labels, weight, parse_penalty(penalty));
           })
      .def("add_patches",
           [](SharedProblem& problem, int height, int width, int rows, int columns, Reals table) {
             return add_patches(problem.change(), {height, width}, {rows, columns}, table);
           })
      .def("add_term", [](SharedProblem& problem, Ints elements, py::handle function,
                          py::handle chain, double granularity, double error) {
        return problem.change().add_term(
            elements, set_function_of(function),
            {.chain = chain_function_of(chain), .granularity = granularity, .error = error});
      });
}

/// Runs ask(problem, arguments...) without the GIL, on copies that nothing can change.
template <class Ask, class... Arguments>
auto on_copies(const Ask& ask, const SharedProblem& problem, const Arguments&... arguments) {
  return without_gil([&, kept = problem] { return std::invoke(ask, kept.get(), arguments...); });
}

py::tuple flows_in(const SharedProblem& problem, const py::dict& proof) {
  std::vector<int> ends;
  std::vector<double> amounts;
  for (const Edge& flow : on_copies(flows_of, problem, certificate_of(proof))) {
    ends.insert(ends.end(), {flow.from, flow.to});
    amounts.push_back(flow.weight);
  }
  return py::make_tuple(array_of(std::move(ends)), array_of(std::move(amounts)));
}

void bind_questions(py::class_<SharedProblem>& type) {
  type.def("value",
           [](const SharedProblem& problem, py::handle set) {
             return on_copies(&Problem::value, problem, vector_of<int>(set));
           })
      .def("lovasz_extension",
           [](const SharedProblem& problem, py::handle x) {
             return on_copies(lovasz_extension, problem, vector_of<double>(x));
           })
      .def("greedy_vertex",
           [](const SharedProblem& problem, py::handle x) {
             return array_of(on_copies(greedy_vertex, problem, vector_of<double>(x)));
           })
      .def("best_level_set",
           [](const SharedProblem& problem, py::handle x) {
             LevelSet best = on_copies(best_level_set, problem, vector_of<double>(x));
             return py::dict("members"_a = array_of(std::move(best.set)), "value"_a = best.value);
           })
      .def("verify",
           [](const SharedProblem& problem, const py::dict& proof) {
             const auto check = py::overload_cast<const Problem&, const Certificate&>(verify);
             return fields_of(on_copies(check, problem, certificate_of(proof)));
           })
      .def("verify_step",
           [](const SharedProblem& problem, py::handle weights, const py::dict& proof) {
             return fields_of(on_copies(verify_step, problem, vector_of<double>(weights),
                                        certificate_of(proof)));
           })
      .def("flows_of", flows_in);
}

py::object counterexample_to(int support_size, py::handle function, std::int64_t evaluations,
                             std::uint64_t seed) {
  auto found = find_counterexample(support_size, set_function_of(function), {evaluations, seed});
  if (!found) return py::none();
  return py::dict("smaller"_a = array_of(found->smaller), "larger"_a = array_of(found->larger),
                  "added"_a = found->added, "gain_on_smaller"_a = found->gain_on_smaller,
                  "gain_on_larger"_a = found->gain_on_larger);
}

}  // namespace

void bind_problems(py::module_& core) {
  py::class_<SharedProblem> type(core, "Problem");
  type.def(py::init([](int elements) { return SharedProblem(Problem(elements)); }))
      .def("copy", [](const SharedProblem& problem) { return problem; })
      .def("elements", reading(&Problem::elements))
      .def("terms", reading(&Problem::terms))
      .def("state", [](const SharedProblem& problem) {
        ProblemState state = state_of(problem.get());
        return py::make_tuple(array_of(std::move(state.integers)),
                              array_of(std::move(state.reals)));
      });
  core.def("problem_of_state", [](List<int> integers, List<double> reals) {
    return SharedProblem(problem_of(integers, reals));
  });
  bind_constraints(type);
  bind_terms(type);
  bind_questions(type);
  core.def("find_counterexample", counterexample_to);
}

}  // namespace dsfm::python
