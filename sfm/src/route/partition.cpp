#include "route/partition.hpp"

#include <algorithm>

#include "model/components.hpp"

namespace dsfm {

std::optional<Partition> partition(const Model& model) {
  const std::vector<State> states(model.elements(), State::free);
  Components components = find_components(model, states);
  const Membership for_oracle = components_without_flow_form(model, states, components);
  if (std::ranges::count(for_oracle, 0) == 0) return std::nullopt;
  for (int& label : components.of) label = for_oracle[label];
  std::vector<Part> parts = contract(model, states, components.of, 2);
  return Partition{std::move(parts[0]), std::move(parts[1])};
}

}  // namespace dsfm
