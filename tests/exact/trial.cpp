#include "exact/trial.hpp"

#include <array>
#include <cmath>
#include <utility>

namespace dsfm::test {
namespace {

constexpr double few_roundings = 0x1p-50;

}  // namespace

Trial::Trial(std::uint64_t seed) : random(seed), scale_(static_cast<Scale>(random.below(scales))) {
  if (scale_ == Scale::heavy) heavy_ = 1e12;
  if (scale_ == Scale::huge) heavy_ = std::array{1e15, 1e16, 1e18, 1e22, 1e30}.at(random.below(5));
  if (scale_ == Scale::cancelling) heavy_ = std::array{1e6, 1e9, 1e12, 1e18}.at(random.below(4));
}

double Trial::light() {
  if (scale_ == Scale::ties) return random.below(4);
  if (scale_ == Scale::huge) return random.below(20);
  const double size = scale_ != Scale::reals && random.below(4) == 0 ? 1e-3 : 1;
  return size * random.uniform(0, 3);
}

double Trial::weight() {
  if (heavy_ == 1 || random.below(5) > 0) return light();
  return scale_ == Scale::cancelling ? 4 * heavy_ : heavy_;
}

double Trial::cost() {
  const double sign = random.sign();
  if (scale_ != Scale::cancelling) return sign * weight();
  const double small = sign * light();
  if (random.below(3) > 0) return small;
  if (owed_ != 0) return std::exchange(owed_, 0) + small;
  owed_ = random.sign() * heavy_;
  return small - owed_;
}

void Trial::expect(bool holds, std::string_view claim) {
  if (!holds && wrong.empty()) wrong = claim;
}

void Trial::expect_optimal(convex::Status status) {
  stalled = stalled || status == convex::Status::stalled;
  expect(status == convex::Status::optimal || status == convex::Status::stalled,
         "a run with no limit is optimal or stalled");
}

void Trial::expect_accepted(bool accepted, std::string_view fault) {
  if (!accepted && rejected.empty()) rejected = fault.empty() ? "no fault is named" : fault;
}

bool is_rounding_of(double number, const Exact& exact) {
  return number == exact || abs(number - exact) <= few_roundings * abs(exact);
}

bool is_bound_on(double bound, const Exact& minimum) {
  return bound <= minimum || is_rounding_of(bound, minimum);
}

}  // namespace dsfm::test
