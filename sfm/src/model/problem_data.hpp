#pragma once

#include <cmath>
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

  Model model;
  double constant = 0;
  std::vector<Element> included;
  std::vector<Element> excluded;
  TermChecks checks;
};

}  // namespace dsfm
