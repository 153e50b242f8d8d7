#include "flow/sweeps.hpp"

#include <atomic>
#include <vector>

namespace dsfm {
namespace {

/// Each tile of so many nodes is swept for as long as that pays there.
constexpr NodeId tile_nodes = 4096;
/// A sweep of a tile costs about what the search spends on this many paths.
constexpr int least_cancelling = 100;
/// Beyond this, the sweeps mostly move the same excess back and forth.
constexpr int most_sweeps = 32;
/// A network is unsettled if this sweep still cancels at one of so many nodes. On the grids of the
/// benchmarks, that is where sweeps with momentum become faster than the search. They do so sooner
/// on several threads, which divide the sweeps' work wherever it lies.
constexpr int sweeps_to_judge = 4;
constexpr std::int64_t unsettled_alone = 15;
constexpr std::int64_t unsettled_in_parallel = 22;

/// Edges of one reach, and the excesses at their lower ends.
template <class Capacity>
struct EdgeRun {
  Capacity* excess;
  Capacity* upward;
  Capacity* downward;
  std::ptrdiff_t reach;
  std::ptrdiff_t count;

  /// Half the difference would even the two ends out. Going beyond that carries an excess further
  /// in each sweep, as in successive over-relaxation.
  [[nodiscard]] DSFM_ALWAYS_INLINE Capacity amount(std::ptrdiff_t j) const {
    const Capacity difference = excess[j] - excess[j + reach];
    return platform::least(
        platform::greatest<Capacity>(difference - (difference >> 3), -downward[j]), upward[j]);
  }

  /// Leaves the excesses to the caller. Returns 1 if the flow goes from an excess to a deficit.
  [[nodiscard]] DSFM_ALWAYS_INLINE Capacity move(std::ptrdiff_t j, Capacity amount) const {
    const Capacity cancels = ((excess[j] ^ excess[j + reach]) < 0) & (amount != 0);
    upward[j] -= amount;
    downward[j] += amount;
    return cancels;
  }
};

/// Edges that are less than a reach apart share no node, and so can be taken together. Returns how
/// many have cancelled some excess.
template <class Capacity>
Capacity sweep_long(const EdgeRun<Capacity> edges) {
  Capacity cancelling = 0;
  for (std::ptrdiff_t first = 0; first < edges.count; first += edges.reach) {
    const std::ptrdiff_t end = std::min(first + edges.reach, edges.count);
    DSFM_VECTORIZE(reduction(+ : cancelling))
    for (std::ptrdiff_t j = first; j < end; ++j) {
      const Capacity amount = edges.amount(j);
      cancelling += edges.move(j, amount);
      edges.excess[j] -= amount;
      edges.excess[j + edges.reach] += amount;
    }
  }
  return cancelling;
}

constexpr int shortest_long_reach = 16;
constexpr int short_run = 512;

/// Along a short reach, every other edge of a line is taken, and then those between them.
template <class Capacity>
class ShortSweeper {
 public:
  explicit ShortSweeper(int reach) {
    for (int j = 0; j < std::ssize(turns_); ++j) turns_[j] = j / reach % 2 == 0 ? -1 : 0;
  }

  Capacity operator()(const EdgeRun<Capacity> edges) const {
    std::array<Capacity, short_run + 2 * shortest_long_reach> padded;
    Capacity* const amounts = padded.data() + shortest_long_reach;
    std::fill(padded.data(), amounts, 0);
    Capacity cancelling = 0;
    for (std::ptrdiff_t first = 0; first < edges.count; first += short_run) {
      const std::ptrdiff_t length = std::min<std::ptrdiff_t>(short_run, edges.count - first);
      std::fill_n(amounts + length, shortest_long_reach, 0);
      for (const Capacity* const taken : {turns_.data(), turns_.data() + edges.reach}) {
        DSFM_VECTORIZE(reduction(+ : cancelling))
        for (std::ptrdiff_t j = 0; j < length; ++j) {
          amounts[j] = taken[j] & edges.amount(first + j);
          cancelling += edges.move(first + j, amounts[j]);
        }
        DSFM_VECTORIZE()
        for (std::ptrdiff_t j = 0; j < length + edges.reach; ++j)
          edges.excess[first + j] += amounts[j - edges.reach] - amounts[j];
      }
    }
    return cancelling;
  }

 private:
  std::array<Capacity, short_run + shortest_long_reach> turns_;
};

/// The edges within a range of nodes, as tiles.
template <class Capacity>
class SweptRange {
 public:
  SweptRange(StencilNetwork<Capacity>& network, NodeId begin, NodeId end)
      : network_(network), end_(end) {
    for (int k = network.reaches(); k-- > 0 && network.reach(k) < shortest_long_reach;)
      short_sweepers_.emplace_back(network.reach(k));
    for (NodeId first = begin; first < end; first += std::min(tile_nodes, end - first))
      tiles_.push_back(first);
  }

  /// Returns how many edges have cancelled some excess.
  std::int64_t sweep(const convex::Deadline& deadline) {
    std::int64_t cancelling = 0;
    platform::with_wide_vectors([&] {
      std::erase_if(tiles_, [&](NodeId first) {
        const Capacity in_tile = deadline.passed() ? 0 : sweep_tile(first);
        cancelling += in_tile;
        return in_tile < least_cancelling;
      });
    });
    return cancelling;
  }

 private:
  Capacity sweep_tile(NodeId first) {
    Capacity cancelling = 0;
    for (int k = 0; k < network_.reaches(); ++k) {
      const NodeId reach = network_.reach(k);
      const EdgeRun<Capacity> edges{network_.excesses() + first, network_.upward(k) + first,
                                    network_.downward(k) + first, reach,
                                    std::min(tile_nodes, end_ - reach - first)};
      cancelling += reach < shortest_long_reach ? short_sweepers_[network_.reaches() - 1 - k](edges)
                                                : sweep_long(edges);
    }
    return cancelling;
  }

  StencilNetwork<Capacity>& network_;
  NodeId end_;
  std::vector<ShortSweeper<Capacity>> short_sweepers_;
  /// Those that are still worth a sweep.
  std::vector<NodeId> tiles_;
};

template <class Capacity>
bool is_sparse(StencilNetwork<Capacity>& network) {
  constexpr NodeId samples = 4093;
  int balance = 0;
  for (std::int64_t v = 0; v < network.size(); v += network.size() / samples | 1)
    balance += network.excesses()[v] == 0 ? 1 : -1;
  return balance > 0;
}

}  // namespace

template <class Capacity>
Swept sweep(StencilNetwork<Capacity>& network, bool may_give_up, const Limits& limits) {
  if (is_sparse(network)) return Swept::sparse;
  // The work may lie anywhere, so there are more ranges than threads.
  const std::int64_t size = network.size();
  const std::int64_t count =
      std::clamp<std::int64_t>(size / network.thinnest_slab(), 1, 3 * limits.workers.threads() - 2);
  std::vector<SweptRange<Capacity>> ranges;
  ranges.reserve(count);
  for (std::int64_t i = 0; i < count; ++i)
    ranges.emplace_back(network, size * i / count, size * (i + 1) / count);

  for (int round = 1; round <= most_sweeps; ++round) {
    std::atomic<std::int64_t> cancelling = 0;
    limits.workers.for_each(count, 1,
                            [&](std::size_t i) { cancelling += ranges[i].sweep(limits.deadline); });
    if (cancelling < least_cancelling) break;
    if (may_give_up && round == sweeps_to_judge &&
        (count > 1 ? unsettled_in_parallel : unsettled_alone) * cancelling > size)
      return Swept::unsettled;
  }
  return Swept::settled;
}

template Swept sweep(StencilNetwork<std::int32_t>&, bool, const Limits&);
template Swept sweep(StencilNetwork<std::int64_t>&, bool, const Limits&);

}  // namespace dsfm
