#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "model/big_vector.hpp"
#include "model/flow_form.hpp"
#include "support/sum.hpp"

namespace dsfm {

/// A sum of terms as the engines see it: a modular part and families, with no constant and no
/// forced elements. Copies share their families until one of them adds a term.
struct Model {
  explicit Model(int elements = 0) : modular(elements, 0.0) {}

  [[nodiscard]] int elements() const { return static_cast<int>(modular.size()); }
  [[nodiscard]] std::size_t terms() const;
  [[nodiscard]] convex::Sum total(const Membership& set) const;
  [[nodiscard]] double value(const Membership& set) const { return total(set).value(); }
  /// An element's modular weight, with its residue.
  [[nodiscard]] convex::Sum weight(Element v) const {
    return convex::Sum(modular[v], residues.empty() ? 0 : residues[v]);
  }
  [[nodiscard]] convex::Sum modular_value(const Membership& set) const;
  [[nodiscard]] Granularity granularity() const;
  /// Includes the modular part.
  [[nodiscard]] Marginals marginals() const;
  [[nodiscard]] bool has_black_boxes() const;
  [[nodiscard]] bool has(FlowKind kind) const;
  /// Completes `magnitudes`, for every term but the black boxes.
  void measure_magnitudes();

  /// The most by which contraction's sums have moved an element's marginals.
  [[nodiscard]] double rounding(Element v) const { return 4 * epsilon * magnitudes[v]; }
  /// Adds the residues to the weights. What is then lost is only the weights' own rounding.
  void absorb_residues();

  /// For what contraction leaves of a term.
  void add_weight(Element element, double weight) {
    modular[element] += weight;
    magnitudes[element] += std::abs(weight);
  }

  /// How far the set lies above the bound that the terms give one at a time. No better set pays
  /// more than this for any one term.
  [[nodiscard]] double surplus(const Membership& set) const;
  /// With every term lowered as far as `FlowForm::add_capped` allows. If the ceiling exceeds some
  /// set's surplus, the minimum and the minimizers stay the same, and heavy terms become light.
  [[nodiscard]] Model capped(double ceiling) const;

  /// The family of exactly this type, to add terms to.
  template <class Kind>
  [[nodiscard]] Kind& family() {
    for (std::shared_ptr<Family>& held : families) {
      if (!is<Kind>(*held)) continue;
      if (held.use_count() > 1) held = std::make_shared<Kind>(static_cast<const Kind&>(*held));
      return static_cast<Kind&>(*held);
    }
    return static_cast<Kind&>(*families.emplace_back(std::make_shared<Kind>()));
  }

  /// Null if there is none.
  template <class Kind>
  [[nodiscard]] const Kind* find() const {
    for (const std::shared_ptr<Family>& held : families) {
      if (is<Kind>(*held)) return static_cast<const Kind*>(held.get());
    }
    return nullptr;
  }

  template <class Kind>
  void remove() {
    std::erase_if(families, [](const std::shared_ptr<Family>& held) { return is<Kind>(*held); });
  }

  template <class Kind>
  [[nodiscard]] static bool is(const Family& held) {
    return held.kind() == Kind::tag;
  }

  BigVector<double> modular;
  /// What rounding has left out of each weight that is a sum. Only a Problem's own model has any,
  /// and it is empty if none was rounded. Values count them. To an engine they are rounding.
  BigVector<double> residues;
  /// For each element, the size of the numbers that its marginals are computed from: the scale of
  /// their rounding errors. It survives contraction, where those numbers may cancel. In a Problem
  /// it holds only the modular weights that have cancelled, and is empty if none have.
  BigVector<double> magnitudes;
  std::vector<std::shared_ptr<Family>> families;
};

}  // namespace dsfm
