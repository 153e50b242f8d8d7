#include <fmt/core.h>

#include <stdexcept>

#include "dsfm/cuts.hpp"

namespace dsfm {

std::vector<std::size_t> cut_edges(const Hypergraph& hypergraph, List<Element> set) {
  validate(hypergraph);
  std::vector<bool> is_in(hypergraph.nodes, false);
  for (const Element node : set) {
    if (node < 0 || node >= hypergraph.nodes) {
      throw std::invalid_argument(fmt::format(
          "there is no node {}; the hypergraph has {}, counted from 0", node, hypergraph.nodes));
    }
    is_in[node] = true;
  }
  std::vector<std::size_t> edges;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    bool tail_in = false;
    bool head_out = false;
    for (std::size_t at = hypergraph.starts[edge]; at < hypergraph.starts[edge + 1]; ++at) {
      const PinRole role = hypergraph.roles.empty() ? PinRole::both : hypergraph.roles[at];
      tail_in = tail_in || (is_in[hypergraph.pins[at]] && role != PinRole::head);
      head_out = head_out || (!is_in[hypergraph.pins[at]] && role != PinRole::tail);
    }
    if (tail_in && head_out) edges.push_back(edge);
  }
  return edges;
}

}  // namespace dsfm
