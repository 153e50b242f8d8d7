// What the oracle engine asks of a method that minimizes a model through its Lovász extension.
#pragma once

#include <optional>
#include <vector>

#include "run/run.hpp"

namespace dsfm {

/// What a finished search has decided, and what it leaves for a further search.
struct Remainder {
  /// Free where another search could still do better.
  std::vector<State> states;
  /// The part of the gap that belongs to the elements that are not free.
  double gap = 0;
  /// Rounding has stopped Wolfe's method, which squares the range of the weights. The barrier may
  /// get further.
  bool needs_barrier = false;
};

/// Values are relative to the model's empty set, which is the first best set.
class Search {
 public:
  Search() = default;
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;
  virtual ~Search() = default;

  /// Takes one round. Returns the reason to stop if no further round is possible.
  [[nodiscard]] virtual std::optional<Status> advance() = 0;
  /// Says how much of the whole problem's gap this search may leave. Returns whether it is done.
  [[nodiscard]] virtual bool settle_for(double allowed_gap) = 0;

  [[nodiscard]] virtual Membership set() const = 0;
  [[nodiscard]] virtual double value() const = 0;
  /// +∞ before the first round.
  [[nodiscard]] virtual double gap() const = 0;
  /// The largest magnitude of a marginal seen. The tolerance caps it at 1, so any value of 1 or
  /// more may be returned once one has been seen.
  [[nodiscard]] virtual double largest_marginal() const = 0;

  /// Ends the search, and leaves its proof in the run's notes if there is one.
  [[nodiscard]] virtual Remainder finish() = 0;
};

/// The gap that a component with this value may leave if it is judged alone, so that a large
/// constant or another component cannot loosen its tolerance. `seen` is the granularity of the
/// values so far. If they are integers, or the halves that fixing elements can make of integers,
/// the others probably are too, and the gap must be less than one such unit.
[[nodiscard]] inline double own_allowed_gap(double value, const Granularity& seen, const Run& run) {
  if (!run.precision.is_exacting()) return infinity;
  const bool looks_whole = seen.value() >= 0.5 && std::abs(value) < 0x1p53 * seen.value();
  return std::min(run.precision.allowed_gap(value), looks_whole ? 0.999 * seen.value() : infinity);
}

}  // namespace dsfm
