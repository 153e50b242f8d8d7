#include "flow/sweeps.hpp"

#include <vector>

namespace dsfm {
namespace {

/// Each tile of so many nodes is swept for as long as that pays there.
constexpr NodeId tile_nodes = 4096;
/// A sweep of a tile costs about what the search spends on this many paths.
constexpr int least_cancelling = 100;
/// Beyond this, the sweeps mostly move the same excess back and forth.
constexpr int most_sweeps = 32;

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

}  // namespace

template <class Capacity>
void sweep(StencilNetwork<Capacity>& network, NodeId begin, NodeId end,
           const convex::Deadline& deadline) {
  std::vector<ShortSweeper<Capacity>> short_sweepers;
  for (int k = network.reaches(); k-- > 0 && network.reach(k) < shortest_long_reach;)
    short_sweepers.emplace_back(network.reach(k));
  const auto sweep_tile = [&](NodeId first) {
    Capacity cancelling = 0;
    for (int k = 0; k < network.reaches(); ++k) {
      const NodeId reach = network.reach(k);
      const EdgeRun<Capacity> edges{network.excesses() + first, network.upward(k) + first,
                                    network.downward(k) + first, reach,
                                    std::min(tile_nodes, end - reach - first)};
      cancelling += reach < shortest_long_reach ? short_sweepers[network.reaches() - 1 - k](edges)
                                                : sweep_long(edges);
    }
    return cancelling;
  };

  platform::with_wide_vectors([&] {
    // Where there are only seeds, spreading them makes many small roots of a few large ones.
    const Capacity* const excesses = network.excesses();
    Capacity empty = 0;
    for (std::ptrdiff_t v = begin; v < end; ++v) empty += excesses[v] == 0 ? 1 : 0;
    if (2 * empty > end - begin) return;

    std::vector<NodeId> tiles;
    for (NodeId first = begin; first < end; first += std::min(tile_nodes, end - first))
      tiles.push_back(first);
    for (int count = 0; count < most_sweeps; ++count) {
      std::erase_if(tiles, [&](NodeId first) {
        return deadline.passed() || sweep_tile(first) < least_cancelling;
      });
    }
  });
}

template void sweep(StencilNetwork<std::int32_t>&, NodeId, NodeId, const convex::Deadline&);
template void sweep(StencilNetwork<std::int64_t>&, NodeId, NodeId, const convex::Deadline&);

}  // namespace dsfm
