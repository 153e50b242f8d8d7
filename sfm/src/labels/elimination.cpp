#include "labels/elimination.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

#include "labels/label_terms.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// Adds to an ascending list.
void add_others(std::vector<int>& list, std::span<const int> more, int except) {
  for (const int v : more) {
    const auto place = std::ranges::lower_bound(list, v);
    if (v != except && (place == list.end() || *place != v)) list.insert(place, v);
  }
}

/// The factors whose first variable to be eliminated is one and the same.
template <class Number>
class Bucket {
 public:
  Bucket(int variable, std::span<const SmallTable<Number>> factors, std::span<const int> sizes)
      : factors_(factors), sizes_(sizes), sums_(sizes[variable]) {
    for (const SmallTable<Number>& factor : factors) add_others(others, factor.variables, variable);
    for (const SmallTable<Number>& factor : factors) {
      std::size_t stride = factor.values.size();
      for (const int v : factor.variables) {
        stride /= sizes[v];
        if (v == variable) own_strides_.push_back(stride);
        strides_.push_back(
            {std::ranges::lower_bound(others, v) - others.begin(), v == variable ? 0 : stride});
      }
    }
  }

  /// The sum at each label of the variable, given those of the others, which must be followed by a
  /// 0.
  const std::vector<Number>& sums(std::span<const int> labels) {
    std::ranges::fill(sums_, Number());
    for_offsets(labels, [&](std::size_t f, std::size_t offset) {
      for (std::size_t label = 0; label < sums_.size(); ++label)
        sums_[label] += factors_[f].values[offset + label * own_strides_[f]];
    });
    return sums_;
  }

  /// The least sum, as a factor on the others. The sums are built for a block of their labellings
  /// at a time, in which only the last few change.
  std::optional<SmallTable<Number>> minimized(const convex::Deadline& deadline) {
    constexpr std::size_t largest_block = 256;
    std::size_t outer = others.size();
    std::size_t block = 1;
    while (outer > 0 && block * sizes_[others[outer - 1]] <= largest_block)
      block *= sizes_[others[--outer]];
    std::vector<int> labels(others.size() + 1, 0);
    // By factor, and by place in a block.
    std::vector<std::vector<std::size_t>> within(factors_.size());
    do {
      for_offsets(labels, [&](std::size_t f, std::size_t offset) { within[f].push_back(offset); });
    } while (next_labelling(std::span(labels).first(others.size()).subspan(outer),
                            [&](std::size_t j) { return sizes_[others[outer + j]]; }));

    SmallTable<Number> result{others, {}};
    std::vector<Number> sums(block * sums_.size());
    do {
      if (deadline.passed()) return std::nullopt;
      std::ranges::fill(sums, Number());
      for_offsets(labels, [&](std::size_t f, std::size_t offset) {
        for (std::size_t label = 0; label < sums_.size(); ++label) {
          const Number* const values = &factors_[f].values[offset + label * own_strides_[f]];
          for (std::size_t j = 0; j < block; ++j) sums[label * block + j] += values[within[f][j]];
        }
      });
      for (std::size_t i = block; i < sums.size(); i += block) {
        for (std::size_t j = 0; j < block; ++j) sums[j] = std::min(sums[j], sums[i + j]);
      }
      result.values.insert(result.values.end(), sums.begin(), sums.begin() + block);
    } while (next_labelling(std::span(labels).first(outer),
                            [&](std::size_t j) { return sizes_[others[j]]; }));
    return result;
  }

  std::vector<int> others;

 private:
  struct Stride {
    std::ptrdiff_t position;
    std::size_t step;
  };

  /// Calls visit(factor, its entry at these labels of the others and the variable's first).
  template <class Visit>
  void for_offsets(std::span<const int> labels, const Visit& visit) const {
    const Stride* stride = strides_.data();
    for (std::size_t f = 0; f < factors_.size(); ++f) {
      std::size_t offset = 0;
      for (const Stride* const end = stride + factors_[f].variables.size(); stride != end; ++stride)
        offset += labels[stride->position] * stride->step;
      visit(f, offset);
    }
  }

  std::span<const SmallTable<Number>> factors_;
  std::span<const int> sizes_;
  std::vector<Stride> strides_;
  std::vector<std::size_t> own_strides_;
  std::vector<Number> sums_;
};

}  // namespace

/// It always takes the variable whose neighbours have the fewest labellings.
std::optional<EliminationOrder> order_for_elimination(std::span<const int> sizes,
                                                      std::span<const SmallFactor> factors,
                                                      double most_work) {
  std::vector<std::vector<int>> neighbours(sizes.size());
  for (const SmallFactor& factor : factors) {
    for (const int v : factor.variables) add_others(neighbours[v], factor.variables, v);
  }
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  std::vector<double> costs(sizes.size());
  const auto update = [&](int v) {
    double cost = 1;
    for (auto other = neighbours[v].begin(); other != neighbours[v].end() && cost <= most_work;
         ++other)
      cost *= sizes[*other];
    queue.emplace(costs[v] = cost, v);
  };
  for (int v = 0; v < std::ssize(sizes); ++v) update(v);

  EliminationOrder order;
  while (!queue.empty()) {
    const auto [cost, v] = queue.top();
    queue.pop();
    if (cost != costs[v]) continue;
    costs[v] = 0;
    order.variables.push_back(v);
    order.work += cost * sizes[v];
    if (order.work > most_work) return std::nullopt;
    for (const int other : neighbours[v]) {
      neighbours[other].erase(std::ranges::lower_bound(neighbours[other], v));
      add_others(neighbours[other], neighbours[v], other);
      update(other);
    }
  }
  return order;
}

template <class Number>
std::optional<BestLabelling<Number>> eliminate(std::span<const int> sizes,
                                               std::vector<SmallTable<Number>> factors,
                                               std::span<const int> order,
                                               const convex::Deadline& deadline) {
  std::vector<std::size_t> rank(sizes.size());
  for (std::size_t i = 0; i < order.size(); ++i) rank[order[i]] = i;
  std::vector<std::vector<SmallTable<Number>>> buckets(sizes.size());
  Number value{};
  const auto file = [&](SmallTable<Number>& factor) {
    if (factor.variables.empty()) {
      value += factor.values[0];
    } else {
      buckets[std::ranges::min(factor.variables, {}, [&](int v) { return rank[v]; })].push_back(
          std::move(factor));
    }
  };
  std::ranges::for_each(factors, file);
  for (const int v : order) {
    auto left = Bucket<Number>(v, buckets[v], sizes).minimized(deadline);
    if (!left) return std::nullopt;
    file(*left);
  }

  BestLabelling<Number> best{value, std::vector<int>(sizes.size())};
  for (std::size_t i = order.size(); i-- > 0;) {
    const int v = order[i];
    Bucket<Number> bucket(v, buckets[v], sizes);
    std::vector<int> labels(bucket.others.size() + 1, 0);
    std::ranges::transform(bucket.others, labels.begin(),
                           [&](int other) { return best.labelling[other]; });
    const std::vector<Number>& sums = bucket.sums(labels);
    best.labelling[v] =
        static_cast<int>(std::ranges::min_element(sums, std::less()) - sums.begin());
  }
  return best;
}

template std::optional<BestLabelling<double>> eliminate(std::span<const int>,
                                                        std::vector<SmallFactor>,
                                                        std::span<const int>,
                                                        const convex::Deadline&);
template std::optional<BestLabelling<Unrounded>> eliminate(std::span<const int>,
                                                           std::vector<SmallTable<Unrounded>>,
                                                           std::span<const int>,
                                                           const convex::Deadline&);

}  // namespace dsfm
