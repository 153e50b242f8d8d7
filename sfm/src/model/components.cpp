#include "model/components.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <numeric>

namespace dsfm {

Components find_components(const Model& model, std::span<const State> states) {
  constexpr int none = -1;
  std::vector<std::uint8_t> ranks(states.size(), 0);
  BigVector<Element> parents(states.size());
  std::iota(parents.begin(), parents.end(), 0);
  boost::disjoint_sets<std::uint8_t*, Element*, boost::find_with_path_halving> sets(ranks.data(),
                                                                                    parents.data());
  for (const auto& family : model.families) {
    for (std::size_t term = 0, terms = family->size(); term < terms; ++term) {
      Element first = none;
      for (const Element v : family->support(term)) {
        if (states[v] != State::free) continue;
        if (first == none) {
          first = v;
        } else {
          sets.union_set(first, v);
        }
      }
    }
  }

  Components components{BigVector<int>(states.size(), none), {}};
  for (Element v = 0; v < model.elements(); ++v) {
    if (states[v] != State::free) continue;
    int& label = components.of[sets.find_set(v)];
    if (label == none) {
      label = components.count();
      components.sizes.push_back(0);
    }
    components.of[v] = label;
    ++components.sizes[label];
  }
  return components;
}

Membership components_without_flow_form(const Model& model, std::span<const State> states,
                                        const Components& components) {
  Membership flags(components.count(), 0);
  for (const auto& family : model.families) {
    if (flow_kind(*family) != FlowKind::none) continue;
    for (std::size_t term = 0; term < family->size(); ++term) {
      for (const Element v : family->support(term)) {
        if (states[v] == State::free) flags[components.of[v]] = 1;
      }
    }
  }
  return flags;
}

}  // namespace dsfm
