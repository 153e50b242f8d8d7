#include "labels/layers.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/lists.hpp"
#include "support/sum.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// The largest network that is built, which takes about 2.5 GB.
constexpr double most_arcs = 3e7;

/// A second difference: the weight of the cut between two layers, times −2.
struct Coupling {
  int from_layer;
  int to_layer;
  double difference;
};

struct Couplings {
  std::vector<Coupling> listed;
  /// The sum of the sizes of those that are left out, as being rounding.
  double neglected = 0;
};

/// The pair cost's second differences that are not zero. Returns nothing if one is positive, since
/// the layered problem is then not submodular.
std::optional<Couplings> couplings_of(const PairGroup& group, int rows, int columns) {
  Couplings couplings;
  for (int a = 0; a + 1 < rows; ++a) {
    for (int b = 0; b + 1 < columns; ++b) {
      convex::Sum along;
      convex::Sum across;
      (along += group(a, b)) += group(a + 1, b + 1);
      (across += group(a + 1, b)) += group(a, b + 1);
      const double difference = along.minus(across);
      const double noise =
          tolerance::label_costs * (std::abs(group(a, b)) + std::abs(group(a + 1, b + 1)));
      if (!std::isfinite(difference) || difference > noise) return std::nullopt;
      if (difference < -noise) {
        couplings.listed.push_back({a, b, difference});
      } else {
        couplings.neglected += std::abs(difference);
      }
    }
  }
  return couplings;
}

std::optional<Couplings> couplings_of(const LabelData& data, const PairGroup& group) {
  // Beyond this many labels, even listing a group's couplings takes too long.
  constexpr int most_labels = 4096;
  const int rows = group.table.empty() ? data.most_labels()
                                       : static_cast<int>(group.table.size()) / group.columns;
  if (rows > most_labels || forbids_some(group.table)) return std::nullopt;
  return couplings_of(group, rows, group.table.empty() ? rows : group.columns);
}

/// The most by which a slope is below an earlier one. Returns nothing if that is more than
/// rounding.
std::optional<double> fall_of_slope(int labels, const auto& cost) {
  double steepest = -infinity;
  double fall = 0;
  double before = 0;
  for (int label = 0; label < labels; ++label) {
    const double now = cost(label);
    if (std::isinf(now)) return std::nullopt;
    const double slope = now - std::exchange(before, now);
    if (label == 0) continue;
    if (steepest - slope > 2 * tolerance::label_costs * (std::abs(now) + std::abs(slope)))
      return std::nullopt;
    steepest = std::max(steepest, slope);
    fall = std::max(fall, steepest - slope + 2 * epsilon * std::abs(slope));
  }
  return fall;
}

/// Whether no truncation is reached, or Potts is linear.
bool is_convex_distance(Distance distance, int labels) {
  const Distance::Kind kind =
      distance.kind == Distance::Kind::potts ? Distance::Kind::linear : distance.kind;
  return distance(labels - 1) == 0 || distance(labels - 1) == Distance{kind}(labels - 1);
}

/// `firsts` has each variable's first element. The pairs' modular parts go to `weights`.
void add_pairs(const LabelData& data, const PairGroup& group, const Couplings& couplings,
               std::span<const Element> firsts, std::span<double> weights, Layers& layers) {
  const auto add_weight = [&](Element e, double addend) {
    // The addend is a rounded product of a rounded difference.
    layers.rounded += 4 * std::abs(addend) + std::abs(weights[e] += addend);
  };
  std::vector<Edge> cuts;
  for (const auto& [u, v, weight] : group.edges) {
    layers.rounded += weight * couplings.neglected / epsilon;
    for (int a = 0; a + 1 < data.labels[u]; ++a)
      add_weight(firsts[u] + a, weight * (group(a + 1, 0) - group(a, 0)));
    for (int b = 0; b + 1 < data.labels[v]; ++b)
      add_weight(firsts[v] + b, weight * (group(0, b + 1) - group(0, b)));
    cuts.clear();
    for (const auto& [a, b, difference] : couplings.listed) {
      if (a + 1 >= data.labels[u] || b + 1 >= data.labels[v]) continue;
      // x·y = (x + y − [x ≠ y])/2
      add_weight(firsts[u] + a, weight * difference / 2);
      add_weight(firsts[v] + b, weight * difference / 2);
      cuts.push_back({firsts[u] + a, firsts[v] + b, -weight * difference / 2});
    }
    layers.problem.add_cut(cuts);
  }
}

}  // namespace

std::optional<double> breach_of_convexity(const LabelData& data) {
  const auto convex_pairs = [&](const PairGroup& group) {
    return group.table.empty() && is_convex_distance(group.distance, data.most_labels());
  };
  const auto convex_targets = [](const LabelData::Targets& term) {
    return term.distance.kind != Distance::Kind::potts && std::isinf(term.distance.truncation);
  };
  if (!data.tables.empty() || !data.regions.empty() ||
      !std::ranges::all_of(data.pairs, convex_pairs))
    return std::nullopt;
  if (data.costs.size() == 0 && std::ranges::all_of(data.targets, convex_targets)) return 0;
  double breach = 0;
  for (int v = 0; v < data.variables(); ++v) {
    if (data.fixed[v] != LabelData::not_fixed) continue;
    const auto fall =
        fall_of_slope(data.labels[v], [&](int label) { return data.unary(v, label); });
    if (!fall) return std::nullopt;
    breach += *fall;
  }
  return breach;
}

std::optional<Layers> layer(const LabelData& data, double forbidden) {
  if (!data.tables.empty() || !data.regions.empty()) return std::nullopt;
  std::vector<Couplings> couplings;
  double arcs = 0;
  for (const int labels : data.labels) arcs += labels;
  for (const PairGroup& group : data.pairs) {
    auto found = couplings_of(data, group);
    if (!found) return std::nullopt;
    arcs += static_cast<double>(found->listed.size() * group.edges.size());
    couplings.push_back(std::move(*found));
  }
  if (arcs > most_arcs) return std::nullopt;

  std::vector<int> variables;
  std::vector<Element> firsts;
  std::vector<double> weights;
  double rounded = 0;
  for (int v = 0; v < data.variables(); ++v) {
    firsts.push_back(static_cast<Element>(variables.size()));
    for (int l = 0; l + 1 < data.labels[v]; ++l) {
      variables.push_back(v);
      const double below = finite_or(data.unary(v, l), forbidden);
      const double above = finite_or(data.unary(v, l + 1), forbidden);
      weights.push_back(above - below);
      rounded += data.unary_roundings() * (std::abs(above) + std::abs(below));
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
  Layers layers{std::move(problem), std::move(variables), rounded};
  for (std::size_t g = 0; g < data.pairs.size(); ++g)
    add_pairs(data, data.pairs[g], couplings[g], firsts, weights, layers);
  layers.problem.add_modular(weights);
  return layers;
}

}  // namespace dsfm
