// Random mixes of every family, each with a plain definition of its value that shares no code with
// the library.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "dsfm/problem.hpp"

namespace dsfm::test {

/// Bit v says whether element v is in the set.
using Mask = std::uint32_t;

/// How the weights are drawn.
enum class Regime {
  reals,
  ties,          ///< Small whole numbers.
  integers,      ///< Up to 20.
  big_integers,  ///< Small whole numbers, of which many have some 1e9 added.
  decimals,      ///< Tenths, which tie on paper but not as doubles.
  mixed,         ///< Of sizes 1e-6, 1 and 1e6.
  heavy,         ///< Hundredths, and some of 1e9.
  logs,          ///< Of probabilities. Some tables are printed to seven digits.
};
inline constexpr int regimes = 8;

[[nodiscard]] constexpr bool is_whole(Regime regime) {
  return regime >= Regime::ties && regime <= Regime::big_integers;
}

struct Recipe {
  std::uint64_t seed = 0;
  int least_elements = 0;
  int most_elements = 14;
  double scale = 1;
  Regime regime = Regime::reals;
  /// Leaves out log-determinants and callables.
  bool flow_forms_only = false;
  bool hard_constraints = true;
};

struct RandomProblem {
  Problem problem;
  /// For up to 32 elements; +∞ for a set that breaks a hard constraint.
  std::function<double(Mask)> value;
};

[[nodiscard]] RandomProblem random_problem(const Recipe& recipe);

/// Terms that flow can take, so that it gives an independent answer.
[[nodiscard]] Problem flow_problem(std::uint64_t seed, int elements, Regime regime);

struct BruteForce {
  double minimum;
  /// The intersection and the union of the sets within `tie` of the minimum.
  Mask smallest;
  Mask largest;
  /// How far above the minimum the best of the other sets is.
  double margin;
};

[[nodiscard]] BruteForce brute_force(const RandomProblem& random, double tie);

[[nodiscard]] Mask mask_of(List<Element> set);
[[nodiscard]] std::vector<Element> elements_of(Mask mask);
/// first, first + 1, …
[[nodiscard]] std::vector<Element> range(int first, int count);

}  // namespace dsfm::test
