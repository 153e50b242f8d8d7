#include "model/contraction.hpp"

#include <algorithm>

namespace dsfm {

Contraction::Contraction(const Model& whole, std::span<const State> states,
                         std::span<const int> part_of, int parts)
    : states_(states), part_of_(part_of), renumbered_(states.size()), parts_(parts) {
  std::vector<std::size_t> sizes(parts, 0);
  for (std::size_t v = 0; v < states.size(); ++v) {
    sizes[part_of.empty() ? 0 : part_of[v]] += states[v] == State::free ? 1 : 0;
  }
  for (int p = 0; p < parts; ++p) {
    parts_[p].origins.reserve(sizes[p]);
    parts_[p].model.modular.reserve(sizes[p]);
    parts_[p].model.magnitudes.reserve(sizes[p]);
  }
  for (Element v = 0; v < whole.elements(); ++v) {
    if (states[v] != State::free) continue;
    Part& part = parts_[part_of.empty() ? 0 : part_of[v]];
    renumbered_[v] = part.model.elements();
    part.origins.push_back(v);
    part.model.modular.push_back(whole.modular[v]);
    part.model.magnitudes.push_back(whole.magnitudes[v]);
  }
}

const Contraction::Split& Contraction::split(std::span<const Element> support) {
  if (free_.size() < support.size()) {
    free_positions_.resize(support.size());
    free_.resize(support.size());
  }
  std::size_t count = 0;
  int inside = 0;
  // Every pin is written, and the fixed ones overwritten: a branch here could not be predicted.
  for (std::size_t j = 0; j < support.size(); ++j) {
    const State held = states_[support[j]];
    free_positions_[count] = static_cast<int>(j);
    free_[count] = renumbered_[support[j]];
    count += held == State::free ? 1 : 0;
    inside += held == State::in ? 1 : 0;
  }
  split_ = {{free_positions_.data(), count},
            {free_.data(), count},
            inside,
            count == 0 ? nullptr : &model_of(support[free_positions_[0]])};
  return split_;
}

std::vector<Part> contract(const Model& whole, std::span<const State> states,
                           std::span<const int> part_of, int parts) {
  Contraction contraction(whole, states, part_of, parts);
  for (const auto& family : whole.families) family->contract(contraction);
  return std::move(contraction).finish();
}

Part contract(const Model& whole, std::span<const State> states) {
  return std::move(contract(whole, states, {}, 1).front());
}

int count_fixed(std::span<const State> states) {
  int count = 0;
  for (const State state : states) count += state == State::free ? 0 : 1;
  return count;
}

Membership fixed_in(std::span<const State> states) {
  Membership set(states.size());
  std::ranges::transform(states, set.begin(), [](State state) { return state == State::in; });
  return set;
}

}  // namespace dsfm
