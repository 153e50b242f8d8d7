#include "models/graphical_model.hpp"

#include <vector>

namespace dsfm::tools {

Problem to_problem(const GraphicalModel& model, std::span<const Observation> evidence) {
  Problem problem(static_cast<int>(model.labels.size()));
  for (Element v = 0; v < problem.elements(); ++v) {
    if (model.labels[v] == 1) problem.exclude(v);
  }
  for (const auto [variable, label] : evidence) {
    if (label == 1) problem.include(variable);
    if (label == 0) problem.exclude(variable);
  }
  std::vector<Element> elements;
  for (std::size_t factor = 0; factor < model.scopes.size(); ++factor) {
    // The library's first element is the one that changes fastest.
    const auto scope = model.scopes[factor];
    elements.assign(scope.rbegin(), scope.rend());
    std::erase_if(elements, [&](Element v) { return model.labels[v] == 1; });
    problem.add_table(elements, model.energies[factor]);
  }
  return problem;
}

LabelProblem to_label_problem(const GraphicalModel& model, std::span<const Observation> evidence) {
  LabelProblem problem(model.labels);
  for (const auto [variable, label] : evidence) problem.fix(variable, label);
  for (std::size_t factor = 0; factor < model.scopes.size(); ++factor)
    problem.add_table(model.scopes[factor], model.energies[factor]);
  return problem;
}

}  // namespace dsfm::tools
