#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "tuned/outer_model.hpp"

namespace dsfm::convex {

/// The terms' part of the Newton matrix, in factored form. Once its z is eliminated, a term adds
/// Σ u·uᵀ over its cuts, where u = √(λ/s)·(slope − the mean slope under the weights λ/s).
class Curvature {
 public:
  /// Makes room for one row u for each cut.
  void shape_like(const OuterModel& model) {
    starts_.assign(1, 0);
    for (std::size_t term = 0; term < model.terms(); ++term) {
      starts_.push_back(starts_.back() + model[term].size() * model[term].dimension());
    }
    values_.resize(starts_.back());
  }

  /// A term's rows, one after another.
  [[nodiscard]] std::span<double> rows(std::size_t term) {
    return std::span(values_).subspan(starts_[term], starts_[term + 1] - starts_[term]);
  }
  [[nodiscard]] std::span<const double> rows(std::size_t term) const {
    return std::span(values_).subspan(starts_[term], starts_[term + 1] - starts_[term]);
  }
  [[nodiscard]] std::size_t size() const { return values_.size(); }

 private:
  std::vector<std::size_t> starts_;
  std::vector<double> values_;
};

}  // namespace dsfm::convex
