#pragma once

#include <cmath>

#include "platform/product_error.hpp"

namespace dsfm::convex {

/// A compensated sum (Knuth's two-sum): its error does not grow with the number of addends.
class Sum {
 public:
  Sum() = default;
  explicit Sum(double high, double low = 0) : high_(high), low_(low) {}

  /// For a sum whose two parts are kept apart.
  static void add(double& high, double& low, double addend) {
    const double total = high + addend;
    const double taken = total - high;
    low += (high - (total - taken)) + (addend - taken);
    high = total;
  }

  Sum& operator+=(double addend) {
    add(high_, low_, addend);
    return *this;
  }

  Sum& operator+=(const Sum& other) {
    *this += other.high_;
    low_ += other.low_;
    return *this;
  }

  Sum& operator-=(const Sum& other) {
    *this += -other.high_;
    low_ -= other.low_;
    return *this;
  }

  /// Adds a · b, and what its rounding leaves out.
  void add_product(double a, double b) {
    *this += a * b;
    low_ += platform::product_error(a, b);
  }

  /// What adding in plain doubles would have given, and what that leaves out.
  [[nodiscard]] double high() const { return high_; }
  [[nodiscard]] double low() const { return std::isfinite(high_) ? low_ : 0; }

  [[nodiscard]] double value() const { return std::isfinite(high_) ? high_ + low_ : high_; }
  /// Tells two sums apart even where the two values round to the same double.
  [[nodiscard]] double minus(const Sum& other) const {
    const double difference = high_ - other.high_;
    return std::isfinite(difference) ? difference + (low_ - other.low_) : difference;
  }

 private:
  double high_ = 0;
  double low_ = 0;
};

/// In three doubles, for a value that is reported. Two would round the small addends as a plain sum
/// does, or worse, for as long as they hold large ones that later cancel.
class WideSum {
 public:
  WideSum& operator+=(double addend) {
    double lost = 0;
    Sum::add(high_, lost, addend);
    rest_ += lost;
    return *this;
  }
  WideSum& operator+=(const Sum& other) { return (*this += other.high()) += other.low(); }
  WideSum& operator+=(const WideSum& other) { return (*this += other.high_) += other.rest(); }

  [[nodiscard]] Sum narrowed() const { return (Sum(high_) += rest().high()) += rest().low(); }
  [[nodiscard]] double value() const { return narrowed().value(); }

 private:
  [[nodiscard]] Sum rest() const { return std::isfinite(high_) ? rest_ : Sum(); }

  double high_ = 0;
  Sum rest_;
};

}  // namespace dsfm::convex
