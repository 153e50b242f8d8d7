#include "flow/slabs.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "flow/max_flow.hpp"
#include "flow/sweeps.hpp"

namespace dsfm {
namespace {

/// A smaller slab is solved before a thread has started.
constexpr std::int64_t least_slab = 1 << 16;
/// In longest reaches. Most of the flow in a thinner slab would have to be undone.
constexpr std::int64_t least_thickness = 16;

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
void flow_within_slabs(StencilNetwork<Capacity>& network, const convex::Workers& workers,
                       const convex::Deadline& deadline) {
  const std::int64_t size = network.size();
  const std::int64_t slabs = std::min<std::int64_t>(
      workers.threads(), size / std::max(least_slab, least_thickness * network.longest_reach()));
  if (slabs < 2) return sweep(network, 0, network.size(), deadline);

  const auto border = [&](std::int64_t slab) {
    return static_cast<NodeId>(size * std::min(slab, slabs) / slabs);
  };
  std::vector<std::optional<Wall<Capacity>>> walls(slabs);
  for (std::int64_t slab = 1; slab < slabs; ++slab) walls[slab].emplace(network, border(slab));
  for (std::int64_t width = 1; width < slabs; width *= 2) {
    workers.for_ranges(slabs, width, [&](std::int64_t first, std::int64_t last) {
      const NodeId begin = border(first) + (first > 0 ? network.longest_reach() : 0);
      if (width == 1) sweep(network, begin, border(last), deadline);
      if (!deadline.passed())
        MaxFlow(network, begin, border(last)).solve(Minimizer::smallest, deadline);
    });
    for (std::int64_t slab = width; slab < slabs; slab += 2 * width) walls[slab].reset();
  }
}

template void flow_within_slabs(StencilNetwork<std::int32_t>&, const convex::Workers&,
                                const convex::Deadline&);
template void flow_within_slabs(StencilNetwork<std::int64_t>&, const convex::Workers&,
                                const convex::Deadline&);

}  // namespace dsfm
