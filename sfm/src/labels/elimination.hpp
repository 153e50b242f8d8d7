// Variable elimination: the exact minimum of a sum of tables, in time exponential in the model's
// width.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "support/deadline.hpp"

namespace dsfm {

/// The last variable changes fastest.
template <class Number>
struct SmallTable {
  std::vector<int> variables;
  std::vector<Number> values;
};
using SmallFactor = SmallTable<double>;

struct EliminationOrder {
  std::vector<int> variables;
  /// The labellings that it tries.
  double work = 0;
};

/// `sizes` has each variable's number of labels. Only the factors' variables are read. Returns
/// nothing if the work would exceed the limit.
[[nodiscard]] std::optional<EliminationOrder> order_for_elimination(
    std::span<const int> sizes, std::span<const SmallFactor> factors, double most_work);

template <class Number>
struct BestLabelling {
  Number value;
  std::vector<int> labelling;
};

/// For doubles and for Unrounded. Returns nothing if the deadline came first.
template <class Number>
[[nodiscard]] std::optional<BestLabelling<Number>> eliminate(
    std::span<const int> sizes, std::vector<SmallTable<Number>> factors, std::span<const int> order,
    const convex::Deadline& deadline);

}  // namespace dsfm
