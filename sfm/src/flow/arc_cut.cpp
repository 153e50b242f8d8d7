#include "flow/arc_cut.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/pairs.hpp"
#include "support/tolerances.hpp"

namespace dsfm {

Capacity ArcCut::bias(Element element, double magnitude) const {
  if (scaling_.exact || settings_.use == CutSettings::Use::flows || !is_free(element)) return 0;
  // Half a quantum for each number rounded, and the repair of each table.
  constexpr Capacity per_arc = 2;
  constexpr Capacity per_table = 64;
  const Exchanges& tables = network_.tables;
  Capacity quanta = 2 + per_arc * (network_.first_arcs[element + 1] - network_.first_arcs[element] +
                                   builder_->folded_arcs(element));
  if (!tables.empty())
    quanta += per_table * (tables.first_incidence(element + 1) - tables.first_incidence(element));
  return magnitude > 0 ? quanta + scaling_(tolerance::tie * magnitude) : 0;
}

void ArcCut::build(const Limits& limits, const Flows& last) {
  network_ = ArcNetwork();
  NetworkBuilder& builder = builder_.emplace(model_, states_);
  for (const auto& family : model_.families) family->flow_form()->add_to(builder.gadgets());
  chords_.add_to(builder.gadgets());
  const double last_quantum = scaling_.quantum;
  scaling_ = builder.choose_scaling(settings_.granularity, settings_.growth);
  const bool warm = !last.empty() && scaling_.quantum == last_quantum;
  network_ = builder.build(scaling_, warm ? chords_.carry_over(last, scaling_) : Flows(),
                           settings_.use != CutSettings::Use::flows, limits.deadline);

  total_bias_ = 0;
  const bool is_single =
      settings_.use == CutSettings::Use::one_solve && !model_.has(FlowKind::lazy);
  for (Element v = 0; v < model_.elements() && !scaling_.exact; ++v) {
    const Capacity amount = bias(v, model_.magnitudes[v]);
    const Capacity change = settings_.side == Minimizer::smallest ? -amount : amount;
    total_bias_ += static_cast<double>(amount);
    if (is_single && network_.excess(v) == 0 && amount != 0) {
      late_biases_.emplace_back(v, change);
    } else {
      network_.excess(v) += change;
    }
  }
  if (is_single) model_.magnitudes = BigVector<double>();

  flow_.emplace(network_, settings_, limits);
}

bool ArcCut::follow(Element element, double old_weight, double old_magnitude) {
  if (!flow_) return true;
  const double weight = model_.modular[element];
  if (std::abs(weight) > scaling_.headroom ||
      (scaling_.exact && !scaling_.divides(settings_.granularity))) {
    flow_.reset();
    return true;
  }
  const Capacity more_bias =
      bias(element, model_.magnitudes[element]) - bias(element, old_magnitude);
  total_bias_ += static_cast<double>(more_bias);
  flow_->add_excess(element, scaling_(old_weight) - scaling_(weight) +
                                 (settings_.side == Minimizer::smallest ? -more_bias : more_bias));
  return true;
}

bool ArcCut::add_late_biases() {
  const auto biases = std::exchange(late_biases_, {});
  for (const auto& [v, change] : biases) {
    if (flow_->in_set(v) == (settings_.side == Minimizer::smallest))
      flow_->add_tiny_excess(v, change);
  }
  return !biases.empty();
}

Membership ArcCut::without_free_elements() const {
  return states_.empty() ? Membership(model_.elements(), 0) : fixed_in(states_);
}

Membership ArcCut::current_set() const {
  Membership set = without_free_elements();
  for (Element v = 0; v < model_.elements(); ++v) {
    if (is_free(v)) set[v] = flow_->in_set(v) ? 1 : 0;
  }
  return set;
}

Solution ArcCut::stopped(Status reason) const {
  // No set is cheaper than the empty one by more than the excess that is left.
  double excess = 0;
  for (NodeId v = 0; v < network_.size(); ++v)
    excess += static_cast<double>(std::max<Capacity>(network_.excess(v), 0));
  const double empty_gap =
      ((1 + tolerance::long_sum) * excess + 2 * total_bias_) * scaling_.quantum;
  Membership empty = without_free_elements();
  Membership set = current_set();
  const double change = model_.value(set) - model_.value(empty);
  if (change < 0) return {std::move(set), std::max(0.0, empty_gap + change), reason};
  return {std::move(empty), empty_gap, reason};
}

Solution ArcCut::solve(const Limits& limits) {
  for (Flows last;; flow_.reset()) {
    try {
      if (!flow_) build(limits, last);
    } catch (const convex::DeadlinePassed& stop) {
      return {without_free_elements(), gap_without_search(model_, states_), stop.reason};
    }
    const auto search = [&] { return flow_->solve(limits); };
    if (!search() || (add_late_biases() && !search())) {
      return stopped(limits.deadline.reason().value_or(Status::interrupted));
    }
    Membership set = current_set();
    // Once for the bias, and once for the rounding error that it exceeds.
    if (!chords_.refine(set)) return {std::move(set), 2 * total_bias_ * scaling_.quantum};
    // Tables start afresh, and the other flows would be of no use without theirs.
    if (network_.tables.empty()) last = builder_->flows_in(network_, scaling_);
  }
}

PairFlows ArcCut::pair_flows() const {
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
