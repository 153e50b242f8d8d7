#include "labels/term_ranges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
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
  } else if (data.has_only_targets()) {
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
  for (Unrounded rest = data.constant; std::isnormal(rest.value()); rest += -rest.value())
    result.see(rest.value());
  result.see_all(data.costs.items());
  for (const Rows<double>& remainders : data.cost_remainders) result.see_all(remainders.items());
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
  const auto add = [&](std::span<const double> values, double weight) {
    const double lowest = std::ranges::min(values);
    if (std::isinf(lowest)) throw Infeasible("infeasible: a term forbids every choice of labels");
    const double largest = largest_magnitude(values);
    least += weight * lowest;
    ranges.least.rounded += weight * std::abs(lowest);
    ranges.magnitude += weight * largest;
    return largest;
  };
  const auto see_term = [&](double largest) {
    ranges.heaviest = std::max(ranges.heaviest, largest);
  };
  add(std::array{data.constant.value()}, 1);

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
    see_term(add(costs, 1));
    if (!data.targets.empty() && data.costs.size() > 0)
      ranges.cancelled += std::max(0.0, -std::ranges::min(data.costs[v]));
  }
  const int widest = data.most_labels() - 1;
  for (const PairGroup& group : data.pairs) {
    convex::Sum weight;
    double most = 0;
    for (const Edge& edge : group.edges) {
      weight += edge.weight;
      most = std::max(most, edge.weight);
    }
    see_term(most *
             add(group.table.empty() ? std::vector{0.0, group.distance(widest)} : group.table,
                 weight.value()));
  }
  for (const LabelData::Table& table : data.tables) see_term(add(table.values, 1));
  for (const LabelData::Region& region : data.regions)
    see_term(region.weight * add(std::array{0.0, region.truncation}, region.weight));
  see_term(ranges.cancelled);
  ranges.magnitude += ranges.cancelled;

  ranges.granularity = granularity_of(data).value();
  ranges.least = {least.value(), data.unary_roundings() * ranges.least.rounded};
  ranges.forbidden = ranges.magnitude > 0 ? 4 * ranges.magnitude : 1;
  return ranges;
}

}  // namespace dsfm
