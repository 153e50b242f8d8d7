#pragma once

#include <optional>

#include "flow/chords.hpp"
#include "flow/cut.hpp"
#include "flow/flow_search.hpp"

namespace dsfm {

/// The cut of any model whose terms all have flow forms. With no states, every element is free.
class ArcCut final : public Cut {
 public:
  ArcCut(Model& model, std::span<const State> states, const CutSettings& settings)
      : model_(model), states_(states), settings_(settings), chords_(model) {}

  [[nodiscard]] Solution solve(const Limits& limits) override;
  [[nodiscard]] bool follow(Element element, double old_weight, double old_magnitude) override;
  /// As CutSolver has it.
  [[nodiscard]] PairFlows pair_flows() const;

 private:
  [[nodiscard]] bool is_free(Element v) const {
    return states_.empty() || states_[v] == State::free;
  }
  /// `last` is the flow from before the chords were refined. Throws DeadlinePassed.
  void build(const Limits& limits, const Flows& last);
  /// Returns whether there were any.
  bool add_late_biases();
  /// In quanta.
  [[nodiscard]] Capacity bias(Element element, double magnitude) const;
  [[nodiscard]] Membership without_free_elements() const;
  [[nodiscard]] Membership current_set() const;
  [[nodiscard]] Solution stopped(Status reason) const;

  Model& model_;
  std::span<const State> states_;
  const CutSettings& settings_;
  Chords chords_;
  std::optional<NetworkBuilder> builder_;
  Scaling scaling_;
  ArcNetwork network_;
  std::optional<FlowSearch<ArcNetwork>> flow_;
  double total_bias_ = 0;
  BigVector<std::pair<Element, Capacity>> late_biases_;
};

}  // namespace dsfm
