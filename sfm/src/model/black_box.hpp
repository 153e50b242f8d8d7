// The capability of a family whose terms can only be asked for values, at a price. It remembers the
// answers and counts the evaluations. Its plain `Family` functions work too, a batch at a time.
#pragma once

#include <functional>
#include <limits>
#include <span>

#include "model/family.hpp"

namespace dsfm {

inline constexpr double unknown_value = std::numeric_limits<double>::quiet_NaN();

/// The sets to ask one term for. A position may come again in the chain's order, and then leaves
/// the set. The values that are wanted are `unknown_value`, and are of different sets.
struct ChainRequest {
  std::size_t term;
  Chain chain;
  std::span<double> values;
  /// If not, what a chain function answers is not remembered.
  bool may_recur = true;
};

class BlackBox {
 public:
  enum class Patience { until_answered, until_deadline };

  /// Fills in a batch, which has at most one request for a term. Returns false if the run's
  /// deadline came first. Throws TermError.
  virtual bool ask(std::span<const ChainRequest> batch, Patience patience) const = 0;
  /// Fills in only the values that are remembered.
  virtual void recall(const ChainRequest& request) const = 0;
  /// Adds the terms' marginals to the sums, and their sizes to `magnitudes` unless that is empty.
  /// Returns the largest, or nothing if the deadline came first. Throws NotSubmodular if some
  /// element gains more on the full set than on the empty one.
  virtual std::optional<double> ask_marginals(Marginals& sums, std::span<double> magnitudes,
                                              Patience patience) const = 0;

  /// Whether any thread may use the term, while others use other terms.
  [[nodiscard]] virtual bool thread_safe(std::size_t term) const = 0;
  /// Whether the term computes a whole chain for about the price of one set.
  [[nodiscard]] virtual bool has_chain_function(std::size_t term) const = 0;
  /// How far a sum of the term's marginals may exceed what submodularity allows, before that is
  /// blamed on the term and not on its rounding. `scale` is the size of its values.
  [[nodiscard]] virtual double excusable_excess(std::size_t term, double scale) const = 0;
  /// Called when the marginals along `chain`, summed over `set`, exceed the set's value by more
  /// than that. Throws NotSubmodular if the term is a user's; for a built-in one the excess can
  /// only be rounding. `set` holds the chain's first set.
  virtual void refute(std::size_t term, Chain chain, const Cursor& set) const = 0;

 protected:
  ~BlackBox() = default;
};

[[nodiscard]] inline bool is_thread_safe(const Family& family, std::size_t term) {
  return !family.is_black_box() || family.black_box()->thread_safe(term);
}

/// Fills in the wanted values of a request by calling `value`, one set at a time. It tells
/// `on_answer` of each, as ChainQuery says.
void evaluate_each(const Family& family, const ChainRequest& request,
                   const std::function<void(std::size_t, std::size_t)>& on_answer = {});

}  // namespace dsfm
