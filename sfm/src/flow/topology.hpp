// What the search asks of a residual network. ArcNetwork and StencilNetwork both provide it.
//
// There is no source or sink: a node's excess is what it has been given, and a negative excess is
// what it can take. The source's side of a cut is the set. A *link* is one of a node's ways to a
// neighbour, and is *open* in direction +1 if flow can leave the node by it, and −1 if flow can
// enter.
//
//   Capacity                      the type of residuals and excesses
//   size(), excess(v)
//   labels()                      The search's depth for each node: in the forest of excesses if
//                                 positive, in that of deficits if negative, and 0 in neither.
//   has_parent(v), is_root(v), is_orphan(v), parent(v), parent_link(v)
//   set_parent(v, parent, link), make_root(v), make_orphan(v)
//   plant(begin, end, scan)       Makes each node a root, labelled with the sign of its excess, and
//                                 calls scan(v) for those that have one. If `skips_inner_roots`,
//                                 only for those with a neighbour of another label.
//   for_open<D>(v, wanted, visit) Calls visit(neighbour, link) for each open link to a node whose
//   label
//                                 is wanted. The visit returns what to do next.
//   for_children(v, label, visit) Calls visit(child) for each. They have that label.
//   adopt<D>(v, label)            Gives an orphan a parent with that label, over an open link, if
//   it can. push<D>(v, other, link, most) Moves flow, and leaves the excesses to the caller.
//   opposite(link, other)         The same link, as the node at its other end knows it.
//   closed_links_unseen()         Whether a push has closed other links than its own, since the
//   last call. prefetch(v)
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

template <class Capacity>
struct Push {
  Capacity amount;
  bool saturated;
};

}  // namespace dsfm
