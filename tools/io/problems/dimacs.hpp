// DIMACS maximum flow: "p max NODES ARCS", "n ID s", "n ID t", and "a FROM TO CAPACITY" for each
// arc.
#pragma once

#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/io/basics.hpp"
#include "dsfm/problem.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// Nodes count from 0 here, and from 1 in the file.
struct FlowNetwork {
  int nodes = 0;
  std::vector<Element> sources;
  std::vector<Element> sinks;
  std::vector<Edge> arcs;
};

[[nodiscard]] DSFM_API FlowNetwork read_dimacs(const Text& text, const Warn& warn);

/// A set's value is the capacity of the cut with that source side. An arc of infinite capacity is a
/// hard constraint.
[[nodiscard]] DSFM_API Problem to_problem(const FlowNetwork& network);

}  // namespace dsfm::io
