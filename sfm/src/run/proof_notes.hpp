#pragma once

#include <map>
#include <vector>

#include "dsfm/certificate.hpp"

namespace dsfm {

/// What a run leaves behind so that a certificate can be built. It concerns only the terms with no
/// flow form.
struct ProofNotes {
  /// When presolve decided each element: at its k-th contraction, k if in and −k if out, and
  /// otherwise 0.
  std::vector<int> stages;
  /// By term: the oracle engine's best combination. Its orderings leave out what presolve had fixed
  /// out.
  std::map<TermId, std::vector<Certificate::Ordering>> combinations;
};

}  // namespace dsfm
