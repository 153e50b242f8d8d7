#include "labels/term_ranges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "model/granularity.hpp"
#include "model/lists.hpp"
#include "support/sum.hpp"

namespace dsfm {
namespace {

/// Lists enough of the variable's allowed labels, ascending, to include the one of highest unary
/// cost and the first of lowest unary cost.
void labels_to_try(const LabelData& data, int variable, std::vector<int>& labels) {
  const int last = data.labels[variable] - 1;
  if (data.fixed[variable] != LabelData::not_fixed) {
    labels = {data.fixed[variable]};
  } else if (data.costs.size() == 0 && data.targets.size() == 1) {
    // The cost never falls with the distance from the target.
    const auto below =
        static_cast<int>(std::clamp<double>(data.targets[0].targets[variable], 0, last));
    labels = {0, below, std::min(below + 1, last), last};
  } else {
    labels.resize(last + 1);
    std::iota(labels.begin(), labels.end(), 0);
  }
}

Granularity granularity_of(Distance distance, const Granularity& differences) {
  Granularity result;
  result.see(1);
  result.see(distance.truncation);
  if (distance.kind == Distance::Kind::linear) result.see(differences);
  if (distance.kind == Distance::Kind::quadratic) result.see_products(differences, differences);
  return result;
}

Granularity granularity_of(const LabelData& data) {
  Granularity whole;
  whole.see(1);
  Granularity result;
  result.see(data.constant);
  result.see_all(data.costs.items());
  for (const LabelData::Targets& term : data.targets) {
    Granularity weights;
    Granularity differences = whole;
    weights.see_all(term.weights);
    differences.see_all(term.targets);
    result.see_products(weights, granularity_of(term.distance, differences));
  }
  for (const PairGroup& group : data.pairs) {
    Granularity weights;
    Granularity costs = group.table.empty() ? granularity_of(group.distance, whole) : Granularity();
    for (const Edge& edge : group.edges) weights.see(edge.weight);
    costs.see_all(group.table);
    result.see_products(weights, costs);
  }
  for (const LabelData::Table& table : data.tables) result.see_all(table.values);
  for (const LabelData::Region& region : data.regions) {
    Granularity weight;
    weight.see(region.weight);
    result.see_products(weight, granularity_of({.truncation = region.truncation}, whole));
  }
  return result;
}

}  // namespace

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

  std::vector<int> labels;
  std::vector<double> costs;
  for (int v = 0; v < data.variables(); ++v) {
    labels_to_try(data, v, labels);
    costs.clear();
    for (const int label : labels) costs.push_back(data.unary(v, label));
    const auto cheapest = std::ranges::min_element(costs);
    ranges.cheapest.push_back(labels[cheapest - costs.begin()]);
    if (std::isinf(*cheapest)) {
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

  ranges.granularity = granularity_of(data).value();
  ranges.least = least.value();
  ranges.forbidden = magnitude > 0 ? 4 * magnitude : 1;
  return ranges;
}

}  // namespace dsfm
