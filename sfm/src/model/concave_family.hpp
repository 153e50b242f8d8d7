#pragma once

#include <span>
#include <vector>

#include "model/concave_gadget.hpp"
#include "model/flow_form.hpp"

namespace dsfm {

/// Terms that are a concave function of the weight of their pins in the set. In general they have
/// as many kinks as sets, and the flow engine finds the ones that matter as it goes.
class ConcaveFamily : public Family, public FlowForm {
 public:
  /// Empty if every pin weighs 1.
  [[nodiscard]] virtual std::span<const double> weights(std::size_t term) const = 0;
  [[nodiscard]] virtual double at(std::size_t term, Division division) const = 0;
  /// Writes the term's two ends and, between them, its kinks if they are few.
  virtual void outline(std::size_t term, std::vector<Breakpoint>& points) const = 0;

  [[nodiscard]] const FlowForm* flow_form() const final { return this; }
  [[nodiscard]] const ConcaveFamily* lazy_terms() const override { return this; }
  [[nodiscard]] const ConcaveFamily* concave_terms() const final { return this; }
  void add_to(Gadgets& /*gadgets*/) const override {}
};

/// The terms of a concave family whose outlines are the whole function.
template <class Base>
class Outlined final : public Base {
 public:
  static constexpr FamilyKind tag{"outlined", Base::tag};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  [[nodiscard]] const ConcaveFamily* lazy_terms() const override { return nullptr; }

  void add_to(Gadgets& gadgets) const override {
    ConcaveGadgets writer(gadgets);
    std::vector<Breakpoint> points;
    for (std::size_t term = 0; term < this->size(); ++term) {
      this->outline(term, points);
      writer.add(this->support(term), this->weights(term), points);
    }
  }
};

}  // namespace dsfm
