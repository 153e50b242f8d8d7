// Every share below which a difference is put down to rounding, with its reason. Each is relative
// to the size of the numbers that the difference was computed from.
//
// A bound on the error of one formula is not a tolerance. It counts that formula's operations, and
// stands beside it as a multiple of `epsilon`.
#pragma once

#include "support/numbers.hpp"

namespace dsfm::tolerance {

// Arithmetic of our own.

/// A compensated sum, or a formula of a few operations.
inline constexpr double short_sum = 4 * epsilon;
/// A plain sum of up to 2^31 addends of one sign, each of which may round it once.
inline constexpr double long_sum = 1e-6;
/// A result of some thousands of operations, such as a ratio of sums or a cut's value at a point.
inline constexpr double derived = 1e-12;
/// Values closer than this, beside the weights at an element, are tied, so that 0.1 + 0.2 and 0.3
/// are. It is 64 ε, or 128 roundings.
inline constexpr double tie = 0x1p-46;
/// What a flow's integers may hide of a value, beside the largest weight: twice the bias that
/// breaks ties, and the quanta of a node with 2^15 arcs.
inline constexpr double flow = 0x1p-40;

// The user's numbers, which were rounded before we saw them.

/// A breach of concavity in a list of values. Each of its two differences has two rounded entries.
inline constexpr double concavity = 8 * epsilon;
/// A breach of submodularity or convexity in costs of labels, which may be weighted sums. It is
/// charged to the bound.
inline constexpr double label_costs = 1e-14;
/// A breach of submodularity in a table that six printed digits, or single precision, can cause. It
/// is charged to the bound.
inline constexpr double table = 1e-5;
/// No smaller breach of a constraint's row can be told from rounding.
inline constexpr double constraint = 64 * epsilon;
/// What is left when rows that imply an equation are added up.
inline constexpr double implied_equation = 16 * epsilon;

// The user's functions. These are far above rounding, so that one which loses a few digits is not
// blamed.

/// A breach of convexity by an oracle.
inline constexpr double convex_oracle = 1e-8;
/// A contradiction between the answers of a black box or a block's oracle, or an asymmetry in a
/// kernel.
inline constexpr double black_box = 1e-9;
/// What `check` lets pass. It is stricter, so that a function which passes is never blamed later.
inline constexpr double checked_black_box = black_box / 10;

// Pivots, beside their diagonal entries.

/// Below this a pivot of a sparse or dense Cholesky factor is noise.
inline constexpr double cholesky_pivot = 1e-15;
/// The same for a corral, whose factor is updated a row at a time.
inline constexpr double corral_pivot = 8 * epsilon;
/// Below this a vertex is so nearly dependent on the others that its steps would be noisy. It is
/// used where losing such a vertex costs little.
inline constexpr double weak_pivot = 1e-11;
/// The least pivot of the simplex method, whose rows have a largest entry of 1.
inline constexpr double simplex_pivot = 1e-9;

// Checks of proofs.

/// The most by which a claim, or a vector of a certificate, may be off. Huge numbers buy no more.
inline constexpr double certificate = 1e-9;
/// Vectors come from a flow, whose rounding is relative to the problem's largest numbers.
inline constexpr double certificate_flow = 1e-11;

}  // namespace dsfm::tolerance
