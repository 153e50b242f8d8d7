// Algorithm 2: from a separation oracle and the two radii, a first inner set.
#pragma once

#include <optional>
#include <vector>

#include "blocks/separator.hpp"
#include "reference/population.hpp"

namespace dsfm::convex {

struct InnerBall {
  /// The cross-polytope S, one corner a column, whose inscribed ball has radius r/(6·d^3.5).
  Matrix corners;
  Vector centre;
  /// The cuts that were met on the way.
  std::vector<Face> cuts;
  /// If a limit ended the search, only this is set.
  std::optional<Status> stop;
};

/// Takes O(d·ln(R/r)) calls. Throws OracleError if the cuts leave no room for the inner radius.
[[nodiscard]] InnerBall find_inner_ball(const BlockProgram& program, std::size_t block,
                                        Separator& separator, std::uint64_t seed);

}  // namespace dsfm::convex
