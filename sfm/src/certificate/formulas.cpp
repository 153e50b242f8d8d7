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

convex::Sum least_of(std::span<const convex::Sum> sums) {
  return *std::ranges::min_element(
      sums, [](const convex::Sum& a, const convex::Sum& b) { return a.minus(b) < 0; });
}

convex::Sum least_directed_slack(const TermView& term, std::span<const double> vector) {
  convex::Sum without_tails;
  convex::Sum with_all_heads;
  convex::Sum any(term.weight);
  for (int j = 0; j < std::ssize(vector); ++j) {
    const double best = std::max(vector[j], 0.0);
    without_tails += j < term.tails ? 0 : -best;
    with_all_heads += j >= std::ssize(vector) - term.heads ? -vector[j] : -best;
    any += -best;
  }
  return least_of(std::array{without_tails, with_all_heads, any});
}

/// The most by which a black box's declared error can lift a sum of its marginals above its value
/// on a set: the error counts twice for each stretch of consecutive members of the set in the
/// ordering, and once each for the set's own value and the empty set's.
double error_charge(const TermView& term) {
  return term.options != nullptr
             ? term.options->error * static_cast<double>(term.elements.size() + 3)
             : 0;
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

std::vector<convex::Sum> table_slacks(std::span<const double> table,
                                      std::span<const double> residues,
                                      std::span<const double> vector) {
  std::vector<convex::Sum> slacks(table.size());
  for (std::size_t j = 0, count = 1; j < vector.size(); ++j, count *= 2) {
    for (std::size_t set = 0; set < count; ++set) (slacks[count + set] = slacks[set]) += -vector[j];
  }
  for (std::size_t set = 0; set < table.size(); ++set)
    slacks[set] += convex::Sum(table[set], residues.empty() ? 0 : residues[set]);
  return slacks;
}

std::vector<convex::Sum> prefix_slacks(const TermView& term, std::span<const double> vector) {
  const std::vector<int> order = by_falling_density(term, vector);
  const std::vector<double> values = prefix_values(term, order);
  std::vector<convex::Sum> slacks(values.size());
  for (std::size_t j = 0; j < order.size(); ++j) (slacks[j + 1] = slacks[j]) += -vector[order[j]];
  for (std::size_t j = 0; j < values.size(); ++j) slacks[j] += values[j];
  return slacks;
}

convex::Sum least_slack(const TermView& term, std::span<const double> residues,
                        std::span<const double> vector) {
  if (term.kind == Kind::directed_hyperedge) return least_directed_slack(term, vector);
  return least_of(term.kind == Kind::table ? table_slacks(term.numbers, residues, vector)
                                           : prefix_slacks(term, vector));
}

void MeanOfOrderings::add(double weight, std::span<const int> positions,
                          std::span<const double> values) {
  for (std::size_t j = 0; j < positions.size(); ++j) {
    sums_[positions[j]].add_product(weight, values[j + 1]);
    sums_[positions[j]].add_product(-weight, values[j]);
  }
  total_ += weight;
  empty_value_ = values[0];
}

double MeanOfOrderings::excess(std::size_t j, double number) const {
  convex::Sum scaled;
  scaled.add_product(number, total_.high());
  scaled += number * total_.low();
  return scaled.minus(sums_[j]) / total_weight();
}

convex::Sum MeanOfOrderings::least_slack(const TermView& term,
                                         std::span<const double> vector) const {
  convex::Sum slack(empty_value_, -error_charge(term));
  for (std::size_t j = 0; j < vector.size(); ++j) slack += -std::max(0.0, excess(j, vector[j]));
  return slack;
}

}  // namespace dsfm
