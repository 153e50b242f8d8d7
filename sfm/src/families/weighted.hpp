// Terms that are a concave function of the weight of their pins in the set.
#pragma once

#include <vector>

#include "dsfm/problem.hpp"
#include "model/model.hpp"
#include "model/rows.hpp"

namespace dsfm {

/// The weight in a set, and the weight left out. The second is summed too, never subtracted: under
/// a square root, a rounding error of 1e-16 would become 1e-8.
struct Division {
  double inside = 0;
  double outside = 0;
};

class WeightedConcaves final : public Family {
 public:
  /// `fixed` is the weight of the pins that are already decided.
  void add(std::span<const Element> pins, std::span<const double> weights, Concave function,
           Division fixed);

  [[nodiscard]] double at(std::size_t term, Division division) const;

  [[nodiscard]] std::size_t size() const override { return terms_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const override {
    return pins_[term];
  }
  [[nodiscard]] double value(std::size_t term, const Cursor& set) const override;
  void values_along(std::size_t term, Chain chain, std::span<double> values) const override;
  void add_marginals(Marginals& sums) const override;
  void contract(Contraction& contraction) const override;

 private:
  struct Term {
    Concave function;
    Division fixed;
  };

  [[nodiscard]] Division divide(std::size_t term, const Cursor& set) const;

  Rows<Element> pins_;
  Rows<double> weights_;
  std::vector<Term> terms_;
};

}  // namespace dsfm
