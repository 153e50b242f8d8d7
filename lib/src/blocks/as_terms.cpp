#include "blocks/as_terms.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "support/tolerances.hpp"

namespace dsfm::convex {
namespace {

Oracle as_oracle(const Block& block) {
  return [&block](ConstVectorRef x, VectorRef normal) {
    const std::optional<Halfspace> halfspace = block.oracle(x);
    if (!halfspace) return 0.0;
    const double length = halfspace->normal.stableNorm();
    if (halfspace->normal.size() != x.size() || !std::isfinite(length) || length == 0) {
      throw std::invalid_argument(
          "its normal must be finite, not zero, and of the block's dimension");
    }
    normal = halfspace->normal / length;
    const double depth =
        halfspace->offset ? (normal.dot(x) - *halfspace->offset / length) / block.outer_radius : 0;
    if (!std::isfinite(depth) || depth < -tolerance::black_box) {
      throw std::invalid_argument("its halfspace does not separate the point from the set");
    }
    return 1 + depth;
  };
}

}  // namespace

Problem as_terms(const BlockProgram& program) {
  Problem terms(Box{Vector::Zero(program.dimension()), Vector::Zero(program.dimension())});
  int first = 0;
  for (const Block& block : program.blocks()) {
    std::vector<int> support(block.cost.size());
    std::iota(support.begin(), support.end(), first);
    first += static_cast<int>(support.size());
    terms.add_term({support, as_oracle(block), block.thread_safe});
  }
  return terms;
}

}  // namespace dsfm::convex
