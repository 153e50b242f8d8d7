#include "levels/chains.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "platform/vectors.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// The derivative of the least cost of the places so far, as a function of the last one's level.
/// It rises, and is linear between its knots.
class Derivative {
 public:
  explicit Derivative(std::size_t places)
      : knots_(2 * places + 2), first_(places + 1), end_(first_) {}

  void add(double weight, double excess) {
    left_ = {left_.slope + weight, left_.offset - excess};
    right_ = {right_.slope + weight, right_.offset - excess};
  }

  /// Raises it to at least `least`, and returns the level below which it has changed.
  double clip_left(double least) {
    for (; first_ < end_ && left_.at(knots_[first_].level) < least; ++first_)
      left_ = left_.past(knots_[first_], +1);
    const double level = (least - left_.offset) / left_.slope;
    knots_[--first_] = {level, left_.slope};
    left_ = {0, least};
    return level;
  }

  /// The reverse. It keeps the knot that `clip_left` has just made, if `keeps_first`.
  double clip_right(double most, bool keeps_first) {
    const std::size_t first = first_ + (keeps_first ? 1 : 0);
    for (; end_ > first && right_.at(knots_[end_ - 1].level) > most; --end_)
      right_ = right_.past(knots_[end_ - 1], -1);
    const double level = (most - right_.offset) / right_.slope;
    knots_[end_++] = {level, -right_.slope};
    right_ = {0, most};
    return level;
  }

 private:
  struct Knot {
    double level;
    double change_of_slope;
  };
  struct Line {
    [[nodiscard]] double at(double level) const { return slope * level + offset; }
    [[nodiscard]] Line past(const Knot& knot, double direction) const {
      const double change = direction * knot.change_of_slope;
      return {slope + change, offset - change * knot.level};
    }

    double slope = 0;
    double offset = 0;
  };

  RawVector<Knot> knots_;
  std::size_t first_;
  std::size_t end_;
  /// Beyond all the knots.
  Line left_;
  Line right_;
};

class ChainSolver {
 public:
  ChainSolver(const Chains& chains, const LevelWeights& weights, std::span<const double> excesses,
              std::span<double> levels)
      : chains_(chains),
        forward_(chains.forward.data()),
        backward_(chains.backward.empty() ? forward_ : chains.backward.data()),
        weights_(weights),
        excesses_(excesses),
        levels_(levels) {}

  /// Pulls a string taut (Condat, "A direct algorithm for 1D total variation denoising"): each
  /// plateau is lengthened until no level fits all its capacities. That is the fastest way unless
  /// it looks far beyond the plateaus' ends, so it then gives up. Returns as `pass_backwards`.
  std::optional<double> pull_taut() {
    constexpr std::size_t most_visits = 6;
    const std::size_t size = chains_.size();
    double inflow = 0;
    double error = 0;
    for (std::size_t begin = 0, visits = 0; begin < size;) {
      // The range of the level, and the places whose capacities set its ends.
      double low = -infinity;
      double high = infinity;
      std::size_t low_at = begin;
      std::size_t high_at = begin;
      double total = inflow;
      double weight = 0;
      double largest = 0;
      std::size_t j = begin;
      bool falls = true;
      for (; j < size; ++j) {
        total += excesses_[chains_.element(j)];
        weight += weights_[chains_.element(j)];
        largest = platform::greatest(largest, std::abs(total));
        const double least = (total - forward_[j]) / weight;
        const double most = (total + backward_[j]) / weight;
        falls = most < low;
        if (falls | (least > high)) break;
        low_at = least >= low ? j : low_at;
        high_at = most <= high ? j : high_at;
        low = platform::greatest(low, least);
        high = platform::least(high, most);
      }
      const std::size_t last = falls ? low_at : high_at;
      visits += j - begin;
      if (visits > most_visits * (last + 1) + size / 8) return std::nullopt;
      error = platform::greatest(error, largest);
      for (; begin <= last; ++begin) levels_[chains_.element(begin)] = falls ? low : high;
      inflow = falls ? forward_[last] : -backward_[last];
    }
    return 8 * epsilon * error;
  }

  /// Pools adjacent violators, if each link is either absent or an implication in the one
  /// direction.
  std::optional<double> pool() {
    struct Pool {
      double total;
      double weight;
      std::size_t begin;
    };
    const bool rises = std::ranges::any_of(chains_.forward, [](double paid) { return paid > 0; });
    const double* const binding = rises ? forward_ : backward_;
    const double* const free = rises ? backward_ : forward_;
    const double sign = rises ? 1 : -1;
    RawVector<Pool> pools(chains_.size());
    std::size_t count = 0;
    double largest = 0;
    for (std::size_t j = 0, first = 0; j < chains_.size(); ++j) {
      Pool own{sign * excesses_[chains_.element(j)], weights_[chains_.element(j)], j};
      largest = platform::greatest(largest, std::abs(own.total));
      for (; count > first &&
             pools[count - 1].total * own.weight >= own.total * pools[count - 1].weight;
           --count) {
        const Pool& before = pools[count - 1];
        own = {before.total + own.total, before.weight + own.weight, before.begin};
      }
      pools[count++] = own;
      if (binding[j] == infinity && free[j] == 0) continue;
      if (binding[j] > 0 || free[j] > 0) return std::nullopt;
      first = count;
    }
    std::size_t longest = 0;
    double level = infinity;
    for (std::size_t end = chains_.size(); count-- > 0;) {
      const auto& [total, weight, begin] = pools[count];
      // Rounding must not undo the order.
      level = binding[end - 1] > 0 ? platform::least(level, total / weight) : total / weight;
      longest = std::max(longest, end - begin);
      while (end > begin) levels_[chains_.element(--end)] = sign * level;
    }
    return 4 * epsilon * largest * static_cast<double>(longest);
  }

  /// Finds for each place the range to which it clamps the level of the next.
  void pass_forwards() {
    // No flow exceeds this. A larger capacity would only cost the knots their digits.
    double largest = 0;
    for (const double excess : excesses_) largest = platform::greatest(largest, std::abs(excess));
    const double most_flow = 2 * largest * static_cast<double>(chains_.size());

    lows_.resize(chains_.size());
    Derivative derivative(chains_.size());
    for (std::size_t j = 0; j < chains_.size(); ++j) {
      const std::size_t v = chains_.element(j);
      derivative.add(weights_[v], excesses_[v]);
      const bool clips_left = forward_[j] <= most_flow;
      lows_[j] = clips_left ? derivative.clip_left(-forward_[j]) : -infinity;
      levels_[v] =
          backward_[j] <= most_flow ? derivative.clip_right(backward_[j], clips_left) : infinity;
    }
  }

  /// The ranges give the plateaus. Each one's level is then summed afresh, and its flows checked.
  /// Returns the most by which an excess must change to make the levels exact.
  double pass_backwards() {
    double level = 0;
    std::size_t end = chains_.size();
    double outflow = 0;
    for (std::size_t j = end; j-- > 0;) {
      const double own =
          platform::least(platform::greatest(level, lows_[j]), levels_[chains_.element(j)]);
      const bool is_last = forward_[j] == 0 && backward_[j] == 0;
      if (j + 1 < end && (own != level || is_last)) {
        const double inflow = own > level ? forward_[j] : -backward_[j];
        settle(j + 1, end, inflow, outflow);
        end = j + 1;
        outflow = inflow;
      }
      level = own;
    }
    settle(0, end, 0, outflow);
    return error_;
  }

 private:
  /// The plateau after this one has been settled.
  void settle(std::size_t begin, std::size_t end, double inflow, double outflow) {
    convex::Sum total(inflow);
    total += -outflow;
    convex::Sum weight;
    double size = std::abs(inflow) + std::abs(outflow);
    for (std::size_t j = begin; j < end; ++j) {
      total += excesses_[chains_.element(j)];
      weight += weights_[chains_.element(j)];
      size = platform::greatest(size, std::abs(excesses_[chains_.element(j)]));
    }
    const double mean = total.value() / weight.value();
    double level = mean;
    if (end < chains_.size()) {
      // Rounding must not put two plateaus in an order that their flow does not allow.
      const double next = levels_[chains_.element(end)];
      if (outflow < forward_[end - 1]) level = platform::least(level, next);
      if (outflow > -backward_[end - 1]) level = platform::greatest(level, next);
    }
    double flow = inflow;
    double overflow = 0;
    for (std::size_t j = begin; j < end; ++j) {
      const std::size_t v = chains_.element(j);
      levels_[v] = level;
      flow += excesses_[v] - weights_[v] * mean;
      overflow = platform::greatest(overflow,
                                    platform::greatest(flow - forward_[j], -flow - backward_[j]));
    }
    const double error =
        2 * overflow + 4 * epsilon * size + std::abs(level - mean) * weights_.most();
    error_ = std::isnan(error) ? infinity : std::max(error_, error);
  }

  const Chains& chains_;
  const double* forward_;
  const double* backward_;
  const LevelWeights& weights_;
  std::span<const double> excesses_;
  /// Between the passes, the upper ends of the ranges.
  std::span<double> levels_;
  RawVector<double> lows_;
  double error_ = 0;
};

}  // namespace

double solve_chains(const Chains& chains, const LevelWeights& weights,
                    std::span<const double> excesses, std::span<double> levels) {
  if (chains.size() == 0) return 0;
  ChainSolver solver(chains, weights, excesses, levels);
  if (const auto error = chains.has_implications ? solver.pool() : solver.pull_taut())
    return *error / weights.least();
  solver.pass_forwards();
  return solver.pass_backwards() / weights.least();
}

}  // namespace dsfm
