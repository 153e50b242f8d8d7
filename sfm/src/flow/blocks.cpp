#include "flow/blocks.hpp"

#include <utility>
#include <vector>

#include "flow/max_flow.hpp"

namespace dsfm {
namespace {

/// About 11 MB of a grid's network.
constexpr NodeId block_size = 1 << 17;
/// With fewer blocks, scanning every node a second time costs more than they save.
constexpr NodeId least_blocks = 4;
/// At most this share of the arcs may leave their block.
constexpr double most_leaving = 0.05;

bool is_local(const ArcNetwork& network) {
  constexpr NodeId sampling_step = 61;
  double arcs = 0;
  double leaving = 0;
  for (NodeId v = 0; v < network.size(); v += sampling_step) {
    for (std::uint32_t a = network.first_arcs[v]; a < network.first_arcs[v + 1]; ++a) {
      ++arcs;
      leaving += network.arcs[a].head / block_size != v / block_size ? 1 : 0;
    }
  }
  return leaving <= most_leaving * arcs;
}

/// An arc that leaves the block is bent into a loop meanwhile, which the search never uses.
void solve_block(ArcNetwork& network, NodeId begin, NodeId end, const convex::Deadline& deadline) {
  std::vector<std::pair<std::uint32_t, Arc>> bent;
  for (NodeId v = begin; v < end; ++v) {
    for (std::uint32_t a = network.first_arcs[v]; a < network.first_arcs[v + 1]; ++a) {
      Arc& arc = network.arcs[a];
      if (arc.head < begin || arc.head >= end)
        bent.emplace_back(a, std::exchange(arc, {0, v, a, 0}));
    }
  }
  MaxFlow(network, begin, end).solve(Minimizer::smallest, deadline);
  for (const auto& [a, arc] : bent) network.arcs[a] = arc;
}

}  // namespace

void flow_within_blocks(ArcNetwork& network, const convex::Workers& workers,
                        const convex::Deadline& deadline) {
  if (network.size() < least_blocks * block_size || !network.tables.empty() || !is_local(network))
    return;
  workers.for_ranges(network.size(), block_size, [&](std::size_t begin, std::size_t end) {
    if (!deadline.passed())
      solve_block(network, static_cast<NodeId>(begin), static_cast<NodeId>(end), deadline);
  });
}

}  // namespace dsfm
