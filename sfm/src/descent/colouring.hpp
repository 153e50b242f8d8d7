#pragma once

#include <span>
#include <vector>

#include "model/family.hpp"

namespace dsfm {

/// A family's terms in groups, such that those of one group share no element.
struct Colouring {
  /// The terms that have a pin, colour by colour.
  BigVector<int> order;
  /// Of the terms in that order.
  BigVector<int> widths;
  /// Where each colour starts in the order. The terms from the last start on have none: they meet
  /// too many others.
  std::vector<int> starts;
};

[[nodiscard]] Colouring colour_terms(const Family& family, int elements);

}  // namespace dsfm
