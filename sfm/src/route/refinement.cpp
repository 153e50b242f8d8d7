#include "route/refinement.hpp"

#include <algorithm>
#include <cmath>

#include "families/pairs.hpp"
#include "flow/flow_engine.hpp"
#include "prepare/propagation.hpp"
#include "route/router.hpp"

namespace dsfm {
namespace {

/// With s the smallest marginals of all but the pairs, F(T) − F(∅) >= Σ min(s_v, 0) for any set.
struct Slack {
  BigVector<double> smallest;
  /// How far the solution lies above that bound. No better set can pay more for any one thing.
  double amount;
};

Slack slack_of(const Model& model, std::span<const State> states, const Membership& set) {
  Model rest = model;
  rest.remove<Edges>();
  rest.remove<Arcs>();
  rest.remove<Implications>();
  Slack slack{rest.marginals().smallest, 0};
  const Membership empty(set.size(), 0);
  double magnitude = 0;
  for (const auto& family : model.families) {
    const double at_set = family->total(set);
    slack.amount += at_set - family->total(empty);
    magnitude += std::abs(at_set);
  }
  for (Element v = 0; v < model.elements(); ++v) {
    const double of_terms = slack.smallest[v] - model.modular[v];
    const double paid = states[v] != State::free ? 0
                        : set[v] != 0            ? slack.smallest[v]
                                                 : -slack.smallest[v];
    slack.amount += std::max(paid, 0.0) - set[v] * of_terms;
    magnitude += std::abs(of_terms) + (rest.families.empty() ? 0 : model.magnitudes[v]);
  }
  slack.amount = std::max(slack.amount, 0.0) + tie_share * magnitude;
  return slack;
}

template <class Kind>
bool harden_pairs(Model& model, double limit) {
  const Kind* const old = model.find<Kind>();
  if (old == nullptr ||
      std::ranges::none_of(old->pairs(), [&](const Pair& pair) { return pair.weight > limit; })) {
    return false;
  }
  const std::vector<Pair> pairs(old->pairs().begin(), old->pairs().end());
  model.remove<Kind>();
  for (const auto& [ends, weight] : pairs) {
    if (weight <= limit) {
      model.family<Kind>().add(ends[0], ends[1], weight);
      continue;
    }
    model.family<Implications>().add(ends[0], ends[1]);
    if (std::is_same_v<Kind, Edges>) model.family<Implications>().add(ends[1], ends[0]);
  }
  return true;
}

/// Returns whether anything changed.
bool harden(Model& model, std::vector<State>& states, const Slack& slack) {
  const double limit = 2 * slack.amount;
  bool changed = harden_pairs<Edges>(model, limit);
  changed = harden_pairs<Arcs>(model, limit) || changed;
  for (Element v = 0; v < model.elements(); ++v) {
    if (states[v] != State::free || std::abs(slack.smallest[v]) <= limit) continue;
    states[v] = slack.smallest[v] < 0 ? State::in : State::out;
    changed = true;
  }
  propagate(model, states);
  return changed;
}

void challenge(Solution& solution, const Model& model, std::span<const State> states,
               const Run& run) {
  Part part = contract(model, states);
  Membership own(part.origins.size());
  for (std::size_t v = 0; v < own.size(); ++v) own[v] = solution.set[part.origins[v]];
  FlowSettings settings = FlowSettings::of(run);
  settings.challenged = &own;
  const Solution rival = FlowEngine(part.model, settings).solve(run);
  if (rival.stop) return;
  const double advantage = std::max(0.0, part.model.value(own) - part.model.value(rival.set));
  solution.gap = std::min(solution.gap, advantage + rival.gap);
}

}  // namespace

bool needs_refinement(const Solution& solution, double value, const Run& run) {
  constexpr double negligible_share = 0x1p-30;
  const double gap = run.rounded(solution.gap);
  if (gap == 0 || solution.stop || run.routing.by_oracle > 0) return false;
  const bool whole_numbers = run.granularity >= 1 && std::abs(value) < 0x1p53 * run.granularity;
  return whole_numbers || gap > run.allowed_gap(value) ||
         (value != 0 && gap > negligible_share * std::abs(value));
}

Solution refine(Solution solution, const ProblemData& problem, const Instance& instance, Run& run) {
  std::vector<State> states = instance.states();
  Model model = instance.model();
  if (model.has_flow_form(FlowForm::none)) return solution;
  const auto unfinished = [&] {
    return needs_refinement(solution, instance.value(solution.set), run);
  };

  const Routing routing = run.routing;
  while (unfinished()) {
    const Slack slack = slack_of(model, states, solution.set);
    solution.gap = std::min(solution.gap, slack.amount);
    if (!unfinished() || !harden(model, states, slack)) break;
    model.magnitudes = problem.model.magnitudes;
    model.measure_magnitudes();
    run.judge_sums(model, states);
    Solution again = route(model, states, instance, run);
    if (again.stop) {
      solution.stop = again.stop;
    } else {
      solution = std::move(again);
    }
  }
  run.routing = routing;
  if (unfinished()) challenge(solution, model, states, run);
  return solution;
}

}  // namespace dsfm
