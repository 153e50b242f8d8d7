// Lets the marks choose the smoothness. Some strokes are held back, and a smoothness is judged by
// how much of them it recovers. One that is too high shows itself by shrinking a class away.
#pragma once

#include <functional>

#include "vision/geodesic.hpp"

namespace dsfm::vision {

class HeldBack {
 public:
  /// Of each class, it holds back every second stroke, or half of a single one. The marks must
  /// outlive this object.
  HeldBack(const Lattice& lattice, const Classes& marks, int count);

  [[nodiscard]] const Classes& kept() const { return kept_; }

  /// Of `highest` and its halvings, the first that recovers about as much as the last. `label`
  /// gives the labelling that a smoothness and the kept marks lead to, or an empty one to stop.
  [[nodiscard]] double choose(double highest, const std::function<Classes(double)>& label) const;

 private:
  /// The mean over the classes of the share of their held-back pixels that have their class.
  [[nodiscard]] double recovery(const Classes& labelling) const;

  const Classes& marks_;
  int count_;
  Classes kept_;
};

}  // namespace dsfm::vision
