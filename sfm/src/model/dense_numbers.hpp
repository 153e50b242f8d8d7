#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "model/lists.hpp"

namespace dsfm {

/// Numbers a user's labels so that they can index an array: as they are, unless they are too
/// sparse.
class DenseNumbers {
 public:
  /// `for_labels(visit)` calls visit(label, anything) for each use of a label. None is negative.
  template <class ForLabels>
  explicit DenseNumbers(const ForLabels& for_labels) {
    std::size_t uses = 0;
    for_labels([&](int label, auto) {
      ++uses;
      end_ = std::max(end_, static_cast<std::size_t>(label) + 1);
    });
    if (end_ <= 4 * uses) return;
    for_labels([&](int label, auto) { sparse_.push_back(label); });
    sparse_ = sorted_distinct(sparse_);
  }

  /// One more than the largest label.
  [[nodiscard]] std::size_t end() const { return end_; }
  [[nodiscard]] std::size_t count() const { return sparse_.empty() ? end_ : sparse_.size(); }
  [[nodiscard]] std::size_t number(int label) const {
    return sparse_.empty() ? label : std::ranges::lower_bound(sparse_, label) - sparse_.begin();
  }
  [[nodiscard]] std::size_t label(std::size_t number) const {
    return sparse_.empty() ? number : sparse_[number];
  }

 private:
  std::size_t end_ = 0;
  std::vector<int> sparse_;
};

}  // namespace dsfm
