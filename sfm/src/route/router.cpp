#include "route/router.hpp"

#include <utility>

#include "flow/cut_solver.hpp"
#include "lovasz/oracle_engine.hpp"
#include "presolve/presolve.hpp"
#include "route/partition.hpp"

namespace dsfm {
namespace {

class Router {
 public:
  Router(Model model, std::span<const State> states, const ValueOf& value_of, Run& run)
      : value_of_(value_of),
        run_(run),
        has_black_boxes_(model.has_black_boxes()),
        reduction_(std::move(model), states, run.notes.get()) {
    run.statistics.routing = {.forced = static_cast<int>(states.size()) - remaining()};
    // Only the cut solver can take a model with fixed elements in it, or with terms on none.
    if (!run.takes_by_flow(reduction_.model()) || !CutSolver::folds(reduction_.model(), states))
      reduction_.decide(states);
  }

  Solution solve() {
    const Options& options = run_.options;
    PresolveOutcome presolved;
    if (run_.allows_flow() && options.presolve) {
      run_.statistics.routing.presolved = remaining();
      presolved = presolve(reduction_, run_, [&](double gap) { return report(gap); });
      run_.statistics.routing.presolved -= remaining();
    }
    run_.precision.outside_gap += presolved.gap;
    Solution rest = presolved.stop ? Solution{{}, gap_of_rest(), presolved.stop} : solve_rest();
    return {reduction_.whole_set(rest.set), presolved.gap + rest.gap, rest.stop};
  }

 private:
  [[nodiscard]] int remaining() const { return reduction_.undecided(); }
  [[nodiscard]] double gap_of_rest() const {
    return gap_without_search(reduction_.model(), reduction_.states());
  }

  /// A black box is not evaluated for the sake of a progress line.
  [[nodiscard]] bool report(double gap) const {
    return !run_.options.progress || has_black_boxes_ ||
           run_.report(value_of_(reduction_.whole_set()), gap + gap_of_rest());
  }

  Solution solve_rest() {
    Model& model = reduction_.model();
    if (remaining() == 0) return {};
    if (const auto stop = run_.limits.deadline.reason()) return {{}, gap_of_rest(), stop};
    if (run_.takes_by_flow(model)) {
      run_.statistics.routing.by_flow = remaining();
      return by_flow(std::move(model), reduction_.states());
    }
    auto parts = run_.allows_flow() ? partition(model) : std::nullopt;
    return parts ? solve_parts(*parts) : by_oracle(model, {});
  }

  Solution solve_parts(Partition& parts) {
    run_.statistics.routing.by_flow = parts.for_flow.model.elements();
    const Solution first = by_flow(std::move(parts.for_flow.model), {});
    Membership set(remaining(), 0);
    parts.for_flow.write(first.set, set);
    run_.precision.outside_gap += first.gap;
    const Solution second = by_oracle(parts.for_oracle.model, set);
    parts.for_oracle.write(second.set, set);
    return {std::move(set), first.gap + second.gap, first.stop ? first.stop : second.stop};
  }

  [[nodiscard]] Solution by_flow(Model model, std::span<const State> states) const {
    return CutSolver(std::move(model), states, CutSettings::of(run_.precision)).solve(run_.limits);
  }

  /// `elsewhere` is the set that the other parts have chosen.
  Solution by_oracle(const Model& model, const Membership& elsewhere) {
    run_.statistics.routing.by_oracle = model.elements();
    return solve_by_oracle(model, value_of_(reduction_.whole_set(elsewhere)), run_);
  }

  const ValueOf& value_of_;
  Run& run_;
  bool has_black_boxes_;
  Reduction reduction_;
};

}  // namespace

Solution route(Model model, std::span<const State> states, const ValueOf& value_of, Run& run) {
  return Router(std::move(model), states, value_of, run).solve();
}

std::optional<Solution> solve_as_grid(const Instance& instance, Minimizer side, const Run& run) {
  if (!run.allows_flow() || run.options.black_box) return std::nullopt;
  return CutSolver::solve_grid(instance.given_model(), instance.states(),
                               {side, run.precision.granularity}, run.limits);
}

Solution route(const Instance& instance, Run& run) {
  if (auto solution = solve_as_grid(instance, run.options.minimizer, run)) {
    const int forced = count_fixed(instance.states());
    run.statistics.routing = {.forced = forced,
                              .by_flow = instance.given_model().elements() - forced};
    return std::move(*solution);
  }
  Model model = instance.model();
  run.precision.judge_sums(model, instance.states());
  if (!run.takes_by_flow(model)) run.precision.see_marginal(instance.largest_marginal());
  const auto value_of = [&](const Membership& set) { return instance.value(set); };
  return route(std::move(model), instance.states(), value_of, run);
}

}  // namespace dsfm
