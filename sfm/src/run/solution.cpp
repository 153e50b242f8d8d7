#include "run/solution.hpp"

#include <algorithm>

#include "families/pairs.hpp"
#include "run/precision.hpp"
#include "support/tolerances.hpp"

namespace dsfm {

double gap_without_search(const Model& model, std::span<const State> states) {
  if (model.has_black_boxes()) return infinity;
  Marginals sums{model.modular, model.modular};
  for (const auto& family : model.families) {
    if (!Model::is<Implications>(*family)) family->add_marginals(sums);
  }
  double gap = 0;
  for (Element v = 0; v < model.elements(); ++v) {
    if (states.empty() || states[v] == State::free)
      gap += std::max(0.0, tolerance::tie * model.magnitudes[v] - sums.smallest[v]);
  }
  return gap;
}

}  // namespace dsfm
