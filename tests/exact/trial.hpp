// One random problem of the test against exact arithmetic: its numbers, and what became of it.
#pragma once

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cstdint>
#include <string>
#include <string_view>

#include "dsfm/convex/status.hpp"
#include "support/random.hpp"

namespace dsfm::test {

/// Wide enough that no sum of a trial's numbers is rounded, nor a product of two such sums.
using Exact = boost::multiprecision::number<
    boost::multiprecision::cpp_bin_float<512, boost::multiprecision::digit_base_2>,
    boost::multiprecision::et_off>;

/// How a trial's numbers are drawn.
enum class Scale {
  reals,       ///< Up to 3.
  ties,        ///< Small whole numbers.
  heavy,       ///< Reals down to 1e-3, and some of 1e12.
  huge,        ///< Small whole numbers, and some of one size from 1e15 to 1e30.
  cancelling,  ///< Small reals. Some costs are ±1e6 to ±1e18 more, in opposite pairs.
};
inline constexpr int scales = 5;

class Trial {
 public:
  explicit Trial(std::uint64_t seed);

  [[nodiscard]] Scale scale() const { return scale_; }
  /// The size of this trial's large numbers; 1 if it has none.
  [[nodiscard]] double heavy() const { return heavy_; }
  /// Never negative, and never large.
  [[nodiscard]] double light();
  /// Never negative.
  [[nodiscard]] double weight();
  /// Of either sign.
  [[nodiscard]] double cost();

  /// The answer is wrong unless the claim holds.
  void expect(bool holds, std::string_view claim);
  /// For a run that had no limit.
  void expect_optimal(convex::Status status);
  /// For the solver's own proof.
  void expect_accepted(bool accepted, std::string_view fault);

  convex::Random random;
  /// The first claim that failed, and the first fault that was found in a proof. Empty if none.
  std::string wrong;
  std::string rejected;
  bool stalled = false;

 private:
  Scale scale_;
  double heavy_ = 1;
  /// What the next large cost must be to cancel the last, or 0.
  double owed_ = 0;
};

/// Whether a number is the exact one, but for a few roundings of its own size.
[[nodiscard]] bool is_rounding_of(double number, const Exact& exact);
/// Whether a bound is at most the exact minimum, but for the same.
[[nodiscard]] bool is_bound_on(double bound, const Exact& minimum);

}  // namespace dsfm::test
