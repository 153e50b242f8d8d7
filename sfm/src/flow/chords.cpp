#include "flow/chords.hpp"

#include <algorithm>
#include <cmath>

#include "support/numbers.hpp"

namespace dsfm {

Chords::Chords(const Model& model) {
  for (const auto& family : model.families) {
    if (family->flow_form() != FlowForm::lazy) continue;
    const auto& concave = dynamic_cast<const ConcaveFamily&>(*family);
    for (std::size_t index = 0; index < concave.size(); ++index) {
      concave.outline(index, terms_.emplace_back(Term{&concave, index, {}}).points);
    }
  }
}

void Chords::add_to(NetworkBuilder& builder) const {
  if (!terms_.empty()) builder.mark_inexact();
  ConcaveGadgets gadgets(builder);
  for (const auto& [family, index, points] : terms_) {
    gadgets.add(family->support(index), family->weights(index), points);
  }
}

bool Chords::refine(const Membership& set) {
  constexpr double rounding = 4 * epsilon;
  bool refined = false;
  for (auto& [family, index, points] : terms_) {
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
    if (value - chord <= rounding * std::abs(value)) continue;
    points.insert(right, {at, value});
    refined = true;
  }
  return refined;
}

}  // namespace dsfm
