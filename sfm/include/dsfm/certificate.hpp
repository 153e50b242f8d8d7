// A proof of a lower bound that can be checked without trusting the solver.
//
// It holds a vector from each term's base polytope: one that sums to at most F_i(A) − F_i(∅) on
// every set A, and to exactly that on the whole support. With g their sum plus the modular weights,
// no set is below F(∅) + Σ min(g_v, 0). A structured term's vector is checked in closed form. That
// of a logdet or a black box is a convex combination of the marginals along some orderings, which
// is in the polytope if the term is submodular. docs/certificates.md gives the order of the terms.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"

namespace dsfm {

struct Certificate {
  struct Ordering {
    /// The number of the vector that it is part of.
    std::size_t vector = 0;
    double weight = 0;
    /// Every position of the term's support, once.
    std::vector<int> positions;
  };

  std::vector<Element> set;
  double value = 0;
  double lower_bound = 0;
  /// A hash of the problem. It catches a mix-up of files; the proof does not rest on it.
  std::uint64_t fingerprint = 0;
  /// Vector i is entries[starts[i] … starts[i + 1]).
  std::vector<std::size_t> starts{0};
  std::vector<double> entries;
  /// By ascending vector.
  std::vector<Ordering> orderings;
  /// Only in the proof of a ratio or of a path's step: the λ of the problem F − λ·G that the rest
  /// is about. The function that checks such a proof states that problem itself.
  std::optional<double> multiplier = std::nullopt;
};

struct Verdict {
  bool accepted = false;
  /// The first thing that failed, such as a term.
  std::string fault;
  /// If accepted: the set's value, and the bound that was proved, with all rounding in the vectors
  /// charged to it.
  double value = 0;
  double lower_bound = 0;
  /// Whether there are black boxes, whose submodularity the proof takes on trust.
  bool assumes_submodularity = false;
  /// Only for a maximum, such as a density: the bound that was proved.
  std::optional<double> upper_bound = std::nullopt;
};

/// Uses none of the solvers' code, and its own formulas for the terms.
[[nodiscard]] DSFM_API Verdict verify(const Problem& problem, const Certificate& certificate);

}  // namespace dsfm
