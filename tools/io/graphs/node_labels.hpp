// The classes that nodes are known to be in.
#pragma once

#include "dsfm/export.hpp"
#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// Each node's labels. A line holds a node's labels, in the order of the nodes; or an id and its
/// labels. A header may come first. With `may_be_longer`, lines beyond the nodes are returned too.
/// Throws FileError.
[[nodiscard]] DSFM_API NamedLists read_node_labels(const Text& text, const Names& nodes,
                                                   bool may_be_longer, const Warn& warn);

}  // namespace dsfm::io
