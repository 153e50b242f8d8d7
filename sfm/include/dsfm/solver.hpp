// Solves one problem many times as its modular weights change.
#pragma once

#include <memory>

#include "dsfm/export.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm {

/// If every term has a flow form, and the engine is `automatic` or `flow`, each solve starts from
/// the last one's flow, and costs little when few weights have changed. The network is kept whole
/// for that, without presolve. Any other problem, and any with a certificate, is solved afresh each
/// time.
class DSFM_API Solver {
 public:
  /// Throws as `minimize` does. The limits in the options apply to each solve.
  explicit Solver(Problem problem, Options options = {});
  Solver(Solver&& other) noexcept;
  Solver& operator=(Solver&& other) noexcept;
  ~Solver();

  /// Adds to an element's modular weight. Both throw std::invalid_argument for a bad element or
  /// weight.
  void add_modular(Element element, double weight);
  /// Replaces an element's modular weight: the sum of all that `add_modular` has given it, here or
  /// in the problem. Other terms stay, even those on this element alone.
  void set_modular(Element element, double weight);

  /// Replaces the options' time limit, so that several solves can share one budget.
  void set_time_limit(double seconds);

  [[nodiscard]] Result solve();

  /// With the present weights: the problem to `verify` a certificate against.
  [[nodiscard]] const Problem& problem() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace dsfm
