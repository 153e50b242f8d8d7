// The capability of a family whose terms can each be written as a small network.
#pragma once

#include "model/family.hpp"
#include "model/gadgets.hpp"

namespace dsfm {

class ConcaveFamily;
struct Model;

class FlowForm {
 public:
  /// Adds the terms' networks, unless they are lazy.
  virtual void add_to(Gadgets& gadgets) const = 0;
  /// The terms themselves if they have too many kinks to be written down, so that the cut solver
  /// must approach them by chords. Otherwise null.
  [[nodiscard]] virtual const ConcaveFamily* lazy_terms() const { return nullptr; }

  /// The terms as one of the two kinds on whose base polytopes descent can project, if they are.
  [[nodiscard]] virtual const ConcaveFamily* concave_terms() const { return nullptr; }
  [[nodiscard]] virtual std::optional<Gadgets::PairList> pair_list() const { return std::nullopt; }

  /// How far the terms' values on the set lie above their least values, in all.
  [[nodiscard]] virtual double surplus(const Membership& set) const = 0;
  /// Adds the terms to the model, each lowered only where it lies more than `ceiling` above its
  /// least value, and never to less than that.
  virtual void add_capped(double ceiling, Model& model) const = 0;

 protected:
  ~FlowForm() = default;
};

enum class FlowKind { none, lazy, exact };

[[nodiscard]] inline FlowKind flow_kind(const Family& family) {
  const FlowForm* const form = family.flow_form();
  return form == nullptr                 ? FlowKind::none
         : form->lazy_terms() != nullptr ? FlowKind::lazy
                                         : FlowKind::exact;
}

}  // namespace dsfm
