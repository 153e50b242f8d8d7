#include "certificate/formulas.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "model/cursor.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

using Kind = TermView::Kind;

double penalty_at(Penalty penalty, double inside, double pins) {
  const double i = std::min(inside, pins - inside);
  const std::array costs = {
      std::min(i, 1.0), i, std::min(i, penalty.delta), std::sqrt(i), i * (pins - i) / (pins - 1),
      i * (pins - i)};
  return costs.at(static_cast<std::size_t>(penalty.kind));
}

void concave_values(const TermView& term, std::span<const int> order, std::vector<double>& values) {
  for (std::size_t j = order.size(); j > 0; --j)
    values[j - 1] = values[j] + term.numbers[order[j - 1]];
  double inside = 0;
  for (std::size_t j = 0; j < values.size(); ++j) {
    const double outside = values[j];
    const std::array costs = {std::sqrt(inside), std::log1p(inside),
                              std::min(inside, term.concave.cap), std::sqrt(inside * outside)};
    values[j] = term.concave.scale * costs.at(static_cast<std::size_t>(term.concave.kind));
    if (j < order.size()) inside += term.numbers[order[j]];
  }
}

/// Gaussian elimination in the given order: each pivot is a ratio of determinants.
void logdet_values(const TermView& term, std::span<const int> order, std::vector<double>& values) {
  const std::size_t k = order.size();
  std::vector<double> matrix(term.numbers.begin(), term.numbers.end());
  for (std::size_t p = 0; p < k; ++p) {
    const double* const pivot_row = &matrix[order[p] * k];
    values[p + 1] = values[p] + term.weight * std::log(pivot_row[order[p]]);
    for (const int i : order.subspan(p + 1)) {
      const double factor = matrix[i * k + order[p]] / pivot_row[order[p]];
      for (const int j : order.subspan(p + 1)) matrix[i * k + j] -= factor * pivot_row[j];
    }
  }
}

void black_box_values(const TermView& term, std::span<const int> order, std::ptrdiff_t only,
                      std::vector<double>& values) {
  Cursor set(order.size());
  for (std::ptrdiff_t j = 0; j < std::ssize(values); ++j) {
    if (j > 0) set.insert(order[j - 1]);
    if (only < 0 || only == j) values[j] = (*term.function)(set.subset());
  }
}

void table_values(const TermView& term, std::span<const int> order, std::vector<double>& values) {
  values[0] = term.numbers[0];
  for (std::size_t j = 0, index = 0; j < order.size(); ++j) {
    index |= std::size_t{1} << order[j];
    values[j + 1] = term.numbers[index];
  }
}

void directed_values(const TermView& term, std::span<const int> order,
                     std::vector<double>& values) {
  bool has_tail = false;
  int heads_out = term.heads;
  for (std::size_t j = 0; j < order.size(); ++j) {
    has_tail = has_tail || order[j] < term.tails;
    heads_out -= order[j] >= std::ssize(order) - term.heads ? 1 : 0;
    values[j + 1] = has_tail && heads_out > 0 ? term.weight : 0;
  }
}

double value_of_count(const TermView& term, std::size_t inside) {
  if (term.kind == Kind::cardinality) return term.numbers[inside];
  if (term.kind == Kind::item) return inside > 0 ? term.weight : 0;
  return term.weight * penalty_at(term.penalty, static_cast<double>(inside),
                                  static_cast<double>(term.elements.size()));
}

double least_directed_slack(const TermView& term, std::span<const double> vector) {
  double without_tails = 0;
  double with_all_heads = 0;
  double any = term.weight;
  for (int j = 0; j < std::ssize(vector); ++j) {
    const double best = std::max(vector[j], 0.0);
    without_tails -= j < term.tails ? 0 : best;
    with_all_heads -= j >= std::ssize(vector) - term.heads ? vector[j] : best;
    any -= best;
  }
  return std::min({without_tails, with_all_heads, any});
}

double least_table_slack(const TermView& term, std::span<const double> vector) {
  std::vector<double> sums(term.numbers.size(), 0.0);
  for (std::size_t j = 0, count = 1; j < vector.size(); ++j, count *= 2) {
    for (std::size_t set = 0; set < count; ++set) sums[count + set] = sums[set] + vector[j];
  }
  double least = infinity;
  for (std::size_t set = 0; set < sums.size(); ++set)
    least = std::min(least, term.numbers[set] - sums[set]);
  return least;
}

}  // namespace

std::vector<double> prefix_values(const TermView& term, std::span<const int> order,
                                  std::ptrdiff_t only) {
  std::vector<double> values(order.size() + 1, 0.0);
  if (term.kind == Kind::concave) {
    concave_values(term, order, values);
  } else if (term.kind == Kind::logdet) {
    logdet_values(term, order, values);
  } else if (term.kind == Kind::black_box) {
    black_box_values(term, order, only, values);
  } else if (term.kind == Kind::table) {
    table_values(term, order, values);
  } else if (term.kind == Kind::directed_hyperedge) {
    directed_values(term, order, values);
  } else {
    for (std::size_t j = 0; j < values.size(); ++j) values[j] = value_of_count(term, j);
  }
  return values;
}

std::vector<int> by_falling_density(const TermView& term, std::span<const double> vector) {
  std::vector<int> order(vector.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](int j) {
    const double weight = term.kind == Kind::concave ? term.numbers[j] : 1;
    return weight > 0 ? vector[j] / weight : vector[j] > 0 ? infinity : -infinity;
  });
  return order;
}

double least_slack(const TermView& term, std::span<const double> vector) {
  if (term.kind == Kind::table) return least_table_slack(term, vector);
  if (term.kind == Kind::directed_hyperedge) return least_directed_slack(term, vector);

  // For a concave function of a weight, the least slack is on a prefix of the positions, once they
  // are sorted by falling entry divided by weight.
  const std::vector<int> order = by_falling_density(term, vector);
  const std::vector<double> values = prefix_values(term, order);
  double least = values[0];
  double sum = 0;
  for (std::size_t j = 0; j < order.size(); ++j) {
    sum += vector[order[j]];
    least = std::min(least, values[j + 1] - sum);
  }
  return least;
}

}  // namespace dsfm
