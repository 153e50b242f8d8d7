// Lazy concave terms. Each is replaced by its chords between a few breakpoints, at first its two
// ends. That is a lower bound, which is exact at the breakpoints. So if a minimizer of the bound
// lies at a breakpoint of every term, it minimizes the terms themselves; if not, it shows where to
// add one.
#pragma once

#include <vector>

#include "families/concave_family.hpp"

namespace dsfm {

class Chords {
 public:
  /// Takes the model's lazy families, which must outlive this object.
  explicit Chords(const Model& model);

  void add_to(NetworkBuilder& builder) const;
  /// Adds a breakpoint to each term whose chords lie below it at the set. Returns whether any did.
  bool refine(const Membership& set);

 private:
  struct Term {
    const ConcaveFamily* family;
    std::size_t index;
    std::vector<Breakpoint> points;
  };

  std::vector<Term> terms_;
};

}  // namespace dsfm
