#include "model/concave_gadget.hpp"

#include <algorithm>

#include "support/numbers.hpp"

namespace dsfm {

/// The upper hull of the points, so that slopes strictly fall whatever rounding has done to them.
void ConcaveGadgets::find_segments(std::span<const Breakpoint> points) {
  segments_.clear();
  for (std::size_t j = 1; j < points.size(); ++j) {
    const auto chord_from = [&](const Breakpoint& start) {
      return Segment{start,
                     (points[j].value - start.value) / width_between(start.at, points[j].at)};
    };
    if (!(width_between(points[j - 1].at, points[j].at) > 0)) continue;
    Segment segment = chord_from(points[j - 1]);
    while (!segments_.empty() && segment.slope >= segments_.back().slope) {
      segment = chord_from(segments_.back().start);
      segments_.pop_back();
    }
    segments_.push_back(segment);
  }
}

/// On three pins, a slope that drops twice by the same amount is a quadratic: three plain edges.
bool ConcaveGadgets::add_as_triangle(std::span<const Element> pins) {
  if (pins.size() != 3 || segments_.size() != 3) return false;
  const double drop = segments_[0].slope - segments_[1].slope;
  if (drop != segments_[1].slope - segments_[2].slope) return false;
  for (int j = 0; j < 3; ++j) {
    gadgets_.add_link(pins[j], pins[(j + 1) % 3], drop / 2, drop / 2);
    if (segments_[1].slope != 0) gadgets_.add_cost(pins[j], segments_[1].slope);
  }
  return true;
}

std::vector<double> ConcaveGadgets::slopes() const {
  std::vector<double> result;
  result.reserve(segments_.size());
  for (const Segment& segment : segments_) result.push_back(segment.slope);
  return result;
}

void ConcaveGadgets::join_terminals() {
  while (!takers_.empty() && !givers_.empty()) {
    const double amount = std::min(takers_.back().amount, givers_.back().amount);
    gadgets_.add_link(takers_.back().node, givers_.back().node, amount, 0);
    if ((takers_.back().amount -= amount) == 0) takers_.pop_back();
    if ((givers_.back().amount -= amount) == 0) givers_.pop_back();
  }
  for (const auto& [node, amount] : takers_) gadgets_.add_cost(node, amount);
  for (const auto& [node, amount] : givers_) gadgets_.add_cost(node, -amount);
  takers_.clear();
  givers_.clear();
}

void ConcaveGadgets::add(std::span<const Element> pins, std::span<const double> weights,
                         std::span<const Breakpoint> points) {
  find_segments(points);
  if (segments_.empty() || (weights.empty() && add_as_triangle(pins))) return;
  const auto weight = [&](std::size_t j) { return weights.empty() ? 1 : weights[j]; };

  const double level = level_between(segments_.front().slope, segments_.back().slope);
  for (std::size_t j = 0; level != 0 && j < pins.size(); ++j)
    gadgets_.add_cost(pins[j], level * weight(j));

  for (std::size_t s = 1; s < segments_.size(); ++s) {
    const double before = segments_[s - 1].slope;
    const double after = segments_[s].slope;
    const double rising = std::max(before, level) - std::max(after, level);
    const double falling = std::min(before, level) - std::min(after, level);
    const Division at = segments_[s].start.at;
    const NodeId node = gadgets_.add_node();
    // No pin can send more than the node takes, which keeps steep kinks from needing huge arcs.
    const double limit = falling == 0 ? at.inside : rising == 0 ? at.outside : infinity;
    gadgets_.add_star({node, pins, weights, rising, falling, limit});
    const double taken = rising * at.inside - falling * at.outside;
    if (taken > 0) takers_.push_back({node, taken});
    if (taken < 0) givers_.push_back({node, -taken});
  }
  join_terminals();
}

}  // namespace dsfm
