#include "models/network_cut.hpp"

namespace dsfm::tools {

Problem to_problem(const FlowNetwork& network) {
  Problem problem(network.nodes);
  for (const Element source : network.sources) problem.include(source);
  for (const Element sink : network.sinks) problem.exclude(sink);
  problem.add_cut(network.arcs, Direction::directed);
  return problem;
}

}  // namespace dsfm::tools
