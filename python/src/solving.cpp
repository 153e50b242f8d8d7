// Solving a problem on sets: once, many times, or for every trade-off.
#include <stdexcept>

#include "dsfm/path.hpp"
#include "dsfm/solver.hpp"
#include "module.hpp"
#include "records.hpp"
#include "set_round.hpp"
#include "shared.hpp"

namespace dsfm::python {
namespace {

/// Runs ask(problem, options) in a session.
template <class Ask>
auto solve_with(const Shared<Problem>& problem, const py::dict& settings, Ask ask) {
  return run_with(settings, [problem, own = std::move(ask)](const Options& options) {
    return own(problem.get(), options);
  });
}

py::dict find_path(const Shared<Problem>& problem, py::handle weights, bool first_only,
                   const py::dict& settings) {
  const auto own_weights = vector_of<double>(weights);
  Path path = solve_with(
      problem, settings, [first_only, own_weights](const Problem& own, const Options& options) {
        return (first_only ? least_ratio : parametric_path)(own, own_weights, options);
      });
  std::vector<double> steps;
  for (const Path::Step& step : path.steps)
    steps.insert(steps.end(),
                 {step.breakpoint, static_cast<double>(step.size), step.value, step.weight});
  return py::dict("status"_a = to_string(path.status), "order"_a = array_of(std::move(path.order)),
                  "steps"_a = array_of(std::move(steps)), "evaluations"_a = path.evaluations);
}

/// A proof needs only the step's set, and the breakpoints at which it begins and ends.
py::dict certify_set(const Shared<Problem>& problem, py::handle weights, py::handle set,
                     List<double> breakpoints, bool is_optimal, const py::dict& settings) {
  const auto own_weights = vector_of<double>(weights);
  Path path{is_optimal ? Status::optimal : Status::stalled, vector_of<int>(set), {}};
  for (const double breakpoint : breakpoints) path.steps.push_back({breakpoint, path.order.size()});
  return fields_of(solve_with(problem, settings,
                              [own_weights, path](const Problem& own, const Options& options) {
                                return certify_step(own, own_weights, path, 0, options);
                              }));
}

py::dict fields_of_point(Point point) {
  return py::dict("status"_a = to_string(point.status), "x"_a = array_of(std::move(point.x)),
                  "value"_a = point.value, "lower_bound"_a = point.lower_bound);
}

/// A solver that lasts from one call of Python's to the next, with its session.
template <class Held>
class Persistent {
 protected:
  template <class Make>
  Persistent(const py::dict& settings, Make make)
      : session_(std::make_shared<SetRun>(settings)),
        held_(session_->run(
            [own = std::move(make), &options = session_->options] { return own(options); })) {}

  Held& idle() {
    if (session_->interrupt()) Session::join_abandoned();
    if (session_->is_running())
      throw std::invalid_argument("the solver is in the middle of a solve");
    if (held_.use_count() > 1) throw std::invalid_argument("the solver has not yet stopped");
    return *held_;
  }

  template <class Work>
  auto run(Work work) {
    idle();
    return session_->run([held = held_, own = std::move(work)] { return own(*held); });
  }

 private:
  std::shared_ptr<SetRun> session_;
  std::shared_ptr<Held> held_;
};

class PersistentProximal : Persistent<Proximal> {
 public:
  PersistentProximal(const Shared<Problem>& problem, py::handle weights, const py::dict& settings)
      : Persistent(settings, [problem, own = vector_of<double>(weights)](const Options& options) {
          return std::make_shared<Proximal>(problem.get(), own, options);
        }) {}

  py::dict solve(py::handle point, double step) {
    return fields_of_point(run(
        [own = vector_of<double>(point), step](Proximal& held) { return held.solve(own, step); }));
  }
};

class PersistentSolver : Persistent<Solver> {
 public:
  PersistentSolver(const Shared<Problem>& problem, const py::dict& settings)
      : Persistent(settings, [problem](const Options& options) {
          return std::make_shared<Solver>(problem.get(), options);
        }) {}

  void change_weights(List<int> elements, List<double> weights, bool replace) {
    if (elements.size() != weights.size())
      throw std::invalid_argument("each element needs one weight");
    Solver& solver = idle();
    for (std::size_t i = 0; i < elements.size(); ++i)
      replace ? solver.set_modular(elements[i], weights[i])
              : solver.add_modular(elements[i], weights[i]);
  }

  void set_time_limit(double seconds) { idle().set_time_limit(seconds); }
  Shared<Problem> problem() { return Shared(idle().problem()); }

  py::dict solve() {
    return fields_of(run([](Solver& held) { return held.solve(); }));
  }
};

}  // namespace

void bind_solving(py::module_& core) {
  core.def("minimize",
           [](const Shared<Problem>& problem, const py::dict& settings) {
             return fields_of(
                 solve_with(problem, settings, [](const Problem& own, const Options& options) {
                   return minimize(own, options);
                 }));
           })
      .def("find_path", find_path)
      .def("certify_set", certify_set)
      .def("minimum_norm_base",
           [](const Shared<Problem>& problem, const py::dict& settings) {
             return fields_of_point(solve_with(problem, settings, minimum_norm_base));
           })
      .def("proximal", [](const Shared<Problem>& problem, py::handle point, py::handle weights,
                          double step, const py::dict& settings) {
        return fields_of_point(solve_with(
            problem, settings,
            [own_point = vector_of<double>(point), own_weights = vector_of<double>(weights), step](
                const Problem& own, const Options& options) {
              return proximal(own, own_point, own_weights, step, options);
            }));
      });

  py::class_<PersistentProximal>(core, "Proximal")
      .def(py::init<const Shared<Problem>&, py::handle, const py::dict&>())
      .def("solve", &PersistentProximal::solve);

  py::class_<PersistentSolver>(core, "Solver")
      .def(py::init<const Shared<Problem>&, const py::dict&>())
      .def("change_weights", &PersistentSolver::change_weights)
      .def("set_time_limit", &PersistentSolver::set_time_limit)
      .def("problem", &PersistentSolver::problem)
      .def("solve", &PersistentSolver::solve);
}

}  // namespace dsfm::python
