#include "dsfm/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "model/family.hpp"
#include "model/lists.hpp"
#include "prepare/table_analysis.hpp"
#include "support/option_checks.hpp"
#include "support/random.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

class Checker {
 public:
  Checker(int size, const SetFunction& function) : size_(size), function_(function) {}

  std::optional<Counterexample> try_all() {
    std::vector<double> table(std::size_t{1} << size_);
    Cursor set(size_);
    for (std::size_t step = 1; step <= table.size(); ++step) {  // A Gray code.
      table[set.key().words[0]] = value(set);
      if (step < table.size()) set.flip(std::countr_zero(step));
    }
    const Breach breach = worst_breach(table);
    if (breach.amount == 0) return std::nullopt;
    std::vector<int> larger;
    for (int j = 0; j < size_; ++j) {
      if ((breach.base >> j & 1U) != 0) larger.push_back(j);
    }
    larger.push_back(breach.b);
    return compare({larger, larger.size() - 1}, breach.a);
  }

  /// Sets of every size are tried, and both near and far apart.
  std::optional<Counterexample> try_random(std::int64_t trials, convex::Random random) {
    std::vector<int> order = all_positions(size_);
    for (std::int64_t trial = 0; trial < trials; ++trial) {
      random.shuffle(order);
      const int larger = 1 + random.below(size_ - 1);
      const int smaller = trial % 2 == 0 ? larger - 1 : random.below(larger);
      const Chain chain{std::span(order).first(larger), static_cast<std::size_t>(smaller)};
      if (auto found = compare(chain, order.back())) return found;
    }
    return std::nullopt;
  }

 private:
  double value(const Cursor& set) {
    const double result = function_(set.subset());
    if (!std::isfinite(result)) {
      throw std::invalid_argument(fmt::format("the function returned {} for the positions {{{}}}",
                                              result, listed(sorted_distinct(set.members()))));
    }
    largest_ = std::max(largest_, std::abs(result));
    return result;
  }

  double gain(std::span<const int> members, int added) {
    Cursor set(size_, members);
    const double before = value(set);
    set.insert(added);
    return value(set) - before;
  }

  /// Compares the gains on the chain's first and last sets.
  std::optional<Counterexample> compare(Chain chain, int added) {
    const auto smaller = chain.order.first(chain.first);
    const double on_smaller = gain(smaller, added);
    const double on_larger = gain(chain.order, added);
    if (on_larger - on_smaller <= tolerance::checked_black_box * largest_) return std::nullopt;
    return Counterexample{sorted_distinct(smaller), sorted_distinct(chain.order), added, on_smaller,
                          on_larger};
  }

  int size_;
  const SetFunction& function_;
  double largest_ = 0;
};

}  // namespace

std::optional<Counterexample> find_counterexample(int support_size, const SetFunction& function,
                                                  const CheckOptions& options) {
  constexpr int largest_table = 26;
  constexpr int evaluations_per_trial = 4;
  convex::check_not_negative("support_size", support_size);
  convex::check_not_negative("evaluations", options.evaluations);
  if (!function) throw std::invalid_argument("the function is empty");
  if (support_size < 2) return std::nullopt;
  Checker checker(support_size, function);
  if (support_size <= largest_table && std::int64_t{1} << support_size <= options.evaluations) {
    return checker.try_all();
  }
  return checker.try_random(options.evaluations / evaluations_per_trial,
                            convex::Random(options.seed));
}

std::string to_string(const Counterexample& counterexample) {
  return fmt::format(
      "adding {} to {{{}}} gains {:.12g}, but adding it to the larger {{{}}} gains {:.12g}",
      counterexample.added, listed(counterexample.smaller), counterexample.gain_on_smaller,
      listed(counterexample.larger), counterexample.gain_on_larger);
}

}  // namespace dsfm
