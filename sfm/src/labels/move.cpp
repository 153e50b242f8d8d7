#include "labels/move.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "platform/compiler.hpp"
#include "platform/vectors.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

constexpr Element still = -1;

/// Returns none if there are more than a picture or a volume has, or if they are used too sparsely.
std::vector<int> reaches_of(const LabelData& data) {
  // A volume with 26 neighbours has this many.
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

/// The same as Distance, for whole differences and with no branch.
struct WholeDistance {
  explicit WholeDistance(Distance distance)
      : most(distance.kind == Distance::Kind::potts ? distance(1) : distance.truncation),
        square(distance.kind == Distance::Kind::quadratic ? 1 : 0) {}

  DSFM_ALWAYS_INLINE double operator()(double weight, int a, int b) const {
    const double size = std::abs(static_cast<double>(a) - b);
    return weight * platform::least(most, size * (1 + square * (size - 1)));
  }

  double most;
  double square;
};

/// A pair's cost in a move, less that of its first labels: the weights of its ends, and what it
/// charges when both move.
struct PairChange {
  template <class Cost>
  DSFM_ALWAYS_INLINE PairChange(const Cost& cost, double weight, int first_u, int first_v,
                                int second_u, int second_v) {
    const double neither = cost(weight, first_u, first_v);
    const double both = cost(weight, second_u, second_v);
    only_u = cost(weight, second_u, first_v) - neither;
    only_v = cost(weight, first_u, second_v) - neither;
    product = both - neither - only_u - only_v;
    noise = tolerance::label_costs * (std::abs(both) + std::abs(neither));
    // Each of these sizes is rounded in a product, and in up to three differences.
    rounded = 8 * (std::abs(neither) + std::abs(only_u) + std::abs(only_v)) + 4 * std::abs(both);
  }

  /// If the product is positive.
  void add_product(BinaryEnergy& energy, Element u, Element v) const {
    product > noise ? energy.add_product(u, v, product) : energy.neglect(product);
  }

  double only_u;
  double only_v;
  double product;
  double noise;
  double rounded;
};

}  // namespace

MoveBuilder::MoveBuilder(const LabelData& data, double forbidden)
    : data_(data),
      forbidden_(forbidden),
      reaches_(reaches_of(data)),
      elements_(data.variables()),
      first_costs_(data.variables()) {
  if (!reaches_.empty()) find_stencils();
}

/// A group stays a list if it has a table, or too few pairs to fill its stencils. A pair that is
/// given twice goes to a second stencil, since the sum of its weights would be rounded.
void MoveBuilder::find_stencils() {
  constexpr std::size_t most_entries_for_a_pair = 4;
  const std::size_t variables = data_.variables();
  for (const PairGroup& group : data_.pairs) {
    const std::size_t first = stencils_.size();
    const std::size_t most = first + most_entries_for_a_pair * group.edges.size() / variables;
    const auto place = [&](const Edge& edge) {
      const int lower = std::min(edge.from, edge.to);
      const auto k = static_cast<std::size_t>(
          std::ranges::find(reaches_, std::abs(edge.from - edge.to)) - reaches_.begin());
      std::size_t s = first;
      while (s < stencils_.size() &&
             (stencils_[s].reach_number != k || stencils_[s].weights[lower] != 0))
        ++s;
      if (s == most) return false;
      if (s == stencils_.size())
        stencils_.push_back({k, &group, BigVector<double>(variables - reaches_[k], 0.0)});
      stencils_[s].weights[lower] = edge.weight;
      return true;
    };
    if (group.table.empty() && std::ranges::all_of(group.edges, place)) continue;
    stencils_.resize(first);
    listed_.push_back(&group);
  }
}

/// In a grid every variable has an element, and one that does not move simply gets zeros.
void MoveBuilder::add_stencil(const Move& move, const PairStencil& stencil) {
  constexpr std::ptrdiff_t run_length = 256;
  const std::ptrdiff_t reach = reaches_[stencil.reach_number];
  const auto change_at = [reach, cost = WholeDistance(stencil.group->distance),
                          weight = stencil.weights.data(), first = move.first.data(),
                          second = move.second.data()](std::ptrdiff_t v) {
    return PairChange(cost, weight[v], first[v], first[v + reach], second[v], second[v + reach]);
  };
  std::array<double, run_length> upper;
  std::array<double, run_length> products;
  // By place in a run, so that no sum depends on the width of the vectors.
  std::array<double, run_length> rounded{};
  for (std::ptrdiff_t begin = 0; begin < std::ssize(stencil.weights); begin += run_length) {
    const std::ptrdiff_t length = std::min(run_length, std::ssize(stencil.weights) - begin);
    bool has_products = false;
    platform::with_wide_vectors([&, begin, length, reach, change_at,
                                 weights = &energy_.weights()[begin],
                                 edges = &energy_.stencil(stencil.reach_number)[begin]] {
      const auto add = [&](std::ptrdiff_t j) {
        const PairChange change = change_at(begin + j);
        const double half = platform::least(change.product, 0.0) / 2;
        weights[j] += change.only_u + half;
        upper[j] = change.only_v + half;
        edges[j] -= half;
        rounded[j] += 1.5 * change.rounded + std::abs(weights[j]) + edges[j];
        products[j] = change.product;
      };
      DSFM_VECTORIZE()
      for (std::ptrdiff_t j = 0; j < length; ++j) add(j);
      DSFM_VECTORIZE()
      for (std::ptrdiff_t j = 0; j < length; ++j)
        rounded[j] += std::abs(weights[j + reach] += upper[j]);
      std::int64_t count = 0;
      for (std::ptrdiff_t j = 0; j < length; ++j) count += products[j] > 0 ? 1 : 0;
      has_products = count > 0;
    });
    for (std::ptrdiff_t v = begin; has_products && v < begin + length; ++v) {
      if (products[v - begin] > 0)
        change_at(v).add_product(energy_, static_cast<Element>(v), static_cast<Element>(v + reach));
    }
  }
  energy_.see_rounded(std::accumulate(rounded.begin(), rounded.end(), 0.0));
}

template <class Cost>
void MoveBuilder::add_pairs(const Move& move, std::span<const Edge> edges, const Cost& cost) {
  for (const auto& [u, v, weight] : edges) {
    const Element a = elements_[u];
    const Element b = elements_[v];
    if (a == still && b == still) continue;
    const PairChange change(cost, weight, move.first[u], move.first[v], move.second[u],
                            move.second[v]);
    energy_.see_rounded(change.rounded);
    if (a != still) energy_.add_weight(a, change.only_u);
    if (b != still) energy_.add_weight(b, change.only_v);
    if (a == still || b == still) continue;
    change.product > 0 ? change.add_product(energy_, a, b)
                       : energy_.add_product(a, b, change.product);
  }
}

void MoveBuilder::add_pairs(const Move& move, const PairGroup& group) {
  if (group.table.empty()) return add_pairs(move, group.edges, WholeDistance(group.distance));
  add_pairs(move, group.edges,
            [&](double weight, int a, int b) { return finite(weight * group(a, b)); });
}

/// The table of costs is far larger than the caches. So each variable's first cost is remembered
/// from move to move, and its second is fetched well ahead.
void MoveBuilder::add_costs(const Move& move) {
  constexpr std::size_t lookahead = 64;
  const std::span<double> weights = energy_.weights();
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
    weights[i] = second - first.cost;
  }
  energy_.see_rounded((data_.unary_roundings() + 1) * rounded);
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

BinaryEnergy& MoveBuilder::build(const Move& move, Form form) {
  // Stencils cost as much for the variables that stay as for those that move.
  constexpr double least_share_for_stencils = 0.25;
  int moving = 0;
  for (int v = 0; v < data_.variables(); ++v) moving += move.first[v] != move.second[v] ? 1 : 0;
  const bool is_grid = form == Form::any && !reaches_.empty() &&
                       moving > least_share_for_stencils * data_.variables();
  variables_.resize(data_.variables());
  energy_.reset(is_grid ? data_.variables() : moving, is_grid ? reaches_ : std::span<const int>());
  for (int v = 0, count = 0; v < data_.variables(); ++v) {
    const bool moves = move.first[v] != move.second[v];
    elements_[v] = moves ? count : still;
    variables_[count] = v;
    count += moves || is_grid ? 1 : 0;
  }
  variables_.resize(energy_.elements());
  add_costs(move);
  if (is_grid) {
    for (const PairStencil& stencil : stencils_) add_stencil(move, stencil);
    for (const PairGroup* const group : listed_) add_pairs(move, *group);
  } else {
    for (const PairGroup& group : data_.pairs) add_pairs(move, group);
  }
  for (const LabelData::Table& table : data_.tables) add_table(move, table);
  for (const LabelData::Region& region : data_.regions) add_region(move, region);
  return energy_;
}

}  // namespace dsfm
