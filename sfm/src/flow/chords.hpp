// Lazy concave terms. Each is replaced by its chords between a few breakpoints, at first its two
// ends. That is a lower bound, which is exact at the breakpoints. So if a minimizer of the bound
// lies at a breakpoint of every term, it minimizes the terms themselves; if not, it shows where to
// add one. A term only rises as it gains breakpoints, so the next search starts from the last flow.
#pragma once

#include <vector>

#include "flow/network_builder.hpp"
#include "model/concave_family.hpp"

namespace dsfm {

class Chords {
 public:
  /// Takes the model's lazy families, which must outlive this object.
  explicit Chords(const Model& model);

  /// Call after all other terms have been added.
  void add_to(Gadgets& gadgets);

  /// Turns the flows of the builder before the last into flows for the last, in which each term
  /// gives each pin what it did before. Both builders have this scaling.
  [[nodiscard]] Flows carry_over(const Flows& old, const Scaling& scaling) const;
  /// Adds a breakpoint to each term whose chords lie below it at the set. Returns whether any did.
  bool refine(const Membership& set);

 private:
  /// Where a term's gadget stands among a builder's flows.
  struct Gadget {
    std::size_t first_link = 0;
    std::size_t links = 0;
    std::size_t first_star_pin = 0;
    std::vector<double> slopes = {};
  };

  struct Term {
    const ConcaveFamily* family;
    std::size_t index;
    std::vector<Breakpoint> points;
    Gadget gadget = {};
    Gadget old_gadget = {};
  };

  std::vector<Term> terms_;
  std::size_t links_ = 0;
  std::size_t star_pins_ = 0;
};

}  // namespace dsfm
