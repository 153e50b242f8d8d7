// Terms that are a concave function of the weight of their pins in the set.
#pragma once

#include <vector>

#include "dsfm/problem.hpp"
#include "model/concave_family.hpp"
#include "model/model.hpp"
#include "model/rows.hpp"

namespace dsfm {

class WeightedConcaves : public ConcaveFamily {
 public:
  static constexpr FamilyKind tag{"weighted concaves"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  struct Term {
    Concave function;
    /// The weight of the pins that are already decided.
    Division fixed = {};
    /// The function is cut off at this value. A `min` has its cap for that.
    double most = infinity;
  };

  void add(std::span<const Element> pins, std::span<const double> weights, const Term& term);

  [[nodiscard]] double at(std::size_t term, Division division) const final;
  [[nodiscard]] std::span<const double> weights(std::size_t term) const final {
    return weights_[term];
  }
  void outline(std::size_t term, std::vector<Breakpoint>& points) const final;

  [[nodiscard]] std::size_t size() const override { return terms_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const override {
    return pins_[term];
  }
  [[nodiscard]] double value(std::size_t term, const Cursor& set) const override;
  [[nodiscard]] TermView view(std::size_t term) const override {
    return {.kind = TermView::Kind::concave,
            .elements = pins_[term],
            .numbers = weights_[term],
            .concave = terms_[term].function};
  }
  void values_along(std::size_t term, Chain chain, std::span<double> values) const override;
  void add_marginals(Marginals& sums) const override;
  void contract(Contraction& contraction) const override;
  void measure(Granularity& granularity) const override;
  [[nodiscard]] double surplus(const Membership& set) const override;
  void add_capped(double ceiling, Model& model) const override;

 private:
  /// A concave function is least at one of its ends.
  [[nodiscard]] double least(std::size_t term) const;
  [[nodiscard]] Division divide(std::size_t term, const Cursor& set) const;

  Rows<Element> pins_;
  Rows<double> weights_;
  std::vector<Term> terms_;
};

}  // namespace dsfm
