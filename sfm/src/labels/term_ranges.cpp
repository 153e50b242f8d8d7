#include "labels/term_ranges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "support/numbers.hpp"

namespace dsfm {

TermRanges term_ranges(const LabelData& data) {
  if (data.contradictory) throw Infeasible("infeasible: a variable is fixed to two labels");
  TermRanges ranges;
  convex::Sum least;
  double magnitude = 0;
  const auto add = [&](std::span<const double> values, double weight) {
    const double lowest = std::ranges::min(values);
    if (std::isinf(lowest)) throw Infeasible("infeasible: a term forbids every choice of labels");
    least += weight * lowest;
    magnitude += weight * largest_magnitude(values);
  };
  add({&data.constant, 1}, 1);

  std::vector<double> costs;
  for (int v = 0; v < data.variables(); ++v) {
    costs.resize(data.labels[v]);
    for (int label = 0; label < data.labels[v]; ++label)
      costs[label] = data.allows(v, label) ? data.unary(v, label) : infinity;
    ranges.cheapest.push_back(static_cast<int>(std::ranges::min_element(costs) - costs.begin()));
    if (std::isinf(costs[ranges.cheapest.back()])) {
      throw Infeasible(fmt::format("infeasible: every label of variable {} is forbidden", v));
    }
    add(costs, 1);
  }
  const int widest = data.most_labels() - 1;
  for (const PairGroup& group : data.pairs) {
    double weight = 0;
    for (const Edge& edge : group.edges) weight += edge.weight;
    add(group.table.empty() ? std::vector{0.0, group.distance(widest)} : group.table, weight);
  }
  for (const LabelData::Table& table : data.tables) add(table.values, 1);
  for (const LabelData::Region& region : data.regions)
    magnitude += region.weight * region.truncation;

  ranges.least = least.value();
  ranges.forbidden = magnitude > 0 ? 4 * magnitude : 1;
  return ranges;
}

}  // namespace dsfm
