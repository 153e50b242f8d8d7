// Probes a user's function for submodularity before it is trusted in a proof.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/set_function.hpp"

namespace dsfm {

/// Adding `added` gains more on a larger set than on a smaller set inside it.
struct Counterexample {
  std::vector<int> smaller;
  std::vector<int> larger;
  int added = 0;
  double gain_on_smaller = 0;
  double gain_on_larger = 0;
};

struct CheckOptions {
  /// If the support has at most this many subsets, all are tried and the answer is certain.
  /// Otherwise about this many random ones are.
  std::int64_t evaluations = 1 << 16;
  std::uint64_t seed = 0;
};

/// Looks for a counterexample among the subsets of the positions 0 … support_size − 1. Differences
/// as small as the rounding of doubles do not count. Throws std::invalid_argument if a value is not
/// finite.
[[nodiscard]] DSFM_API std::optional<Counterexample> find_counterexample(
    int support_size, const SetFunction& function, const CheckOptions& options = {});

[[nodiscard]] DSFM_API std::string to_string(const Counterexample& counterexample);

}  // namespace dsfm
