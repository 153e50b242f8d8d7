#include "route/router.hpp"

#include <utility>

#include "descent/costs.hpp"
#include "descent/descent.hpp"
#include "flow/cut_solver.hpp"
#include "lovasz/oracle_engine.hpp"
#include "presolve/presolve.hpp"
#include "route/partition.hpp"

namespace dsfm {
namespace {

class Router {
 public:
  /// `is_first` is false for what descent has left, unless that should go to descent again.
  Router(Model model, std::span<const State> states, const ValueOf& value_of, bool is_first,
         Run& run)
      : value_of_(value_of),
        run_(run),
        is_first_(is_first),
        has_black_boxes_(model.has_black_boxes()),
        reduction_(std::move(model), states, is_first ? run.notes.get() : nullptr) {
    routing_.forced = static_cast<int>(states.size()) - remaining();
    // Only the cut solver can take a model with fixed elements in it, or with terms on none.
    if (!run.takes_by_flow(reduction_.model()) || !CutSolver::folds(reduction_.model(), states) ||
        run.options.engine == Engine::descent)
      reduction_.decide(states);
  }

  [[nodiscard]] const Routing& routing() const { return routing_; }

  Solution solve() {
    PresolveOutcome presolved;
    if (should_presolve()) {
      routing_.presolved = remaining();
      presolved = presolve(reduction_, run_, [&](double gap) { return report(gap); });
      routing_.presolved -= remaining();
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

  [[nodiscard]] bool descends(const Model& model) const {
    return is_first_ && descent_pays(model, run_);
  }

  [[nodiscard]] bool should_presolve() const {
    // The notes hold the stages of one presolve only.
    if (!run_.allows_flow() || !run_.options.presolve || (!is_first_ && run_.notes)) return false;
    const Model& model = reduction_.model();
    return !has_black_boxes_ || !descends(model) || presolve_pays_before_descent(model);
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
    auto parts = run_.allows_flow() && model.has(FlowKind::none) ? partition(model) : std::nullopt;
    if (!parts)
      return solve_part(std::move(model), reduction_.states(),
                        [](const Membership& own) { return own; });

    Membership set(remaining(), 0);
    const auto solve_next = [&](Part& part) {
      const auto in_whole = [&](const Membership& own) {
        Membership whole = set;
        part.write(own, whole);
        return whole;
      };
      const std::vector all_free(part.origins.size(), State::free);
      Solution own = solve_part(std::move(part.model), all_free, in_whole);
      part.write(own.set, set);
      run_.precision.outside_gap += own.gap;
      return own;
    };
    const double waiting = gap_without_search(parts->for_oracle.model);
    const double others_waiting = std::exchange(run_.waiting_gap, run_.waiting_gap + waiting);
    const Solution first = solve_next(parts->for_flow);
    run_.waiting_gap = others_waiting;
    const Solution second =
        was_cut_short(first) ? Solution{{}, waiting, first.stop} : solve_next(parts->for_oracle);
    return {std::move(set), first.gap + second.gap, second.stop ? second.stop : first.stop};
  }

  /// `in_whole` joins a set of the part with what the other parts have chosen.
  Solution solve_part(Model model, std::span<const State> states,
                      const std::function<Membership(const Membership&)>& in_whole) {
    const int size = model.elements() - count_fixed(states);
    const ValueOf value_of = [&](const Membership& own) {
      return value_of_(reduction_.whole_set(in_whole(own)));
    };
    if (size == model.elements() && descends(model)) {
      routing_.by_descent += size;
      return by_descent(model, value_of);
    }
    if (!run_.takes_by_flow(model)) {
      routing_.by_oracle += size;
      return solve_by_oracle(model, value_of(Membership(size, 0)), run_);
    }
    routing_.by_flow += size;
    return CutSolver(std::move(model), states, CutSettings::of(run_.precision)).solve(run_.limits);
  }

  [[nodiscard]] Solution by_descent(const Model& model, const ValueOf& value_of) const {
    Descended descended = descend(model, value_of(Membership(model.elements(), 0)), run_);
    if (descended.states.empty()) return std::move(descended.solution);
    std::optional<SideSolve> aside;
    if (count_fixed(descended.states) > 0) aside.emplace(run_);
    run_.precision.outside_gap += descended.gap_of_states;
    Solution rest = Router(model, descended.states, value_of, descended.starts_again, run_).solve();
    rest.gap += descended.gap_of_states;
    if (rest.gap <= descended.solution.gap || !rest.stop) return rest;
    descended.solution.stop = rest.stop;
    return std::move(descended.solution);
  }

  const ValueOf& value_of_;
  Run& run_;
  bool is_first_;
  bool has_black_boxes_;
  Routing routing_;
  Reduction reduction_;
};

}  // namespace

Solution route(Model model, std::span<const State> states, const ValueOf& value_of, Run& run) {
  Router router(std::move(model), states, value_of, true, run);
  Solution solution = router.solve();
  run.statistics.routing = router.routing();
  return solution;
}

std::optional<Solution> solve_as_grid(const Instance& instance, Minimizer side, const Run& run) {
  if (!run.may_cut_grids()) return std::nullopt;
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
