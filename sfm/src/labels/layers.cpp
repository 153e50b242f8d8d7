#include "labels/layers.hpp"

#include <algorithm>
#include <cmath>

#include "model/lists.hpp"

namespace dsfm {
namespace {

/// The largest network that is built, which takes about 2.5 GB.
constexpr double most_arcs = 3e7;
constexpr double convexity_rounding = 1e-14;

/// A second difference: the weight of the cut between two layers, times −2.
struct Coupling {
  int from_layer;
  int to_layer;
  double difference;
};

/// The pair cost's second differences that are not zero. Returns nothing if one is positive, since
/// the layered problem is then not submodular.
std::optional<std::vector<Coupling>> couplings_of(const PairGroup& group, int rows, int columns) {
  std::vector<Coupling> couplings;
  for (int a = 0; a + 1 < rows; ++a) {
    for (int b = 0; b + 1 < columns; ++b) {
      const double along = group(a, b) + group(a + 1, b + 1);
      const double difference = along - (group(a + 1, b) + group(a, b + 1));
      const double noise =
          convexity_rounding * (std::abs(group(a, b)) + std::abs(group(a + 1, b + 1)));
      if (!std::isfinite(difference) || difference > noise) return std::nullopt;
      if (difference < -noise) couplings.push_back({a, b, difference});
    }
  }
  return couplings;
}

std::optional<std::vector<Coupling>> couplings_of(const LabelData& data, const PairGroup& group) {
  // Beyond this many labels, even listing a group's couplings takes too long.
  constexpr int most_labels = 4096;
  const int rows = group.table.empty() ? data.most_labels()
                                       : static_cast<int>(group.table.size()) / group.columns;
  if (rows > most_labels || forbids_some(group.table)) return std::nullopt;
  return couplings_of(group, rows, group.table.empty() ? rows : group.columns);
}

bool is_convex_in_label(int labels, const auto& cost) {
  for (int label = 0; label < labels; ++label) {
    if (std::isinf(cost(label))) return false;
    if (label < 2) continue;
    const double ends = cost(label) + cost(label - 2);
    if (2 * cost(label - 1) - ends > convexity_rounding * std::abs(ends)) return false;
  }
  return true;
}

bool is_convex_distance(Distance distance, int labels) {
  return is_convex_in_label(2 * labels - 1,
                            [&](int shifted) { return distance(shifted - labels + 1); });
}

/// `firsts` has each variable's first element. The pairs' modular parts go to `weights`.
void add_pairs(const LabelData& data, const PairGroup& group, std::span<const Coupling> couplings,
               std::span<const Element> firsts, std::span<double> weights, Problem& problem) {
  std::vector<Edge> cuts;
  for (const auto& [u, v, weight] : group.edges) {
    for (int a = 0; a + 1 < data.labels[u]; ++a)
      weights[firsts[u] + a] += weight * (group(a + 1, 0) - group(a, 0));
    for (int b = 0; b + 1 < data.labels[v]; ++b)
      weights[firsts[v] + b] += weight * (group(0, b + 1) - group(0, b));
    cuts.clear();
    for (const auto& [a, b, difference] : couplings) {
      if (a + 1 >= data.labels[u] || b + 1 >= data.labels[v]) continue;
      // x·y = (x + y − [x ≠ y])/2
      weights[firsts[u] + a] += weight * difference / 2;
      weights[firsts[v] + b] += weight * difference / 2;
      cuts.push_back({firsts[u] + a, firsts[v] + b, -weight * difference / 2});
    }
    problem.add_cut(cuts);
  }
}

}  // namespace

bool is_convex(const LabelData& data) {
  const auto convex_pairs = [&](const PairGroup& group) {
    return group.table.empty() && is_convex_distance(group.distance, data.most_labels());
  };
  const auto convex_targets = [](const LabelData::Targets& term) {
    return term.distance.kind != Distance::Kind::potts && std::isinf(term.distance.truncation);
  };
  if (!data.tables.empty() || !data.regions.empty() ||
      !std::ranges::all_of(data.pairs, convex_pairs))
    return false;
  if (data.costs.size() == 0 && std::ranges::all_of(data.targets, convex_targets)) return true;
  for (int v = 0; v < data.variables(); ++v) {
    if (!is_convex_in_label(data.labels[v], [&](int label) { return data.unary(v, label); }))
      return false;
  }
  return true;
}

std::optional<Layers> layer(const LabelData& data, double forbidden) {
  if (!data.tables.empty() || !data.regions.empty()) return std::nullopt;
  std::vector<std::vector<Coupling>> couplings;
  double arcs = 0;
  for (const int labels : data.labels) arcs += labels;
  for (const PairGroup& group : data.pairs) {
    auto found = couplings_of(data, group);
    if (!found) return std::nullopt;
    arcs += static_cast<double>(found->size() * group.edges.size());
    couplings.push_back(std::move(*found));
  }
  if (arcs > most_arcs) return std::nullopt;

  std::vector<int> variables;
  std::vector<Element> firsts;
  std::vector<double> weights;
  for (int v = 0; v < data.variables(); ++v) {
    firsts.push_back(static_cast<Element>(variables.size()));
    for (int l = 0; l + 1 < data.labels[v]; ++l) {
      variables.push_back(v);
      weights.push_back(finite_or(data.unary(v, l + 1), forbidden) -
                        finite_or(data.unary(v, l), forbidden));
    }
  }
  Problem problem(static_cast<int>(variables.size()));
  for (Element e = 0; e < problem.elements(); ++e) {
    const int v = variables[e];
    if (e > firsts[v]) problem.require(e, e - 1);
    if (data.fixed[v] == LabelData::not_fixed) continue;
    if (e - firsts[v] < data.fixed[v]) {
      problem.include(e);
    } else {
      problem.exclude(e);
    }
  }
  for (std::size_t g = 0; g < data.pairs.size(); ++g)
    add_pairs(data, data.pairs[g], couplings[g], firsts, weights, problem);
  problem.add_modular(weights);
  return Layers{std::move(problem), std::move(variables)};
}

}  // namespace dsfm
