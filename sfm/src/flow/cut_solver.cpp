#include "flow/cut_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/pairs.hpp"
#include "families/tables.hpp"
#include "flow/blocks.hpp"

namespace dsfm {

bool CutSolver::folds(const Model& model, std::span<const State> states) {
  // Beyond this, the terms that contraction drops or simplifies save more than its copy costs.
  constexpr double most_fixed_share = 0.125;
  const auto* const tables = model.find<Tables>();
  if (tables != nullptr && tables->has_small_tables()) return false;
  const auto fixed =
      static_cast<double>(std::ssize(states) - std::ranges::count(states, State::free));
  return fixed == 0 || (tables == nullptr && !model.has(FlowKind::lazy) &&
                        fixed <= most_fixed_share * model.elements());
}

CutSolver::CutSolver(Model model, std::span<const State> states, const CutSettings& settings)
    : settings_(settings),
      model_(folds(model, states) ? std::move(model) : contracted(std::move(model), states)),
      chords_(model_) {
  if (!contracted_ && std::ranges::count(states, State::free) < std::ssize(states))
    states_.assign(states.begin(), states.end());
}

Model CutSolver::contracted(Model model, std::span<const State> states) {
  const std::vector<State> all_free(states.empty() ? model.elements() : 0, State::free);
  if (states.empty()) states = all_free;
  // Contracting with no weights leaves only what the fixed elements add to each free one.
  const BigVector<double> weights =
      std::exchange(model.modular, BigVector<double>(states.size(), 0.0));
  Part part = contract(model, states);
  contracted_ = {std::move(part.origins), fixed_in(states), part.model.modular};
  for (Element v = 0; v < part.model.elements(); ++v)
    part.model.modular[v] += weights[contracted_->origins[v]];
  return std::move(part.model);
}

Capacity CutSolver::bias(Element element) const {
  if (scaling_.exact || !settings_.biased || !is_free(element)) return 0;
  // Half a quantum for each number rounded, and the repair of each table.
  constexpr Capacity per_arc = 2;
  constexpr Capacity per_table = 64;
  const Exchanges& tables = network_.tables;
  Capacity quanta = 2 + per_arc * (network_.first_arcs[element + 1] - network_.first_arcs[element] +
                                   builder_->folded_arcs(element));
  if (!tables.empty())
    quanta += per_table * (tables.first_incidence(element + 1) - tables.first_incidence(element));
  return model_.magnitudes[element] > 0 ? quanta + scaling_(tie_share * model_.magnitudes[element])
                                        : 0;
}

void CutSolver::build(const Limits& limits, const Flows& last) {
  network_ = {};
  NetworkBuilder& builder = builder_.emplace(model_, states_);
  for (const auto& family : model_.families) family->flow_form()->add_to(builder.gadgets());
  chords_.add_to(builder.gadgets());
  const double last_quantum = scaling_.quantum;
  scaling_ = builder.choose_scaling(settings_.granularity, settings_.growth);
  const bool warm = !last.empty() && scaling_.quantum == last_quantum;
  network_ =
      builder.build(scaling_, warm ? chords_.carry_over(last, scaling_) : Flows(), limits.deadline);

  total_bias_ = 0;
  for (Element v = 0; v < model_.elements() && !scaling_.exact; ++v) {
    const Capacity amount = bias(v);
    network_.nodes[v].excess += settings_.side == Minimizer::smallest ? -amount : amount;
    total_bias_ += static_cast<double>(amount);
  }
  if (settings_.use == CutSettings::Use::one_solve && !model_.has(FlowKind::lazy))
    model_.magnitudes = BigVector<double>();

  network_.labels.resize(network_.size());
  flow_within_blocks(network_, limits.workers, limits.deadline);
  flow_.emplace(network_, 0, network_.size());
}

void CutSolver::set_weight(Element element, double base, double addend) {
  if (contracted_) {
    const auto& origins = contracted_->origins;
    const auto found = std::ranges::lower_bound(origins, element);
    if (found == origins.end() || *found != element) return;
    element = static_cast<Element>(found - origins.begin());
    base += contracted_->from_fixed[element];
  }
  if (!is_free(element)) return;
  const double weight = base + addend;
  const double old_weight = std::exchange(model_.modular[element], weight);
  const Capacity old_bias = flow_ ? bias(element) : 0;
  double& magnitude = model_.magnitudes[element];
  magnitude = std::max(magnitude, std::abs(base) + std::abs(addend));
  if (settings_.granularity > 0) {
    Granularity granularity;
    granularity.see(addend);
    settings_.granularity = std::min(settings_.granularity, granularity.value());
    if (!sums_exactly(magnitude, settings_.granularity)) settings_.granularity = 0;
  }
  if (!flow_) return;
  if (std::abs(weight) > scaling_.headroom ||
      (scaling_.exact && !scaling_.divides(settings_.granularity))) {
    return flow_.reset();
  }
  const Capacity more_bias = bias(element) - old_bias;
  total_bias_ += static_cast<double>(more_bias);
  flow_->add_excess(element, scaling_(old_weight) - scaling_(weight) +
                                 (settings_.side == Minimizer::smallest ? -more_bias : more_bias));
}

Membership CutSolver::without_free_elements() const {
  return states_.empty() ? Membership(model_.elements(), 0) : fixed_in(states_);
}

Membership CutSolver::current_set() const {
  Membership set = without_free_elements();
  for (Element v = 0; v < model_.elements(); ++v) {
    if (is_free(v)) set[v] = flow_->in_set(v, settings_.side) ? 1 : 0;
  }
  return set;
}

Solution CutSolver::stopped(Status reason) const {
  constexpr double margin = 1 + 1e-9;  // For the rounding of the sum of excesses.
  const double empty_gap =
      (margin * flow_->remaining_excess() + 2 * total_bias_) * scaling_.quantum;
  Membership empty = without_free_elements();
  Membership set = current_set();
  const double change = model_.value(set) - model_.value(empty);
  if (change < 0) return {std::move(set), std::max(0.0, empty_gap + change), reason};
  return {std::move(empty), empty_gap, reason};
}

Solution CutSolver::solve(const Limits& limits) {
  Solution solution = search(limits);
  if (!contracted_) return solution;
  Membership set = contracted_->fixed_in;
  for (std::size_t v = 0; v < solution.set.size(); ++v)
    set[contracted_->origins[v]] = solution.set[v];
  solution.set = std::move(set);
  return solution;
}

Solution CutSolver::search(const Limits& limits) {
  for (Flows last;; flow_.reset()) {
    try {
      if (!flow_) build(limits, last);
    } catch (const convex::DeadlinePassed& stop) {
      return {without_free_elements(), gap_without_search(model_, states_), stop.reason};
    }
    if (!flow_->solve(settings_.side, limits.deadline)) {
      return stopped(limits.deadline.reason().value_or(Status::interrupted));
    }
    Membership set = current_set();
    // Once for the bias, and once for the rounding error that it exceeds.
    if (!chords_.refine(set)) return {std::move(set), 2 * total_bias_ * scaling_.quantum};
    // Tables start afresh, and the other flows would be of no use without theirs.
    if (network_.tables.empty()) last = builder_->flows_in(network_, scaling_);
  }
}

PairFlows CutSolver::pair_flows() const {
  PairFlows flows;
  const Flows all = flow_ ? builder_->flows_in(network_, scaling_) : Flows();
  std::size_t next = 0;
  for (const auto& family : model_.families) {
    if (!Model::is<Edges>(*family) && !Model::is<Arcs>(*family)) continue;
    std::vector<double>& list = Model::is<Edges>(*family) ? flows.edges : flows.arcs;
    list.resize(family->size(), 0.0);
    for (std::size_t pair = 0; pair < list.size() && flow_; ++pair)
      list[pair] = static_cast<double>(all.links[next++]) * scaling_.quantum;
  }
  return flows;
}

}  // namespace dsfm
