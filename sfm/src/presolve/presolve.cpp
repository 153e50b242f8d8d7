#include "presolve/presolve.hpp"

#include <algorithm>
#include <cmath>

#include "presolve/sandwich.hpp"

namespace dsfm {
namespace {

/// Contraction copies what is left, so a step must decide this share of the elements to pay for it.
constexpr double share_worth_contracting = 0.35;
/// The sandwich is repeated while it decides this share.
constexpr double share_worth_repeating = 0.2;

Marginals whole_marginals(const Model& model, const Marginals& costly) {
  Marginals sums{model.modular, model.modular};
  for (std::size_t v = 0; v < costly.largest.size(); ++v) {
    sums.largest[v] += costly.largest[v];
    sums.smallest[v] += costly.smallest[v];
  }
  for (const auto& family : model.families) {
    if (!is_costly(*family, model)) family->add_marginals(sums);
  }
  return sums;
}

/// The share of the elements whose own weight exceeds the range of the costly terms' marginals.
/// They are what the sandwich's decisions spread from.
double share_of_seeds(const Marginals& whole, const Marginals& costly) {
  std::size_t seeds = 0;
  for (std::size_t v = 0; v < costly.largest.size(); ++v) {
    seeds += std::abs(whole.largest[v] + whole.smallest[v]) > costly.largest[v] - costly.smallest[v]
                 ? 1
                 : 0;
  }
  return static_cast<double>(seeds) / static_cast<double>(whole.largest.size());
}

/// Marginals take two evaluations for each pin of a black box, more than the oracle engine needs in
/// all on an easy problem. They are spent only where they spare that engine a large system.
bool worth_the_evaluations(const Model& model) {
  constexpr std::size_t large_system = 100'000;
  std::size_t hidden = 0;
  std::size_t others = 0;
  for (const auto& family : model.families)
    (family->is_black_box() ? hidden : others) += family->pins();
  return hidden <= others || hidden + others >= large_system;
}

struct Step {
  Decisions decisions;
  bool repeat = false;
};

Step take_step(Model& model, std::span<const State> states, Run& run) {
  if (!worth_the_evaluations(model)) return {};
  const bool has_costly_terms = std::ranges::any_of(
      model.families, [&](const auto& family) { return is_costly(*family, model); });
  const std::optional<Marginals> costly =
      has_costly_terms ? costly_marginals(model, run) : Marginals();
  if (!costly) return {{.states = {}, .stop = run.limits.deadline.reason()}};

  Marginals marginals = whole_marginals(model, *costly);
  // The sandwich takes two flows. That is always worth it if it spares the oracle engine, but if
  // one more flow would solve the model, only where it is likely to decide much.
  const bool promising =
      model.has(FlowKind::none) || share_of_seeds(marginals, *costly) >= share_worth_contracting;
  Decisions decisions =
      decide_locally(model, states, std::move(marginals), run.precision, run.limits.deadline);
  // Contracting a large model takes too long for a run that should have stopped.
  if (const auto stop = run.limits.deadline.reason()) return {{.states = {}, .stop = stop}};
  const auto share = [&] { return static_cast<double>(decisions.count) / model.elements(); };
  if (share() >= share_worth_contracting) return {std::move(decisions), true};
  if (!promising) return {};

  // With no cheap terms, the sandwich would decide the same elements again.
  if (model.has(FlowKind::exact)) decisions = decide_by_sandwich(model, *costly, states, run);
  const bool repeat = share() >= share_worth_repeating;
  return {std::move(decisions), repeat};
}

}  // namespace

PresolveOutcome presolve(Reduction& reduction, Run& run, const std::function<bool(double)>& go_on) {
  PresolveOutcome outcome;
  for (bool repeat = true; repeat && reduction.undecided() > 0;) {
    if ((outcome.stop = run.limits.deadline.reason())) break;
    const Step step = take_step(reduction.model(), reduction.states(), run);
    outcome.stop = step.decisions.stop;
    if (step.decisions.count == 0) break;
    reduction.decide(step.decisions.states);
    outcome.gap += step.decisions.gap;
    if (!go_on(outcome.gap)) outcome.stop = Status::interrupted;
    repeat = step.repeat && !outcome.stop;
  }
  return outcome;
}

}  // namespace dsfm
