// Hochbaum's pseudoflow algorithm with highest labels ("The pseudoflow algorithm: a new algorithm
// for the maximum-flow problem"; Chandran and Hochbaum, "A computational study of the pseudoflow
// and push-relabel algorithms").
//
// The nodes form trees, and only a root has an excess or a deficit. A tree with an excess looks for
// an open link to a node whose label is one lower. It hangs itself from that node, and sends its
// whole excess towards the new root. Where a link cannot take it all, the tree splits. So excesses
// merge and travel together, where the search in max_flow.hpp pays for a path for each.
//
// Invariants: an open link leads at most one label down; a child's label is its parent's or one
// more; a deficit has label 0. So no excess above a label that no node has can reach a deficit.
#pragma once

#include "flow/topology.hpp"
#include "support/deadline.hpp"

namespace dsfm {

/// Continues the network's flow until it is a maximum or the deadline passes. A push in a table may
/// open links unseen, so with tables some flow can be left. It overwrites the labels and the
/// parents. `Network` is one of the two in topology.hpp.
template <class Network>
void push_pseudoflow(Network& network, const convex::Deadline& deadline);

}  // namespace dsfm
