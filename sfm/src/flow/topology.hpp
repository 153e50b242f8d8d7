// What the search asks of a residual network. ArcNetwork and StencilNetwork both provide it.
//
// There is no source or sink: a node's excess is what it has been given, and a negative excess is
// what it can take. The source's side of a cut is the set. A *link* is one of a node's ways to a
// neighbour, and is *open* in direction +1 if flow can leave the node by it, and −1 if flow can
// enter.
//
// - `Capacity`, `size()` and `excess(v)`.
// - `labels()`: a number for each node, which belongs to the method that is running.
// - `has_parent`, `is_root`, `is_orphan`, `parent` and `parent_link` read a node's place in its
//   tree, and `set_parent`, `make_root` and `make_orphan` write it.
// - `plant(begin, end, scan)` makes each node a root, labelled with the sign of its excess. It
//   calls scan(v) for those that have one, or with `skips_inner_roots` only for those of them that
//   have a neighbour of another label.
// - `for_open<D>(v, wanted, visit)` calls visit(neighbour, link) for each open link to a node whose
//   label is wanted. The visit returns what to do next.
// - `find_open(v, label, untried)` gives an open link out to a node with that label. It may skip
//   the links before `untried`, which starts as `first_link(v)`, and moves that along.
// - `for_children(v, label, visit)` calls visit(child) for each child. They have that label.
// - `adopt<D>(v, label)` gives an orphan a parent with that label, over an open link. It may
//   overlook one.
// - `push<D>(v, other, link, most)` moves flow, and leaves the excesses to the caller.
// - `opposite(link, other)` is the same link, as the node at its other end knows it.
// - `closed_links_unseen()` says whether, since the last call, a push may have closed other links
//   than its own.
// - `prefetch(v)` announces a scan.
#pragma once

#include <cstdint>

#include "model/gadgets.hpp"

namespace dsfm {

using Link = std::uint32_t;

enum class Next {
  link,
  look_again,  ///< The visit has pushed, so the link may or may not be wanted still.
  stop,
};

/// A neighbour and the link to it; −1 if there is none.
struct OpenLink {
  NodeId other = -1;
  Link link = 0;
};

template <class Capacity>
struct Push {
  Capacity amount;
  bool saturated;
};

}  // namespace dsfm
