#pragma once

#include "blocks/relaxation.hpp"

namespace dsfm::convex {

/// The paper needs no lower bound, since its theorem says when to stop; with sampled centroids that
/// holds only with high probability. So the cuts also go to a linear program, which proves one.
class CertifiedBound {
 public:
  CertifiedBound(const LinearPart& linear, const RunContext& context);

  void add_cut(std::size_t block, const Face& face) { relaxation_.add_cut(block, face, mu_); }
  /// A lower bound, computed accurately enough that it adds little to the algorithm's own gap at
  /// this t.
  [[nodiscard]] double at(double t);
  [[nodiscard]] const Relaxation& relaxation() const { return relaxation_; }

 private:
  Relaxation relaxation_;
  double mu_;
};

}  // namespace dsfm::convex
