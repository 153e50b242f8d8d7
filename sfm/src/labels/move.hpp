// A move lets each variable choose between two labels. The choice is a binary problem, whose set is
// the variables that take their second label.
#pragma once

#include <vector>

#include "labels/label_data.hpp"

namespace dsfm {

/// By variable. Each one's present label is one of its two, which may be the same.
struct Move {
  std::vector<int> first;
  std::vector<int> second;
};

struct MoveProblem {
  /// Up to a constant, at least the energy everywhere, and equal to it at the present labelling.
  Problem problem;
  std::vector<int> variables;  ///< For each element.
  std::vector<Element> present;
  /// Whether some term was not submodular in the move, so that the problem exceeds the energy
  /// somewhere.
  bool bounded = false;
};

/// `forbidden` stands for +∞. In a region, no label may be one variable's first and another's
/// second.
[[nodiscard]] MoveProblem move_problem(const LabelData& data, const Move& move,
                                       std::span<const int> labelling, double forbidden);

}  // namespace dsfm
