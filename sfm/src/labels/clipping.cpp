#include "labels/clipping.hpp"

#include <algorithm>
#include <cmath>

#include "model/granularity.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

void level_costs(LabelData& data) {
  Rows<double> slacks;
  std::vector<Unrounded> costs;
  for (int v = 0; v < data.variables(); ++v) {
    data.read_exact_costs(v, costs);
    const Unrounded& least = *std::min_element(costs.begin(), costs.end());
    data.constant += least;
    slacks.add_filled(costs.size());
    std::ranges::transform(costs, slacks[v].begin(),
                           [&](const Unrounded& cost) { return (cost - least).value(); });
  }
  data.costs = std::move(slacks);
  data.cost_remainders.clear();
  data.targets.clear();
}

/// Returns what it has taken from each.
double level(std::span<double> values) {
  const double least = std::ranges::min(values);
  for (double& value : values) value -= least;
  return least;
}

/// The least value above `floor`, less the floor. It is +∞ if there is none.
double least_step(std::span<const double> values, double floor) {
  double step = infinity;
  for (const double value : values) step = value > floor ? std::min(step, value - floor) : step;
  return step;
}

/// To about what makes a step cost the ceiling. A power of two keeps exact sums exact.
void clip_weight(double& weight, double step, double ceiling) {
  if (step > 0 && std::isfinite(step) && weight * step > 2 * ceiling)
    weight = power_of_two_above(ceiling / step);
}

/// A forbidden entry leaves the messages their precision. But they may then grow to a few ceilings
/// for each neighbour, and must still prove a bound on the problem as it was given.
void clip_entries(std::span<double> slacks, double ceiling) {
  constexpr double ceilings_to_forbid = 0x1p16;
  for (double& slack : slacks)
    slack = slack > ceilings_to_forbid * ceiling ? infinity : std::min(slack, ceiling);
}

void clip_pairs(PairGroup& group, double ceiling) {
  if (group.edges.empty()) return;
  clip_entries(group.table, ceiling / std::ranges::min(group.edges, {}, &Edge::weight).weight);
  const double step = group.table.empty() ? group.distance(1) : least_step(group.table, 0);
  for (Edge& edge : group.edges) clip_weight(edge.weight, step, ceiling);
}

/// A target's distances at the labels around it, which include the two least.
std::vector<double> nearest_distances(const LabelData& data, int v) {
  const auto& [targets, weights, distance] = data.targets[0];
  if (data.fixed[v] != LabelData::not_fixed) return {distance(data.fixed[v] - targets[v])};
  const int last = data.labels[v] - 1;
  const auto below = static_cast<int>(std::clamp<double>(targets[v], 0, last));
  std::vector<double> distances;
  for (int label = std::max(0, below - 1); label <= std::min(last, below + 2); ++label)
    distances.push_back(distance(label - targets[v]));
  return distances;
}

}  // namespace

LabelData levelled(const LabelData& data) {
  LabelData result = data;
  // There may be too many labels to write a cost for each.
  if (!data.has_only_targets()) level_costs(result);
  for (PairGroup& group : result.pairs) {
    if (group.table.empty()) continue;
    const double least = level(group.table);
    for (const Edge& edge : group.edges) result.constant.add_product(edge.weight, least);
  }
  for (LabelData::Table& table : result.tables) result.constant += level(table.values);
  return result;
}

Restated clipped(const LabelData& data, std::span<const int> known) {
  LabelData result = levelled(data);
  Unrounded least = result.constant;
  for (int v = 0; v < data.variables() && data.has_only_targets(); ++v)
    least.add_product(data.targets[0].weights[v], std::ranges::min(nearest_distances(data, v)));
  const double slack = (data.exact_energy(known) - least).value();
  // With no slack, any ceiling will do.
  const double ceiling = slack > 0 ? power_of_two_above(2 * slack) : 1;

  for (int v = 0; v < data.variables(); ++v) {
    if (!data.has_only_targets()) {
      clip_entries(result.costs[v], ceiling);
      continue;
    }
    const std::vector<double> distances = nearest_distances(data, v);
    const double nearest = std::ranges::min(distances);
    double& weight = result.targets[0].weights[v];
    result.constant.add_product(weight, nearest);
    clip_weight(weight, least_step(distances, nearest), ceiling);
    result.constant.add_product(weight, -nearest);
  }
  for (PairGroup& group : result.pairs) clip_pairs(group, ceiling);
  for (LabelData::Table& table : result.tables) clip_entries(table.values, ceiling);
  for (LabelData::Region& region : result.regions)
    clip_weight(region.weight, std::min(1.0, region.truncation), ceiling);
  return {std::move(result), slack};
}

}  // namespace dsfm
