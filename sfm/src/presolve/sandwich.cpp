#include "presolve/sandwich.hpp"

#include <algorithm>
#include <cmath>

#include "families/pairs.hpp"
#include "flow/cut_solver.hpp"
#include "model/black_box.hpp"

namespace dsfm {

bool is_costly(const Family& family, const Model& model) {
  if (flow_kind(family) != FlowKind::exact) return true;
  // Beside a grid, other terms would take the search off its stencils. They are worth that only if
  // they help to spare a slower engine. Hard constraints have no finite marginals.
  const auto has_stencils = [](const auto& held) { return !held->stencils().empty(); };
  return family.stencils().empty() && std::ranges::any_of(model.families, has_stencils) &&
         !model.has(FlowKind::none) && model.find<Implications>() == nullptr;
}

std::optional<Marginals> costly_marginals(Model& model, Run& run) {
  if (!run.affords_marginals(model)) return std::nullopt;

  Marginals sums{BigVector<double>(model.elements(), 0.0),
                 BigVector<double>(model.elements(), 0.0)};
  for (const auto& family : model.families) {
    if (const BlackBox* const boxes = family->black_box()) {
      const auto largest =
          boxes->ask_marginals(sums, model.magnitudes, BlackBox::Patience::until_deadline);
      if (!largest) return std::nullopt;
      run.precision.see_marginal(*largest);
    } else if (is_costly(*family, model)) {
      family->add_marginals(sums);
    }
  }
  return sums;
}

Decisions decide_by_sandwich(const Model& model, const Marginals& costly,
                             std::span<const State> states, const Run& run) {
  Model cheap = model;
  std::erase_if(cheap.families, [&](const auto& family) { return is_costly(*family, model); });
  for (Element v = 0; v < model.elements(); ++v) {
    cheap.modular[v] += costly.smallest[v];
    cheap.magnitudes[v] += std::abs(costly.smallest[v]) + std::abs(costly.largest[v]);
  }
  CutSolver cuts(std::move(cheap), states,
                 CutSettings::of(run.precision, CutSettings::Use::many_solves));
  const Solution outer = cuts.solve(run.limits);
  if (outer.stop) return {.states = {}, .stop = outer.stop};

  // The outside stays out when its weights rise, so they are left as they are.
  for (Element v = 0; v < model.elements(); ++v) {
    if (outer.set[v] != 0) cuts.set_weight(v, model.modular[v], costly.largest[v]);
  }
  const Solution inner = cuts.solve(run.limits);
  if (inner.stop) return {.states = {}, .stop = inner.stop};

  Decisions decisions{std::vector<State>(model.elements())};
  for (Element v = 0; v < model.elements(); ++v) {
    decisions.states[v] = outer.set[v] == 0   ? State::out
                          : inner.set[v] != 0 ? State::in
                                              : State::free;
    decisions.count += decisions.states[v] != State::free ? 1 : 0;
  }
  decisions.gap = decisions.count > 0 ? outer.gap + inner.gap : 0;
  return decisions;
}

}  // namespace dsfm
