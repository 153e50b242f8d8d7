#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "dsfm/problem.hpp"
#include "model/model.hpp"
#include "model/term_checks.hpp"

namespace dsfm {

/// What a Problem holds.
struct ProblemData {
  explicit ProblemData(int elements) : model(elements), checks(elements, "element") {}

  [[nodiscard]] static const ProblemData& of(const Problem& problem) { return *problem.data_; }
  [[nodiscard]] static ProblemData& of(Problem& problem) { return *problem.data_; }

  void add_modular(Element element, double weight) {
    double& sum = model.modular[element];
    if (sum != 0 && std::signbit(sum) != std::signbit(weight)) {
      model.magnitudes.resize(model.modular.size(), 0.0);
      model.magnitudes[element] += std::abs(weight);
    }
    double residue = 0;
    convex::Sum::add(sum, residue, weight);
    if (residue == 0) return;
    model.residues.resize(model.modular.size(), 0.0);
    model.residues[element] += residue;
  }

  /// For a term that comes down to one weight, such as an item that one element alone covers.
  void fold_term(Element element, double weight) {
    folded.resize(model.modular.size());
    folded[element] += weight;
    if (folded[element].low() != 0) model.residues.resize(model.modular.size(), 0.0);
    add_modular(element, weight);
  }

  /// Replaces what `add_modular` has given the element.
  void set_modular(Element element, double weight) {
    model.modular[element] = folded.empty() ? 0 : folded[element].high();
    if (!model.residues.empty())
      model.residues[element] = folded.empty() ? 0 : folded[element].low();
    if (!model.magnitudes.empty()) model.magnitudes[element] = 0;
    add_modular(element, weight);
  }

  /// The set's value, with the families of `terms` standing for the model's own.
  [[nodiscard]] convex::Sum total(const Model& terms, const Membership& set) const {
    convex::WideSum sum;
    (sum += model.modular_value(set)) += constant;
    for (const auto& family : terms.families) sum += family->total(set);
    return sum.narrowed();
  }

  Model model;
  /// The part of each modular weight that stands for other terms. Empty if there is none.
  std::vector<convex::Sum> folded;
  convex::Sum constant;
  std::vector<Element> included;
  std::vector<Element> excluded;
  TermChecks checks;
  /// Of the problem whose journal this one shares, if that is another.
  std::optional<std::uint64_t> original_fingerprint;
};

}  // namespace dsfm
