// DIMACS maximum flow: "p max NODES ARCS", "n ID s", "n ID t", and "a FROM TO CAPACITY" for each
// arc.
#pragma once

#include <vector>

#include "dsfm/problem.hpp"
#include "formats/errors.hpp"
#include "formats/text.hpp"

namespace dsfm::tools {

/// Nodes count from 0 here, and from 1 in the file.
struct FlowNetwork {
  int nodes = 0;
  std::vector<Element> sources;
  std::vector<Element> sinks;
  std::vector<Edge> arcs;
};

[[nodiscard]] FlowNetwork read_dimacs(const Text& text, const Warn& warn);

}  // namespace dsfm::tools
