// Minimizes a model whose terms all have flow forms. It is the only way into this folder.
#pragma once

#include <memory>
#include <optional>

#include "flow/cut.hpp"

namespace dsfm {

struct Grid;
struct Stencil;

class CutSolver {
 public:
  /// The states are closed under the model's implications; with none, every element is free. The
  /// model's families must not change while this object lasts.
  CutSolver(Model model, std::span<const State> states, const CutSettings& settings);
  CutSolver(const CutSolver&) = delete;
  CutSolver& operator=(const CutSolver&) = delete;
  ~CutSolver();

  /// Solves a grid straight from a Problem's own model, whose magnitudes have not been measured,
  /// and with no copy. The granularity need only divide every weight. Returns nothing if it is no
  /// grid.
  [[nodiscard]] static std::optional<Solution> solve_grid(const Model& unmeasured,
                                                          std::span<const State> states,
                                                          const CutSettings& settings,
                                                          const Limits& limits);

  /// The same for these stencils beside the weights of a model that has no terms. If it is stopped,
  /// the gap is +∞.
  [[nodiscard]] static Solution solve_stencils(const Model& weights,
                                               std::vector<std::shared_ptr<const Stencil>> stencils,
                                               const CutSettings& settings, const Limits& limits);

  /// Whether arc lists would be built straight from the model, with what the fixed elements cost
  /// folded into their neighbours' excesses. Otherwise the model would be contracted first.
  [[nodiscard]] static bool folds(const Model& model, std::span<const State> states);

  /// Makes an element's modular weight base + addend, where the granularity divides the base. The
  /// next `solve` starts from the flow found so far.
  void set_weight(Element element, double base, double addend);

  /// The set holds the elements that are fixed in.
  [[nodiscard]] Solution solve(const Limits& limits);

  /// After `solve` with Use::flows, for a model with no fixed elements, implications, stencils or
  /// small tables. All zero if that stopped before it had a network.
  [[nodiscard]] PairFlows pair_flows() const;

 private:
  /// What leads back from a contracted model to the one that was given.
  struct Contracted {
    BigVector<Element> origins;
    Membership fixed_in;
    /// What the fixed elements add to each weight.
    BigVector<double> from_fixed;
  };

  void contract_model(std::span<const State> states);

  CutSettings settings_;
  Model model_;
  /// Of the model's elements; empty if all are free.
  std::vector<State> states_;
  std::optional<Contracted> contracted_;
  std::unique_ptr<Grid> grid_;
  std::unique_ptr<Cut> cut_;
};

}  // namespace dsfm
