// The flow form of a piecewise linear, concave function g of the weight c in the set.
//
// Each kink, where the slope drops by δ at c = b, is one extra node. A kink on the rising side is
// δ·min(c, b): the pins push into its node, which takes δ·b. One on the falling side is
// δ·min(C − c, C − b): its node gives δ·(C − b), and pushes into the pins. Measuring slopes from
// zero in this way adds no weight to the pins, and so starts no flow that would only have to be
// undone. What one side's nodes would take from the other's goes over direct arcs; for an
// all-or-nothing edge, that is Lawler's gadget.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "model/gadgets.hpp"

namespace dsfm {

/// The weight in a set, and the weight left out. The second is summed too, never subtracted: under
/// a square root, a rounding error of 1e-16 would become 1e-8.
struct Division {
  double inside = 0;
  double outside = 0;
};

/// A point of g.
struct Breakpoint {
  Division at;
  double value = 0;
};

/// The weight between two divisions, from whichever end gives it more precisely.
[[nodiscard]] inline double width_between(Division left, Division right) {
  return right.inside <= left.outside ? right.inside - left.inside : left.outside - right.outside;
}

/// The slope that stars are measured from: zero, or the nearest that the term has.
[[nodiscard]] inline double level_between(double first_slope, double last_slope) {
  return std::clamp(0.0, last_slope, first_slope);
}

class ConcaveGadgets {
 public:
  explicit ConcaveGadgets(Gadgets& gadgets) : gadgets_(gadgets) {}

  /// Adds the chords through the points, which ascend from the empty set to the full one. With no
  /// weights, each pin weighs 1.
  void add(std::span<const Element> pins, std::span<const double> weights,
           std::span<const Breakpoint> points);

  /// The last term's slopes, falling. It has a star between each two.
  [[nodiscard]] std::vector<double> slopes() const;

 private:
  struct Segment {
    Breakpoint start;
    double slope;
  };

  /// A kink's node, and how much it has still to give or take.
  struct Terminal {
    NodeId node;
    double amount;
  };

  void find_segments(std::span<const Breakpoint> points);
  bool add_as_triangle(std::span<const Element> pins);
  void join_terminals();

  Gadgets& gadgets_;
  std::vector<Segment> segments_;
  std::vector<Terminal> takers_;
  std::vector<Terminal> givers_;
};

}  // namespace dsfm
