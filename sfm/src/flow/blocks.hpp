#pragma once

#include "flow/arc_network.hpp"
#include "support/deadline.hpp"
#include "support/workers.hpp"

namespace dsfm {

/// On a large network whose arcs mostly join nearby nodes, as an image's do, sends all the flow
/// that can stay inside blocks of consecutive nodes (after Liu and Sun's bottom-up merging). The
/// blocks fit in cache and run in parallel, and the search of the whole is left with only their
/// seams. The blocks do not depend on the number of threads. Does nothing to any other network.
void flow_within_blocks(ArcNetwork& network, const convex::Workers& workers,
                        const convex::Deadline& deadline);

}  // namespace dsfm
