#include "flow/chords.hpp"

#include <algorithm>
#include <cmath>

#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// The slopes that one star stands for.
struct Drop {
  Drop(std::span<const double> slopes, std::size_t star)
      : high(slopes[star]), low(slopes[star + 1]) {}

  [[nodiscard]] double part_below(double slope) const { return std::clamp(slope, low, high) - low; }
  [[nodiscard]] double share_in(Drop other) const {
    return (part_below(other.high) - part_below(other.low)) / (high - low);
  }

  double high;
  double low;
};

/// Moves the flows over a gadget's stars to those of a gadget that lies above it and has the same
/// ends. A pin's flow is taken as spread evenly over the slopes that its star stands for, so each
/// pin sends as much as before, and every capacity is kept. `to` starts at zero.
void respread(std::span<const double> old_slopes, std::span<const Capacity> from,
              std::span<const double> slopes, std::span<Capacity> to,
              std::span<const double> weights, const Scaling& scaling) {
  const std::size_t pins = to.size() / (slopes.size() - 1);
  const double old_level = level_between(old_slopes.front(), old_slopes.back());
  const double level = level_between(slopes.front(), slopes.back());
  for (std::size_t star = 0; star + 1 < slopes.size(); ++star) {
    const Drop drop(slopes, star);
    const auto flows = to.subspan(star * pins, pins);
    // Counted from a star's lowest flow, a pin is full at the slopes below the old gadget's.
    double offset = drop.part_below(old_slopes.back()) - drop.part_below(level);
    for (std::size_t old_star = 0; old_star + 1 < old_slopes.size(); ++old_star) {
      const Drop old_drop(old_slopes, old_star);
      const double share = old_drop.share_in(drop);
      if (share == 0) continue;
      offset += share * old_drop.part_below(old_level);
      const auto old_flows = from.subspan(old_star * pins, pins);
      for (std::size_t j = 0; j < pins; ++j) {
        flows[j] += share == 1 ? old_flows[j]
                               : static_cast<Capacity>(share * static_cast<double>(old_flows[j]));
      }
    }
    for (std::size_t j = 0; j < pins; ++j)
      flows[j] += scaling(offset * (weights.empty() ? 1 : weights[j]));
  }
}

}  // namespace

Chords::Chords(const Model& model) {
  for (const auto& family : model.families) {
    if (flow_kind(*family) != FlowKind::lazy) continue;
    const ConcaveFamily& concave = *family->flow_form()->lazy_terms();
    for (std::size_t index = 0; index < concave.size(); ++index) {
      concave.outline(index, terms_.emplace_back(Term{&concave, index, {}}).points);
    }
  }
}

void Chords::add_to(Gadgets& gadgets) {
  gadgets.inexact |= !terms_.empty();
  ConcaveGadgets writer(gadgets);
  for (auto& [family, index, points, gadget, old_gadget] : terms_) {
    std::swap(gadget, old_gadget);
    gadget.first_link = gadgets.pairs_and_links();
    gadget.first_star_pin = gadgets.star_pins;
    writer.add(family->support(index), family->weights(index), points);
    gadget.links = gadgets.pairs_and_links() - gadget.first_link;
    gadget.slopes = writer.slopes();
  }
  links_ = gadgets.pairs_and_links();
  star_pins_ = gadgets.star_pins;
}

Flows Chords::carry_over(const Flows& old, const Scaling& scaling) const {
  Flows flows{BigVector<Capacity>(links_, Flows::evening), BigVector<Capacity>(star_pins_, 0)};
  std::copy_n(old.links.begin(), terms_.front().gadget.first_link, flows.links.begin());
  std::copy_n(old.stars.begin(), terms_.front().gadget.first_star_pin, flows.stars.begin());
  for (const auto& [family, index, points, now, before] : terms_) {
    if (now.slopes.size() < 2 || before.slopes.empty()) continue;
    const std::size_t pins = family->support(index).size();
    const auto from = std::span(old.stars).subspan(before.first_star_pin);
    const auto to =
        std::span(flows.stars).subspan(now.first_star_pin, pins * (now.slopes.size() - 1));
    if (now.slopes == before.slopes && now.links == before.links) {
      std::ranges::copy(from.first(to.size()), to.begin());
      std::ranges::copy(std::span(old.links).subspan(before.first_link, now.links),
                        flows.links.data() + now.first_link);
    } else {
      respread(before.slopes, from, now.slopes, to, family->weights(index), scaling);
    }
  }
  return flows;
}

bool Chords::refine(const Membership& set) {
  bool refined = false;
  for (auto& [family, index, points, gadget, old_gadget] : terms_) {
    const auto pins = family->support(index);
    const auto weights = family->weights(index);
    Division at;
    for (std::size_t j = 0; j < pins.size(); ++j) {
      (set[pins[j]] != 0 ? at.inside : at.outside) += weights.empty() ? 1 : weights[j];
    }
    const auto right = std::ranges::find_if(
        points, [&](const Breakpoint& point) { return width_between(at, point.at) >= 0; });
    if (right == points.begin() || right == points.end()) continue;
    const Breakpoint& left = right[-1];
    const double before = width_between(left.at, at);
    const double after = width_between(at, right->at);
    if (before <= 0 || after <= 0) continue;
    const double value = family->at(index, at);
    const double chord = (after * left.value + before * right->value) / (before + after);
    if (value - chord <= tolerance::short_sum * std::abs(value)) continue;
    points.insert(right, {at, value});
    refined = true;
  }
  return refined;
}

}  // namespace dsfm
