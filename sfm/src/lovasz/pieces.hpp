// Divides a model into pieces that no term joins, and chooses the search for each.
#pragma once

#include <vector>

#include "model/contraction.hpp"

namespace dsfm {

struct OraclePiece {
  Part part;
  /// One component with a few wide terms. Otherwise it is one large component or many small ones.
  bool is_wide = false;
};

/// The pieces may refer to the model's black boxes.
[[nodiscard]] std::vector<OraclePiece> pieces_for_oracles(const Model& model, bool barrier_only);

}  // namespace dsfm
