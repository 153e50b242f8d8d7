#include "labels/factor_graph.hpp"

#include <cmath>

#include "model/granularity.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// Of the finite values.
struct CostRange {
  explicit CostRange(std::span<const double> values) {
    double high = -infinity;
    for (const double value : values) {
      low = std::min(low, value);
      high = std::max(high, finite_or(value, high));
    }
    width = std::max(0.0, high - low);
  }

  double low = infinity;
  double width = 0;
};

CostRange range_of(const PairGroup& group, int labels) {
  return CostRange(group.table.empty() ? std::vector{0, group.distance(labels - 1)} : group.table);
}

void read_costs(const LabelData& data, int v, std::vector<double>& costs) {
  costs.resize(data.labels[v]);
  for (int label = 0; label < data.labels[v]; ++label)
    costs[label] = data.allows(v, label) ? data.unary(v, label) : infinity;
}

/// Well above the most that one variable can change the energy by.
double unit_of(const LabelTerms& terms, std::span<const CostRange> group_ranges) {
  const LabelData& data = terms.data;
  std::vector<double> widths(data.variables());
  std::vector<double> costs;
  for (int v = 0; v < data.variables(); ++v) {
    read_costs(data, v, costs);
    widths[v] = CostRange(costs).width;
  }
  for (std::size_t term = 0; term < terms.size(); ++term) {
    const double width = term < terms.pairs()
                             ? terms.pair(term).weight *
                                   group_ranges[terms.pair(term).group - data.pairs.data()].width
                         : terms.table(term) != nullptr
                             ? CostRange(terms.table(term)->values).width
                             : terms.region(term)->weight * terms.region(term)->truncation;
    for (const int v : terms.scope(term)) widths[v] += width;
  }
  const double widest = widths.empty() ? 0 : std::ranges::max(widths);
  return widest > 0 ? 4 * power_of_two_above(widest) : 1;
}

/// Its entries are multiplied by `factor`, and +∞ becomes `forbidden`.
FactorGraph::Kernel kernel_of(const PairGroup& group, bool from_second, CostRange range,
                              double factor, double forbidden, int longest) {
  FactorGraph::Kernel kernel;
  if (group.table.empty()) {
    for (int difference = -longest; difference < longest; ++difference)
      kernel.entries.push_back(
          static_cast<float>(factor * std::min(range.width, group.distance(difference))));
    kernel.first = longest;
    kernel.stride = -1;
    return kernel;
  }
  const int rows = static_cast<int>(group.table.size()) / group.columns;
  const int own = from_second ? group.columns : rows;
  const int others = from_second ? rows : group.columns;
  kernel.stride = padded(others);
  kernel.entries.resize(own * kernel.stride);
  for (int a = 0; a < own; ++a) {
    float* const row = &kernel.entries[a * kernel.stride];
    for (int b = 0; b < others; ++b) {
      const double cost = from_second ? group.table[b * own + a] : group.table[a * others + b];
      row[b] = static_cast<float>(std::min(factor * (cost - range.low), forbidden));
    }
    std::fill(row + others, row + kernel.stride, row[others - 1]);
  }
  return kernel;
}

}  // namespace

FactorGraph::FactorGraph(const LabelTerms& given)
    : terms(given), longest(padded(given.data.most_labels())) {
  const LabelData& data = terms.data;
  const int most_labels = data.most_labels();
  std::vector<CostRange> ranges;
  for (const PairGroup& group : data.pairs) ranges.push_back(range_of(group, most_labels));
  unit = unit_of(terms, ranges);
  const auto in_units = [&](double cost) { return static_cast<float>(std::min(1.0, cost / unit)); };

  std::vector<double> own;
  std::size_t entries = 0;
  for (int v = 0; v < variables(); ++v) entries += length(v);
  costs.reserve_more(variables(), entries);
  for (int v = 0; v < variables(); ++v) {
    read_costs(data, v, own);
    costs.add_filled(length(v), no_label);
    std::ranges::transform(own, costs[v].begin(), [&, low = std::ranges::min(own)](double cost) {
      return in_units(cost - low);
    });
  }
  work = static_cast<double>(entries + terms.message_entries());

  // A kernel is scaled by its group's heaviest edge, so that every weight is at most 1.
  std::vector<double> heaviest;
  for (const PairGroup& group : data.pairs) {
    constexpr double widest_spread = 1e12;
    double lightest = infinity;
    double& most = heaviest.emplace_back(0);
    for (const Edge& edge : group.edges) {
      lightest = std::min(lightest, edge.weight);
      most = std::max(most, edge.weight);
    }
    for (const bool from_second : {false, true}) {
      kernels.push_back(kernel_of(group, from_second, ranges[heaviest.size() - 1], most / unit,
                                  std::min(widest_spread, most / lightest), longest));
      if (group.table.empty())
        kernels.back().distance.emplace(group.distance, most_labels, most / unit);
    }
    // Most rows of a table are ruled out without being read.
    work += static_cast<double>(group.edges.size() * group.table.size()) / 4;
  }
  links = Rows<Link>::grouped(variables(), [&](const auto& emit) {
    for (std::uint32_t pin = 0; pin < 2 * terms.pairs(); ++pin) {
      const auto group = static_cast<std::uint32_t>(terms.pair(pin / 2).group - data.pairs.data());
      const auto scope = terms.scope(pin / 2);
      emit(scope[pin % 2],
           Link{scope[1 - pin % 2], 2 * group + pin % 2,
                static_cast<float>(terms.pair(pin / 2).weight / heaviest[group]), pin});
    }
  });

  places = Rows<Place>::grouped(variables(), [&](const auto& emit) {
    for (auto term = static_cast<std::uint32_t>(terms.pairs()); term < terms.size(); ++term) {
      for (std::uint32_t j = 0; j < terms.scope(term).size(); ++j)
        emit(terms.scope(term)[j], Place{term, j});
    }
  });
  for (const auto& [scope, values] : data.tables) {
    tables.add_filled(values.size());
    std::ranges::transform(
        values, tables[tables.size() - 1].begin(),
        [&, low = std::ranges::min(values)](double cost) { return in_units(cost - low); });
    work += static_cast<double>(label_lanes * scope.size() * values.size());
  }
}

}  // namespace dsfm
