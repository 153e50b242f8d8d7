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
    sum += weight;
  }

  /// For a term that comes down to one weight, such as an item that one element alone covers.
  void fold_term(Element element, double weight) {
    folded.resize(model.modular.size(), 0.0);
    folded[element] += weight;
    add_modular(element, weight);
  }

  /// Replaces what `add_modular` has given the element.
  void set_modular(Element element, double weight) {
    model.modular[element] = folded.empty() ? 0 : folded[element];
    if (!model.magnitudes.empty()) model.magnitudes[element] = 0;
    add_modular(element, weight);
  }

  Model model;
  /// The part of each modular weight that stands for other terms. Empty if there is none.
  std::vector<double> folded;
  double constant = 0;
  std::vector<Element> included;
  std::vector<Element> excluded;
  TermChecks checks;
  /// Of the problem whose journal this one shares, if that is another.
  std::optional<std::uint64_t> original_fingerprint;
};

}  // namespace dsfm
