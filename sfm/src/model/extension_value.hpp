#pragma once

#include <array>
#include <span>

#include "model/model.hpp"

namespace dsfm {

/// Adds term(j), which is never negative, for j below the count. Short runs need no compensation.
template <class Term>
void add_costs(std::size_t count, const Term& term, convex::Sum& sum) {
  constexpr std::size_t run_length = 64;
  std::size_t j = 0;
  for (; j + run_length <= count; j += run_length) {
    std::array<double, 4> lanes{};
    for (std::size_t i = j; i < j + run_length; i += lanes.size()) {
      for (std::size_t lane = 0; lane < lanes.size(); ++lane) lanes[lane] += term(i + lane);
    }
    sum += (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
  }
  for (; j < count; ++j) sum += term(j);
}

/// The Lovász extension of a model with no black boxes, with its value on the empty set. It sorts
/// only within each term. It is infinite if x breaks an implication.
[[nodiscard]] convex::Sum extension_value(const Model& model, std::span<const double> x);

}  // namespace dsfm
