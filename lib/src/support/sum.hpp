#pragma once

#include <cmath>

namespace dsfm::convex {

/// A compensated sum (Knuth's two-sum): its error does not grow with the number of addends.
class Sum {
 public:
  Sum& operator+=(double addend) {
    const double total = high_ + addend;
    const double taken = total - high_;
    low_ += (high_ - (total - taken)) + (addend - taken);
    high_ = total;
    return *this;
  }

  Sum& operator+=(const Sum& other) {
    *this += other.high_;
    low_ += other.low_;
    return *this;
  }

  [[nodiscard]] double value() const { return std::isfinite(high_) ? high_ + low_ : high_; }

 private:
  double high_ = 0;
  double low_ = 0;
};

}  // namespace dsfm::convex
