#include "flow/cut_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/tables.hpp"
#include "flow/arc_cut.hpp"
#include "flow/stencil_cut.hpp"

namespace dsfm {

bool CutSolver::folds(const Model& model, std::span<const State> states) {
  // Beyond this, the terms that contraction drops or simplifies save more than its copy costs.
  constexpr double most_fixed_share = 0.125;
  const auto* const tables = model.find<Tables>();
  if (tables != nullptr && tables->has_small_tables()) return false;
  const auto fixed = static_cast<double>(count_fixed(states));
  return fixed == 0 || (tables == nullptr && !model.has(FlowKind::lazy) &&
                        fixed <= most_fixed_share * model.elements());
}

std::optional<Solution> CutSolver::solve_grid(const Model& unmeasured,
                                              std::span<const State> states,
                                              const CutSettings& settings, const Limits& limits) {
  if (count_fixed(states) == 0) states = {};
  std::optional<Grid> grid = find_grid(unmeasured, states);
  if (!grid) return std::nullopt;
  grid->has_magnitudes = false;
  return make_stencil_cut(*grid, unmeasured, states, settings)->solve(limits);
}

Solution CutSolver::solve_stencils(const Model& weights,
                                   std::vector<std::shared_ptr<const Stencil>> stencils,
                                   const CutSettings& settings, const Limits& limits) {
  Grid grid{.stencils = std::move(stencils), .reaches = {}, .has_magnitudes = false};
  grid.list_reaches();
  Solution solution = make_stencil_cut(grid, weights, {}, settings)->solve(limits);
  if (solution.stop) solution.gap = infinity;
  return solution;
}

CutSolver::CutSolver(Model model, std::span<const State> states, const CutSettings& settings)
    : settings_(settings), model_(std::move(model)) {
  if (count_fixed(states) == 0) states = {};
  if (settings.use != CutSettings::Use::flows) {
    if (auto grid = find_grid(model_, states)) grid_ = std::make_unique<Grid>(std::move(*grid));
  }
  if (grid_ || folds(model_, states)) {
    states_.assign(states.begin(), states.end());
  } else {
    contract_model(states);
  }
}

CutSolver::~CutSolver() = default;

void CutSolver::contract_model(std::span<const State> states) {
  const std::vector<State> all_free(states.empty() ? model_.elements() : 0, State::free);
  if (states.empty()) states = all_free;
  // Contracting with no weights leaves only what the fixed elements add to each free one.
  const BigVector<double> weights =
      std::exchange(model_.modular, BigVector<double>(states.size(), 0.0));
  Part part = contract(model_, states);
  contracted_ = {std::move(part.origins), fixed_in(states), part.model.modular};
  model_ = std::move(part.model);
  for (Element v = 0; v < model_.elements(); ++v)
    model_.modular[v] += weights[contracted_->origins[v]];
}

void CutSolver::set_weight(Element element, double base, double addend) {
  if (contracted_) {
    const auto& origins = contracted_->origins;
    const auto found = std::ranges::lower_bound(origins, element);
    if (found == origins.end() || *found != element) return;
    element = static_cast<Element>(found - origins.begin());
    base += contracted_->from_fixed[element];
  }
  if (!states_.empty() && states_[element] != State::free) return;
  const double weight = base + addend;
  const double old_weight = std::exchange(model_.modular[element], weight);
  double& magnitude = model_.magnitudes[element];
  const double old_magnitude =
      std::exchange(magnitude, std::max(magnitude, std::abs(base) + std::abs(addend)));
  if (settings_.granularity > 0) {
    Granularity granularity;
    granularity.see(addend);
    settings_.granularity = std::min(settings_.granularity, granularity.value());
    if (!sums_exactly(magnitude, settings_.granularity)) settings_.granularity = 0;
  }
  if (cut_ && !cut_->follow(element, old_weight, old_magnitude)) cut_.reset();
}

Solution CutSolver::solve(const Limits& limits) {
  if (!cut_) {
    cut_ = grid_ ? make_stencil_cut(*grid_, model_, states_, settings_)
                 : std::make_unique<ArcCut>(model_, states_, settings_);
  }
  Solution solution = cut_->solve(limits);
  if (!contracted_) return solution;
  Membership set = contracted_->fixed_in;
  for (std::size_t v = 0; v < solution.set.size(); ++v)
    set[contracted_->origins[v]] = solution.set[v];
  solution.set = std::move(set);
  return solution;
}

PairFlows CutSolver::pair_flows() const { return static_cast<const ArcCut&>(*cut_).pair_flows(); }

}  // namespace dsfm
