#pragma once

#include <string>
#include <string_view>

#include "dsfm/export.hpp"

namespace dsfm {

/// What it costs to split a hyperedge of k pins with i of them on the smaller side.
struct DSFM_API Penalty {
  enum class Kind {
    all_or_nothing,  ///< min(i, 1)
    linear,          ///< i
    delta_linear,    ///< min(i, delta); in vision, the robust Pⁿ potential
    sqrt,            ///< √i
    clique,          ///< i(k − i)/(k − 1)
    pairs,           ///< i(k − i)
  };

  Kind kind = Kind::all_or_nothing;
  /// Positive. Only `delta_linear` reads it.
  double delta = 1;

  /// The cost with `inside` of the `pins` pins in the set.
  [[nodiscard]] double operator()(int inside, int pins) const;
  friend bool operator==(const Penalty&, const Penalty&) = default;
};

/// Reads a name such as "sqrt" or "delta-linear:5". Throws std::invalid_argument for any other
/// text.
[[nodiscard]] DSFM_API Penalty parse_penalty(std::string_view text);
[[nodiscard]] DSFM_API std::string to_string(const Penalty& penalty);

}  // namespace dsfm
