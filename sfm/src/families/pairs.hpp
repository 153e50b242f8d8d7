// Terms on two elements: the edges and arcs of a cut, and hard implications.
#pragma once

#include <array>
#include <cmath>

#include "model/contraction.hpp"
#include "support/numbers.hpp"

namespace dsfm {

/// Each pair costs its weight when its first end is in the set and its second is not; unless
/// `Directed`, the other way round too.
template <bool Directed>
class Pairs : public Family, public FlowForm {
 public:
  static constexpr FamilyKind tag{"pairs", Directed};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  [[nodiscard]] std::span<const Pair> pairs() const { return pairs_; }
  void reserve_more(std::size_t count);
  void add(Element from, Element to, double weight) {
    if (weight > 0) pairs_.push_back({{from, to}, weight});
  }

  [[nodiscard]] std::size_t size() const final { return pairs_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const final {
    return pairs_[term].ends;
  }
  [[nodiscard]] double value(std::size_t term, const Cursor& set) const final;
  void values_along(std::size_t term, Chain chain, std::span<double> values) const final;
  [[nodiscard]] convex::Sum total(const Membership& set) const final;
  void add_marginals(Marginals& sums) const final;
  void add_magnitudes(std::span<double> sums) const override;
  void contract(Contraction& contraction) const override;
  void measure(Granularity& granularity) const override;
  [[nodiscard]] double surplus(const Membership& set) const final { return total(set).value(); }
  void add_capped(double ceiling, Model& model) const override;
  [[nodiscard]] std::size_t pins() const final { return 2 * size(); }
  [[nodiscard]] const FlowForm* flow_form() const final { return this; }
  [[nodiscard]] TermView view(std::size_t term) const final {
    using enum TermView::Kind;
    const auto& [ends, weight] = pairs_[term];
    return {std::isinf(weight) ? requirement : Directed ? arc : edge, ends, weight};
  }
  [[nodiscard]] std::optional<Gadgets::PairList> pair_list() const final {
    return {{pairs_, Directed}};
  }
  void add_to(Gadgets& gadgets) const final { gadgets.pair_lists.push_back(*pair_list()); }

  /// Contracts so many pairs, one at a time.
  class Contractor {
   public:
    Contractor(Contraction& contraction, std::size_t pairs)
        : contraction_(contraction), pairs_(pairs) {}

    void add(Element u, Element v, double weight) {
      const bool u_free = contraction_.state(u) == State::free;
      const bool v_free = contraction_.state(v) == State::free;
      if (u_free && v_free) {
        target_in(contraction_.model_of(u))
            .add(contraction_.renumbered(u), contraction_.renumbered(v), weight);
      } else if (u_free) {
        const bool v_in = contraction_.state(v) == State::in;
        contraction_.add_modular(u, weight * (cut(true, v_in) - cut(false, v_in)));
      } else if (v_free) {
        const bool u_in = contraction_.state(u) == State::in;
        contraction_.add_modular(v, weight * (cut(u_in, true) - cut(u_in, false)));
      }
    }

   private:
    Pairs& target_in(Model& model) {
      if (&model != last_model_) {
        last_model_ = &model;
        target_ = &model.family<Pairs>();
        if (target_->size() == 0) target_->reserve_more(contraction_.share_of(model, pairs_));
      }
      return *target_;
    }

    Contraction& contraction_;
    std::size_t pairs_;
    const Model* last_model_ = nullptr;
    Pairs* target_ = nullptr;
  };

 private:
  [[nodiscard]] static bool cut(bool first_in, bool second_in) {
    return Directed ? first_in && !second_in : first_in != second_in;
  }

  BigVector<Pair> pairs_;
};

using Edges = Pairs<false>;
using Arcs = Pairs<true>;

/// Arcs that no set may cut. The fixed elements must be closed under them before they contract.
class Implications final : public Arcs {
 public:
  static constexpr FamilyKind tag{"implications"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  void add(Element element, Element required) { Arcs::add(element, required, infinity); }
  void contract(Contraction& contraction) const override;
  void add_magnitudes(std::span<double> /*sums*/) const override {}
  void measure(Granularity& /*granularity*/) const override {}
  void add_capped(double /*ceiling*/, Model& model) const override {
    model.families.push_back(std::make_shared<Implications>(*this));
  }
};

/// Arcs that stand in for implications. Their weight says nothing of the problem's scale.
class SoftImplications final : public Arcs {
 public:
  static constexpr FamilyKind tag{"soft implications"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }
};

/// Adds any submodular function of two elements, given its rises from the empty set.
void add_pair_function(Model& model, Element u, Element v, double u_alone, double v_alone,
                       double both);

}  // namespace dsfm
