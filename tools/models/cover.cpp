#include "models/cover.hpp"

#include <numeric>
#include <vector>

namespace dsfm::tools {

Problem cover_problem(const Lists& lists, std::span<const double> item_weights,
                      std::span<const double> costs) {
  Problem problem(static_cast<int>(lists.size()));
  std::vector<Element> elements(lists.size());
  std::iota(elements.begin(), elements.end(), 0);
  problem.add_coverage(elements, lists.starts, lists.members, item_weights);
  problem.add_modular(costs);
  return problem;
}

}  // namespace dsfm::tools
