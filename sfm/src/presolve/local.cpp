#include "presolve/local.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "families/pairs.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

class Sweeper {
 public:
  Sweeper(const Model& model, std::span<const State> states, Marginals marginals,
          const Precision& precision)
      : marginals_(std::move(marginals)),
        prefers_smallest_(precision.preferred() == Minimizer::smallest),
        decisions_{{states.begin(), states.end()}} {
    const double share = precision.exact_sums ? 0 : tolerance::tie;
    for (Element v = 0; v < model.elements(); ++v) {
      const double bias = precision.tie_sign() * share * model.magnitudes[v];
      marginals_.largest[v] += bias;
      marginals_.smallest[v] += bias;
      if (states[v] == State::free) {
        decide(v);
      } else {
        ++decisions_.count;
      }
    }
  }

  /// Passes on the decision over each waiting pair that has one free end. Moves those that have two
  /// to the front, and returns their number.
  std::size_t sweep(std::span<const Pair> pairs, bool directed, std::span<std::uint32_t> waiting) {
    const State* const states = decisions_.states.data();
    std::size_t kept = 0;
    for (const std::uint32_t index : waiting) {
      const auto& [ends, weight] = pairs[index];
      const State first = states[ends[0]];
      const State second = states[ends[1]];
      waiting[kept] = index;
      kept += first == State::free && second == State::free ? 1 : 0;
      if ((first == State::free) == (second == State::free)) continue;
      // Directed or not, the free end's marginal loses the whole of the pair's spread.
      const Element v = first == State::free ? ends[0] : ends[1];
      const double spread = directed ? weight : 2 * weight;
      if ((first == State::free ? second : first) == State::in) {
        marginals_.largest[v] -= spread;
      } else {
        marginals_.smallest[v] += spread;
      }
      decide(v);
    }
    return kept;
  }

  [[nodiscard]] int count() const { return decisions_.count; }

  Decisions finish(const Model& model, std::span<const State> given,
                   const Precision& precision) && {
    // Only a decision that the bias may have made can cost anything.
    for (Element v = 0; v < model.elements() && !precision.exact_sums; ++v) {
      const State state = decisions_.states[v];
      const double margin = state == State::in ? -marginals_.largest[v] : marginals_.smallest[v];
      const double rounding = 2 * tolerance::tie * model.magnitudes[v];
      if (state != given[v] && margin < rounding) decisions_.gap += rounding;
    }
    return std::move(decisions_);
  }

 private:
  void decide(Element v) {
    const double largest = marginals_.largest[v];
    const double smallest = marginals_.smallest[v];
    const bool in = prefers_smallest_ ? largest < 0 : largest <= 0;
    const bool out = prefers_smallest_ ? smallest >= 0 : smallest > 0;
    decisions_.states[v] = in ? State::in : out ? State::out : State::free;
    decisions_.count += in || out ? 1 : 0;
  }

  Marginals marginals_;
  bool prefers_smallest_;
  Decisions decisions_;
};

template <class Kind>
void sweep_family(const Model& model, bool directed, const convex::Deadline& deadline,
                  Sweeper& sweeper) {
  // A sweep goes on while it decides one element for this many pairs that it visits.
  constexpr std::size_t pairs_per_decision = 100;
  const Kind* const family = model.find<Kind>();
  if (family == nullptr || sweeper.count() * pairs_per_decision < family->size()) return;
  const std::span<const Pair> pairs = family->pairs();
  BigVector<std::uint32_t> waiting(pairs.size());
  std::iota(waiting.rbegin(), waiting.rend(), 0);
  for (int before = 0; !waiting.empty() && !deadline.passed() &&
                       (sweeper.count() - before) * pairs_per_decision >= waiting.size();) {
    before = sweeper.count();
    // Each sweep runs against the last, so that decisions travel both ways.
    std::ranges::reverse(waiting);
    waiting.resize(sweeper.sweep(pairs, directed, waiting));
  }
}

}  // namespace

Decisions decide_locally(const Model& model, std::span<const State> states, Marginals marginals,
                         const Precision& precision, const convex::Deadline& deadline) {
  Sweeper sweeper(model, states, std::move(marginals), precision);
  sweep_family<Edges>(model, false, deadline, sweeper);
  sweep_family<Arcs>(model, true, deadline, sweeper);
  return std::move(sweeper).finish(model, states, precision);
}

}  // namespace dsfm
