// The checker's own definitions of the terms.
#pragma once

#include <span>
#include <vector>

#include "dsfm/inspect.hpp"
#include "support/sum.hpp"

namespace dsfm {

/// The term's value on each prefix of an ordering of all its positions, from the empty one on. With
/// `only`, a black box is asked for that one prefix alone.
[[nodiscard]] std::vector<double> prefix_values(const TermView& term, std::span<const int> order,
                                                std::ptrdiff_t only = -1);

/// The term's positions, sorted by falling entry divided by weight. In a function of a count, every
/// weight is 1.
[[nodiscard]] std::vector<int> by_falling_density(const TermView& term,
                                                  std::span<const double> vector);

/// F(A) − vector(A) for every set A of a table, whose entries may have residues.
[[nodiscard]] std::vector<convex::Sum> table_slacks(std::span<const double> table,
                                                    std::span<const double> residues,
                                                    std::span<const double> vector);

/// The same for a concave function of a count or a weight, along the positions by falling density.
/// Of all the sets, one of these has the least.
[[nodiscard]] std::vector<convex::Sum> prefix_slacks(const TermView& term,
                                                     std::span<const double> vector);

/// The least of F(A) − vector(A) over all sets A, for a term that is neither a logdet nor a black
/// box. `residues` are a table's.
[[nodiscard]] convex::Sum least_slack(const TermView& term, std::span<const double> residues,
                                      std::span<const double> vector);

/// A weighted mean of a term's marginals along some orderings, which is in its base polytope.
class MeanOfOrderings {
 public:
  explicit MeanOfOrderings(std::size_t size) : sums_(size) {}

  /// `values` are those of the ordering's prefixes.
  void add(double weight, std::span<const int> positions, std::span<const double> values);

  [[nodiscard]] double total_weight() const { return total_.value(); }
  [[nodiscard]] double entry(std::size_t j) const { return sums_[j].value() / total_weight(); }
  /// How far a number lies above that entry, with no rounding but the result's own.
  [[nodiscard]] double excess(std::size_t j, double number) const;
  /// A lower bound on F(A) − vector(A) over all sets A, if the term is submodular.
  [[nodiscard]] convex::Sum least_slack(const TermView& term, std::span<const double> vector) const;

 private:
  std::vector<convex::Sum> sums_;
  convex::Sum total_;
  double empty_value_ = 0;
};

}  // namespace dsfm
