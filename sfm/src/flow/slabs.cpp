#include "flow/slabs.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "flow/max_flow.hpp"

namespace dsfm {
namespace {

/// For each node. A slab that needs more is left to the methods for the whole network.
constexpr std::int64_t most_slab_steps = 2;

/// While it lasts, the edges of a band of nodes are closed. The band is as wide as the longest
/// reach, so the searches on its two sides never read what the other writes.
template <class Capacity>
class Wall {
 public:
  Wall(StencilNetwork<Capacity>& network, NodeId begin) : network_(network), begin_(begin) {
    network.uproot(begin, begin + network.longest_reach());
    for_residuals([&](std::span<Capacity> residuals) {
      saved_.emplace_back(residuals.begin(), residuals.end());
      std::ranges::fill(residuals, 0);
    });
  }
  Wall(const Wall&) = delete;
  Wall& operator=(const Wall&) = delete;
  ~Wall() {
    auto next = saved_.begin();
    for_residuals(
        [&](std::span<Capacity> residuals) { std::ranges::copy(*next++, residuals.begin()); });
  }

 private:
  template <class Visit>
  void for_residuals(const Visit& visit) {
    for (int k = 0; k < network_.reaches(); ++k) {
      for (Capacity* const residuals : {network_.upward(k), network_.downward(k)})
        visit(std::span(residuals + begin_ - network_.reach(k),
                        residuals + begin_ + network_.longest_reach()));
    }
  }

  StencilNetwork<Capacity>& network_;
  NodeId begin_;
  std::vector<std::vector<Capacity>> saved_;
};

}  // namespace

template <class Capacity>
void search_slabs(StencilNetwork<Capacity>& network, const Limits& limits) {
  const std::int64_t slabs =
      std::min<std::int64_t>(limits.workers.threads(), network.size() / network.thinnest_slab());
  if (slabs < 2) return;

  const auto border = [&](std::int64_t slab) {
    return static_cast<NodeId>(network.size() * slab / slabs);
  };
  std::vector<std::optional<Wall<Capacity>>> walls(slabs);
  for (std::int64_t slab = 1; slab < slabs; ++slab) walls[slab].emplace(network, border(slab));
  for (std::int64_t width = 1; width < slabs && !limits.deadline.passed(); width *= 2) {
    limits.workers.for_ranges(slabs, width, [&](std::int64_t first, std::int64_t last) {
      const NodeId begin = border(first) + (first > 0 ? network.longest_reach() : 0);
      MaxFlow(network, begin, border(last))
          .solve(Minimizer::smallest, limits.deadline, most_slab_steps * (border(last) - begin));
    });
    for (std::int64_t slab = width; slab < slabs; slab += 2 * width) walls[slab].reset();
  }
}

template void search_slabs(StencilNetwork<std::int32_t>&, const Limits&);
template void search_slabs(StencilNetwork<std::int64_t>&, const Limits&);

}  // namespace dsfm
