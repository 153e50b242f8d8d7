#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "families/pairs.hpp"
#include "levels/chains.hpp"
#include "model/stencil.hpp"

namespace dsfm {
namespace {

/// Each returns false unless every edge joins an element to the next.
bool add_in_own_order(const Stencil& stencil, Chains& chains) {
  if (stencil.reach() != 1 || stencil.directed) return false;
  stencil.with_weights([&](auto weights) {
    for (std::size_t j = 0; j < weights.size(); ++j) chains.forward[j] += weights[j];
    for (std::size_t j = 0; j < weights.size() && !chains.backward.empty(); ++j)
      chains.backward[j] += weights[j];
  });
  return true;
}

bool add_in_own_order(const Gadgets::PairList& list, Chains& chains) {
  for (const auto& [ends, weight] : list.pairs) {
    if (std::abs(ends[1] - ends[0]) != 1) return false;
    const Element j = std::min(ends[0], ends[1]);
    if (!list.directed || j == ends[0]) chains.forward[j] += weight;
    if (!chains.backward.empty() && (!list.directed || j == ends[1])) chains.backward[j] += weight;
  }
  return true;
}

std::optional<Chains> in_own_order(const Model& model) {
  Chains chains{{}, BigVector<double>(model.elements(), 0.0), {}};
  const auto is_directed = [](const auto& family) {
    return family->stencils().empty() &&
           family->flow_form()->pair_list().value_or(Gadgets::PairList{}).directed;
  };
  if (std::ranges::any_of(model.families, is_directed)) chains.backward.resize(chains.size());
  for (const auto& family : model.families) {
    for (const auto& stencil : family->stencils()) {
      if (!add_in_own_order(*stencil, chains)) return std::nullopt;
    }
    if (!family->stencils().empty()) continue;
    const auto list = family->flow_form()->pair_list();
    if (!list || !add_in_own_order(*list, chains)) return std::nullopt;
  }
  return chains;
}

/// Up to two neighbours of an element.
struct ChainNeighbours {
  static constexpr Element none = -1;

  /// Returns the neighbour's place.
  int add(Element other) {
    const int place = others[0] == none || others[0] == other ? 0 : 1;
    branches = branches || (others[place] != none && others[place] != other);
    others[place] = other;
    return place;
  }

  std::array<Element, 2> others{none, none};
  /// What it pays for lying above each.
  std::array<double, 2> capacities{};
  /// It has more neighbours, or is in a wider term.
  bool branches = false;
};

BigVector<ChainNeighbours> neighbours_in(const Model& model) {
  BigVector<ChainNeighbours> neighbours(model.elements());
  for (const auto& family : model.families) {
    const auto list = family->flow_form()->pair_list();
    for (std::size_t term = 0; !list && term < family->size(); ++term) {
      for (const Element v : family->support(term)) neighbours[v].branches = true;
    }
    for (const auto& [ends, weight] : list ? list->pairs : std::span<const Pair>()) {
      const auto [u, v] = ends;
      neighbours[u].capacities[neighbours[u].add(v)] += weight;
      neighbours[v].capacities[neighbours[v].add(u)] += list->directed ? 0 : weight;
    }
  }
  return neighbours;
}

Chains in_any_order(const Model& model) {
  BigVector<ChainNeighbours> neighbours = neighbours_in(model);
  Chains chains;
  for (Element first = 0; first < model.elements(); ++first) {
    if (neighbours[first].branches || neighbours[first].others[1] != ChainNeighbours::none)
      continue;
    const std::size_t start = chains.size();
    Element v = first;
    for (Element last = ChainNeighbours::none;
         v != ChainNeighbours::none && !neighbours[v].branches;) {
      const int place = last != ChainNeighbours::none && neighbours[v].others[0] == last ? 1 : 0;
      const Element next = neighbours[v].others[place];
      chains.order.push_back(v);
      chains.forward.push_back(neighbours[v].capacities[place]);
      chains.backward.push_back(
          next == ChainNeighbours::none
              ? 0
              : neighbours[next].capacities[neighbours[next].others[0] == v ? 0 : 1]);
      neighbours[v].branches = true;  // So that no walk starts from the other end.
      last = std::exchange(v, next);
    }
    if (v == ChainNeighbours::none) continue;
    chains.order.resize(start);
    chains.forward.resize(start);
    chains.backward.resize(start);
  }
  return chains;
}

}  // namespace

Chains find_chains(const Model& model) {
  const auto has_several_stencils = [](const auto& family) {
    return family->stencils().size() > 1;
  };
  if (std::ranges::any_of(model.families, has_several_stencils)) return {};
  std::optional<Chains> chains = in_own_order(model);
  if (!chains) chains = in_any_order(model);
  chains->has_implications = model.find<Implications>() != nullptr;
  return std::move(*chains);
}

}  // namespace dsfm
