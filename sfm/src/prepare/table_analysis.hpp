// Questions about one table of 2^k values, indexed by the bits of a subset.
#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "support/tolerances.hpp"

namespace dsfm {

/// The worst breach of submodularity: F(S + a + b) − F(S + a) − F(S + b) + F(S) at its largest.
struct Breach {
  double amount = 0;  ///< 0 if there is none beyond the rounding of doubles.
  double scale = 0;   ///< The largest entry's magnitude.
  unsigned base = 0;
  int a = 0;
  int b = 0;

  /// Whether six printed digits, or single precision, could account for it.
  [[nodiscard]] bool is_rounding() const { return amount <= tolerance::table * scale; }
};

/// For a finite table.
[[nodiscard]] Breach worst_breach(std::span<const double> table);

/// Raises entries until the table is submodular, and returns the most that any rose. With a
/// `lean` of +1 no set rises less than its subsets, and with −1 none rises more; 0 rises least.
double repair(std::span<double> table, double breach, int lean);

/// A table with forbidden sets, split into hard implications and a finite table.
struct Lattice {
  std::vector<std::pair<int, int>> implications;
  /// Agrees with the original on the allowed sets, and is submodular if the original is there.
  std::vector<double> table;
};

/// Returns nothing unless the empty set is allowed, every position is in some allowed set, and the
/// allowed sets are closed under union and intersection.
[[nodiscard]] std::optional<Lattice> as_lattice(std::span<const double> table);

}  // namespace dsfm
