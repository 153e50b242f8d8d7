// The symbolic half of a multifrontal factorization (Duff and Reid; Liu): a fill-reducing order,
// and the tree of dense fronts that it gives. It depends on the pattern alone, so one plan serves
// every Newton step.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace dsfm::convex {

/// Where a symmetric matrix may be nonzero: both triangles and the whole diagonal, by column, with
/// each column's rows ascending.
struct Pattern {
  std::vector<int> starts{0};
  std::vector<int> rows;

  [[nodiscard]] int size() const { return static_cast<int>(starts.size()) - 1; }
  /// The position in `rows` of an entry that the pattern has.
  [[nodiscard]] int position(int row, int column) const;
};

/// Consecutive pivots that are eliminated together in one dense matrix.
struct Front {
  /// An entry of the matrix: its place among the pattern's values, and in the front's panel.
  struct Entry {
    int source;
    int target;
  };

  int first = 0;  ///< The first pivot, in elimination order.
  int pivots = 0;
  std::vector<int> below;      ///< The later pivots that these touch, ascending.
  std::vector<int> in_parent;  ///< Where each of `below` stands among the parent's rows.
  std::vector<int> children;
  std::vector<Entry> entries;
  /// Where its panel starts in the factor. The panel is (pivots + below) × pivots numbers, by
  /// column.
  std::size_t offset = 0;

  [[nodiscard]] int height() const { return pivots + static_cast<int>(below.size()); }
};

struct EliminationPlan {
  /// The fronts [begin, end): whole subtrees, which need nothing from outside.
  struct Branch {
    int begin;
    int end;
  };

  std::vector<int> order;        ///< The row that each pivot stands for.
  std::vector<Front> fronts;     ///< Children before parents.
  std::vector<Branch> branches;  ///< Can be factorized at the same time.
  std::vector<int> trunk;        ///< The remaining fronts, in order.
  std::size_t factor_size = 0;
  double operations = 0;  ///< Multiplications in one factorization.
};

/// 800 MB.
inline constexpr std::size_t max_factor_entries = 100'000'000;

/// Returns nothing if the factor would have more entries than that. The plan reads only the values
/// on and below the diagonal.
[[nodiscard]] std::optional<EliminationPlan> plan_elimination(const Pattern& pattern);

}  // namespace dsfm::convex
