// Minimizes a model whose terms all have flow forms. It is the only way into this folder.
//
// Real weights are rounded to integers. To keep rounding from deciding a tie, each element is
// biased towards the preferred minimizer by a little more than its rounding error, and the biases
// are charged to the lower bound. Data that scales exactly needs neither.
#pragma once

#include <optional>

#include "flow/chords.hpp"
#include "flow/max_flow.hpp"
#include "run/limits.hpp"
#include "run/precision.hpp"
#include "run/solution.hpp"

namespace dsfm {

struct CutSettings {
  enum class Use {
    one_solve,    ///< Memory is freed as soon as the search can do without it.
    many_solves,  ///< Weights may change between solves.
  };

  Minimizer side = Minimizer::smallest;
  /// Divides every weight, and sums of weights have not been rounded; 0 if that is not so.
  double granularity = 0;
  Use use = Use::one_solve;
  /// How many times the largest magnitude a weight may become, before the network must be rebuilt.
  double growth = 0;
  /// Without the biases, rounding may decide ties, and the gap says nothing.
  bool biased = true;

  [[nodiscard]] static CutSettings of(const Precision& precision, Use use = Use::one_solve) {
    return {precision.preferred(), precision.exact_sums ? precision.granularity : 0, use};
  }
};

/// From each pair's first end to its second, in the order of the model's Edges and Arcs.
struct PairFlows {
  std::vector<double> edges;
  std::vector<double> arcs;
};

class CutSolver {
 public:
  /// The states are closed under the model's implications; with none, every element is free. The
  /// model's families must not change while this object lasts.
  CutSolver(Model model, std::span<const State> states, const CutSettings& settings);
  CutSolver(const CutSolver&) = delete;
  CutSolver& operator=(const CutSolver&) = delete;
  ~CutSolver() = default;

  /// Whether the network is built straight from the model, with what the fixed elements cost folded
  /// into their neighbours' excesses. Otherwise the model is contracted first.
  [[nodiscard]] static bool folds(const Model& model, std::span<const State> states);

  /// Makes an element's modular weight base + addend, where the granularity divides the base. The
  /// next `solve` starts from the flow found so far.
  void set_weight(Element element, double base, double addend);

  /// The set holds the elements that are fixed in.
  [[nodiscard]] Solution solve(const Limits& limits);

  /// After `solve`, for a model with no fixed elements, implications or small tables. All zero if
  /// that stopped before it had a network.
  [[nodiscard]] PairFlows pair_flows() const;

 private:
  /// What leads back from a contracted model to the one that was given.
  struct Contracted {
    BigVector<Element> origins;
    Membership fixed_in;
    /// What the fixed elements add to each weight.
    BigVector<double> from_fixed;
  };

  [[nodiscard]] Model contracted(Model model, std::span<const State> states);
  [[nodiscard]] bool is_free(Element v) const {
    return states_.empty() || states_[v] == State::free;
  }
  /// `last` is the flow from before the chords were refined. Throws DeadlinePassed.
  void build(const Limits& limits, const Flows& last);
  [[nodiscard]] Solution search(const Limits& limits);
  /// In quanta.
  [[nodiscard]] Capacity bias(Element element) const;
  [[nodiscard]] Membership without_free_elements() const;
  [[nodiscard]] Membership current_set() const;
  [[nodiscard]] Solution stopped(Status reason) const;

  CutSettings settings_;
  std::optional<Contracted> contracted_;
  Model model_;
  /// Of the model's elements; empty if all are free.
  std::vector<State> states_;
  Chords chords_;
  std::optional<NetworkBuilder> builder_;
  Scaling scaling_;
  Network network_;
  std::optional<MaxFlow> flow_;
  double total_bias_ = 0;
};

}  // namespace dsfm
