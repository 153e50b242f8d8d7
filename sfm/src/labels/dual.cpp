#include "labels/dual.hpp"

#include <cmath>

#include "labels/lanes.hpp"
#include "support/numbers.hpp"
#include "support/sum.hpp"

namespace dsfm {

Dual::Dual(const LabelTerms& given, std::span<const float> messages, double unit)
    : terms(given), messages_(messages), unit_(unit), least_of_term_(given.size(), 0.0) {
  const LabelData& data = terms.data;
  starts_ = Rows<std::size_t>::grouped(data.variables(), [&](const auto& emit) {
    for (std::size_t term = 0; term < terms.size() && !messages.empty(); ++term) {
      for (std::size_t j = 0; j < terms.scope(term).size(); ++j)
        emit(terms.scope(term)[j], terms.message_start(term, j));
    }
  });
  find_pair_minima();
  std::size_t longest_sum = data.targets.size() + 16;
  for (std::size_t term = terms.pairs(); term < terms.size(); ++term) {
    least_of_term_[term] =
        terms.region(term) != nullptr ? least_of_region(term) : least_by_trying(term);
    longest_sum = std::max(longest_sum, terms.scope(term).size());
  }

  // A least value's error is a few roundings of its own size, and of that of the messages in it.
  convex::Sum sum;
  sum += data.constant.value();
  double size = std::abs(sum.value());
  for (const double least : least_of_term_) {
    sum += least;
    size += std::abs(least);
  }
  std::vector<double> costs;
  for (int v = 0; v < data.variables(); ++v) {
    size += 4 * read_costs(v, costs);
    const double least = std::ranges::min(costs);
    sum += least;
    size += std::abs(least);
    longest_sum = std::max(longest_sum, starts_[v].size());
  }
  bound_ = {sum.value(), static_cast<double>(longest_sum) * size};
}

double Dual::read_costs(int v, std::vector<double>& costs) const {
  const LabelData& data = terms.data;
  const int labels = data.labels[v];
  if (data.targets.empty() && data.costs.size() > 0 && data.fixed[v] == LabelData::not_fixed) {
    costs.assign(data.costs[v].begin(), data.costs[v].end());
  } else {
    costs.resize(labels);
    for (int label = 0; label < labels; ++label)
      costs[label] = data.allows(v, label) ? data.unary(v, label) : infinity;
  }
  double size = 0;
  for (const std::size_t start : starts_[v]) {
    float largest = 0;
    DSFM_VECTORIZE(reduction(max : largest))
    for (int label = 0; label < labels; ++label) {
      costs[label] += unit_ * messages_[start + label];
      largest = platform::greatest(largest, std::abs(messages_[start + label]));
    }
    size += unit_ * largest;
  }
  return size;
}

void Dual::find_pair_minima() {
  const std::vector<int>& labels = terms.data.labels;
  const int most_labels = terms.data.most_labels();
  const std::size_t longest = padded(most_labels);
  std::vector<double> memory(5 * longest, infinity);
  double* const first = memory.data() + longest;
  double* const second = first + 2 * longest;
  double* const out = second + longest;
  std::size_t term = 0;
  for (const PairGroup& group : terms.data.pairs) {
    const DistanceSteps<double> steps(group.distance, group.table.empty() ? most_labels : 1, 1);
    platform::with_wide_vectors([&] {
      for (const Edge& edge : group.edges) {
        const auto read = [&](std::size_t position, int count, double* into) {
          std::fill(into + count, into + longest, infinity);
          for (int label = 0; label < count; ++label) into[label] = -message(term, position, label);
        };
        read(0, labels[edge.from], first);
        read(1, labels[edge.to], second);
        const int length = padded(std::max(labels[edge.from], labels[edge.to]));
        if (group.table.empty()) {
          steps.convolve(first, lowest(first, length), edge.weight, length, out);
        } else {
          std::fill_n(out, length, infinity);
          for (std::size_t a = 0, columns = group.columns; a * columns < group.table.size(); ++a) {
            DSFM_VECTORIZE()
            for (std::size_t b = 0; b < columns; ++b)
              out[b] =
                  platform::least(out[b], first[a] + edge.weight * group.table[a * columns + b]);
          }
        }
        for_lanes(length, [=](auto j) { out[j] += second[j]; });
        least_of_term_[term++] = lowest(out, length);
      }
    });
  }
}

double Dual::least_by_trying(std::size_t term) const {
  const auto scope = terms.scope(term);
  std::vector<int> own(scope.size(), 0);
  double least = infinity;
  do {
    least = std::min(least, term_slack(term, own));
  } while (next_labelling(own, [&](std::size_t j) { return terms.data.labels[scope[j]]; }));
  return least;
}

/// Either the truncation is paid, or each variable takes one common label or pays the weight.
double Dual::least_of_region(std::size_t term) const {
  const LabelData::Region& region = *terms.region(term);
  int most_labels = 0;
  for (const int v : region.variables) most_labels = std::max(most_labels, terms.data.labels[v]);
  std::vector<double> by_label(most_labels, 0.0);
  double truncated = region.weight * region.truncation;
  for (std::size_t j = 0; j < region.variables.size(); ++j) {
    const int labels = terms.data.labels[region.variables[j]];
    double least = infinity;
    for (int label = 0; label < labels; ++label) least = std::min(least, -message(term, j, label));
    truncated += least;
    for (int label = 0; label < most_labels; ++label)
      by_label[label] +=
          std::min(least + region.weight, label < labels ? -message(term, j, label) : infinity);
  }
  return std::min(truncated, std::ranges::min(by_label));
}

void Dual::variable_slacks(int v, std::vector<double>& slacks) const {
  read_costs(v, slacks);
  const double least = std::ranges::min(slacks);
  for (double& slack : slacks) slack -= least;
}

double Dual::term_slack(std::size_t term, std::span<const int> own) const {
  double slack = terms.weight(term) * terms.unweighted_cost(term, own);
  for (std::size_t j = 0; j < own.size(); ++j) slack -= message(term, j, own[j]);
  return slack - least_of_term_[term];
}

}  // namespace dsfm
