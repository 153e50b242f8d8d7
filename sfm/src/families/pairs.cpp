#include "families/pairs.hpp"

#include <algorithm>
#include <cassert>

#include "model/contraction.hpp"
#include "model/problem_data.hpp"
#include "support/sum.hpp"

namespace dsfm {

template <bool Directed>
void Pairs<Directed>::reserve_more(std::size_t count) {
  if (size() + count > pairs_.capacity()) pairs_.reserve(std::max(size() + count, 2 * size()));
}

template <bool Directed>
double Pairs<Directed>::value(std::size_t term, const Cursor& set) const {
  return cut(set.contains(0), set.contains(1)) ? pairs_[term].weight : 0;
}

template <bool Directed>
void Pairs<Directed>::values_along(std::size_t term, Chain chain, std::span<double> values) const {
  for (std::size_t j = 0; j < chain.sets(); ++j) {
    const bool is_cut = chain.first + j == 1 && cut(chain.order[0] == 0, chain.order[0] == 1);
    values[j] = is_cut ? pairs_[term].weight : 0;
  }
}

template <bool Directed>
convex::Sum Pairs<Directed>::total(const Membership& set) const {
  convex::Sum sum;
  for (const auto& [ends, weight] : pairs_) {
    if (cut(set[ends[0]] != 0, set[ends[1]] != 0)) sum += weight;
  }
  return sum;
}

template <bool Directed>
void Pairs<Directed>::add_marginals(Marginals& sums) const {
  for (const auto& [ends, weight] : pairs_) {
    sums.largest[ends[0]] += weight;
    sums.smallest[ends[1]] -= weight;
    if constexpr (!Directed) {
      sums.largest[ends[1]] += weight;
      sums.smallest[ends[0]] -= weight;
    }
  }
}

template <bool Directed>
void Pairs<Directed>::add_magnitudes(std::span<double> sums) const {
  for (const auto& [ends, weight] : pairs_) {
    sums[ends[0]] += weight;
    sums[ends[1]] += weight;
  }
}

template <bool Directed>
void Pairs<Directed>::contract(Contraction& contraction) const {
  Contractor contractor(contraction, size());
  for (const auto& [ends, weight] : pairs_) contractor.add(ends[0], ends[1], weight);
}

template <bool Directed>
void Pairs<Directed>::measure(Granularity& granularity) const {
  for (const Pair& pair : pairs_) granularity.see(pair.weight);
}

template <bool Directed>
void Pairs<Directed>::add_capped(double ceiling, Model& model) const {
  auto& target = model.family<Pairs>();
  target.reserve_more(size());
  for (const auto& [ends, weight] : pairs_) target.add(ends[0], ends[1], std::min(weight, ceiling));
}

template class Pairs<false>;
template class Pairs<true>;

void Implications::contract(Contraction& contraction) const {
  for (const Pair& pair : pairs()) {
    const auto [u, v] = pair.ends;
    if (contraction.state(u) == State::out || contraction.state(v) == State::in) continue;
    assert(contraction.state(u) == State::free && contraction.state(v) == State::free);
    contraction.model_of(u).family<Implications>().add(contraction.renumbered(u),
                                                       contraction.renumbered(v));
  }
}

void add_pair_function(Model& model, Element u, Element v, double u_alone, double v_alone,
                       double both) {
  const double weight = (u_alone + v_alone - both) / 2;
  model.modular[u] += u_alone - weight;
  model.modular[v] += v_alone - weight;
  const double magnitude = std::max({std::abs(u_alone), std::abs(v_alone), std::abs(both)});
  model.magnitudes[u] += magnitude;
  model.magnitudes[v] += magnitude;
  if (weight > 0) model.family<Edges>().add(u, v, weight);
}

TermId Problem::add_cut(List<Edge> edges, Direction direction) {
  for (const Edge& edge : edges) {
    data_->checks.element(edge.from);
    data_->checks.element(edge.to);
    data_->checks.weight("an edge's weight", edge.weight);
  }
  const auto add_to = [&](auto& family) {
    family.reserve_more(edges.size());
    for (const Edge& edge : edges) {
      if (edge.from != edge.to) family.add(edge.from, edge.to, edge.weight);
    }
  };
  if (direction == Direction::directed) {
    add_to(data_->model.family<Arcs>());
  } else {
    add_to(data_->model.family<Edges>());
  }
  return data_->checks.accept();
}

}  // namespace dsfm
