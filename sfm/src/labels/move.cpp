#include "labels/move.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "platform/compiler.hpp"

namespace dsfm {
namespace {

constexpr Element still = -1;

/// Returns none if there are more than a picture or a volume has, or if they are used too sparsely.
std::vector<int> reaches_of(const LabelData& data) {
  constexpr std::size_t most_reaches = 13;
  std::vector<int> reaches;
  std::size_t edges = 0;
  for (const PairGroup& group : data.pairs) {
    for (const Edge& edge : group.edges) {
      if (const int reach = std::abs(edge.from - edge.to); std::ranges::count(reaches, reach) == 0)
        reaches.push_back(reach);
      if (reaches.size() > most_reaches) return {};
    }
    edges += group.edges.size();
  }
  return 2 * edges < reaches.size() * data.labels.size() ? std::vector<int>() : reaches;
}

}  // namespace

MoveBuilder::MoveBuilder(const LabelData& data, double forbidden)
    : data_(data),
      forbidden_(forbidden),
      reaches_(reaches_of(data)),
      elements_(data.variables()),
      first_costs_(data.variables()) {}

/// In a grid every variable has an element, and one that does not move simply gets zeros.
template <bool IsGrid, class Cost>
void MoveBuilder::add_pairs(const Move& move, const PairGroup& group, const Cost& cost) {
  // A violation of submodularity below this share of a term's values is put down to rounding.
  constexpr double rounding = 1e-14;
  const int* const first = move.first.data();
  const int* const second = move.second.data();
  const bool is_distance = group.table.empty();
  double rounded = 0;
  for (const auto& [u, v, weight] : group.edges) {
    const Element a = IsGrid ? u : elements_[u];
    const Element b = IsGrid ? v : elements_[v];
    if (a == still && b == still) continue;
    if (IsGrid && is_distance && first[u] == first[v] && second[u] == second[v]) {
      // Most pairs of a picture agree, and pay only if one of them moves alone.
      const double apart = cost(weight, first[u], second[v]);
      rounded += apart;
      energy_.add_edge(a, b, apart);
      continue;
    }
    const double neither = cost(weight, first[u], first[v]);
    const double only_u = cost(weight, second[u], first[v]) - neither;
    const double only_v = cost(weight, first[u], second[v]) - neither;
    // Each of these sizes is rounded in a product, and in up to three differences.
    rounded += 8 * (std::abs(neither) + std::abs(only_u) + std::abs(only_v));
    if (a != still) energy_.add_weight(a, only_u);
    if (b != still) energy_.add_weight(b, only_v);
    if (a == still || b == still) continue;
    const double both = cost(weight, second[u], second[v]);
    const double product = both - neither - only_u - only_v;
    rounded += 4 * std::abs(both);
    product <= 0 || product > rounding*(std::abs(both) + std::abs(neither))
        ? energy_.add_product(a, b, product)
        : energy_.neglect(product);
  }
  energy_.see_rounded(rounded);
}

template <bool IsGrid>
void MoveBuilder::add_pairs(const Move& move) {
  for (const PairGroup& group : data_.pairs) {
    if (!group.table.empty()) {
      add_pairs<IsGrid>(move, group,
                        [&](double weight, int a, int b) { return finite(weight * group(a, b)); });
      continue;
    }
    // The same as Distance, for whole differences and with no branch.
    const double most = group.distance.kind == Distance::Kind::potts ? group.distance(1)
                                                                     : group.distance.truncation;
    const double square = group.distance.kind == Distance::Kind::quadratic ? 1 : 0;
    add_pairs<IsGrid>(move, group, [=](double weight, int a, int b) {
      const double size = std::abs(a - b);
      return weight * std::min(most, size * (1 + square * (size - 1)));
    });
  }
}

/// The table of costs is far larger than the caches. So each variable's first cost is remembered
/// from move to move, and its second is fetched well ahead.
void MoveBuilder::add_costs(const Move& move) {
  constexpr std::size_t lookahead = 32;
  double rounded = 0;
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    if (const int ahead = variables_[std::min(i + lookahead, variables_.size() - 1)];
        data_.costs.size() > 0)
      platform::prefetch(&data_.costs[ahead][move.second[ahead]]);
    const int v = variables_[i];
    KnownCost& first = first_costs_[v];
    if (first.label != move.first[v])
      first = {move.first[v], finite(data_.unary(v, move.first[v]))};
    const double second = finite(data_.unary(v, move.second[v]));
    rounded += std::abs(first.cost) + std::abs(second);
    energy_.add_weight(static_cast<Element>(i), second - first.cost);
  }
  energy_.see_rounded(data_.unary_roundings() * rounded);
}

void MoveBuilder::add_table(const Move& move, const LabelData::Table& table) {
  std::vector<Element> elements;
  std::vector<std::size_t> indices{0};
  for (const int v : table.variables) {
    const std::size_t count = indices.size();
    for (std::size_t& index : indices) index = index * data_.labels[v] + move.first[v];
    if (elements_[v] == still) continue;
    for (std::size_t i = 0; i < count; ++i)
      indices.push_back(indices[i] - move.first[v] + move.second[v]);
    elements.push_back(elements_[v]);
  }
  if (elements.empty()) return;
  std::vector<double> values;
  values.reserve(indices.size());
  for (const std::size_t index : indices) values.push_back(finite(table.values[index]));
  energy_.add_table(elements, std::move(values));
}

/// At most one label can be missing from fewer than half of the variables. So, up to a constant,
/// the cost is the sum over labels of min(truncation, the variables without it): a concave
/// function of how many come to that label, or leave it.
void MoveBuilder::add_region(const Move& move, const LabelData::Region& region) {
  struct Traffic {
    int holding = 0;  // The variables that have this label if the set is empty.
    int direction = 0;
    std::vector<Element> elements;
  };
  std::map<int, Traffic> by_label;
  for (const int v : region.variables) {
    ++by_label[move.first[v]].holding;
    if (elements_[v] == still) continue;
    for (const auto& [label, direction] :
         {std::pair(move.first[v], -1), std::pair(move.second[v], 1)}) {
      by_label[label].direction = direction;
      by_label[label].elements.push_back(elements_[v]);
    }
  }
  for (const auto& [label, traffic] : by_label) {
    std::vector<double> values;
    for (int count = 0; count <= std::ssize(traffic.elements); ++count) {
      const auto without =
          std::ssize(region.variables) - traffic.holding - traffic.direction * count;
      values.push_back(region.weight * std::min(region.truncation, static_cast<double>(without)));
    }
    if (values.front() != values.back()) energy_.add_cardinality(traffic.elements, values);
  }
}

const BinaryEnergy& MoveBuilder::build(const Move& move, Form form) {
  constexpr double least_share_for_stencils = 0.25;
  int moving = 0;
  for (int v = 0; v < data_.variables(); ++v) moving += move.first[v] != move.second[v] ? 1 : 0;
  const bool is_grid = form == Form::any && !reaches_.empty() &&
                       moving > least_share_for_stencils * data_.variables();
  variables_.clear();
  energy_.reset(is_grid ? data_.variables() : moving, is_grid ? reaches_ : std::span<const int>());
  for (int v = 0; v < data_.variables(); ++v) {
    const bool moves = move.first[v] != move.second[v];
    elements_[v] = moves ? static_cast<Element>(variables_.size()) : still;
    if (moves || is_grid) variables_.push_back(v);
  }
  add_costs(move);
  is_grid ? add_pairs<true>(move) : add_pairs<false>(move);
  for (const LabelData::Table& table : data_.tables) add_table(move, table);
  for (const LabelData::Region& region : data_.regions) add_region(move, region);
  return energy_;
}

}  // namespace dsfm
