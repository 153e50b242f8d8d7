#pragma once

#include <cmath>
#include <vector>

#include "platform/product_error.hpp"
#include "support/sum.hpp"

namespace dsfm {

/// A sum of doubles and of their products, with no rounding at all. It is kept as a few doubles
/// whose digits do not overlap, the smallest first (Shewchuk's expansions). It may be +∞, which is
/// never subtracted.
class Unrounded {
 public:
  Unrounded() = default;
  explicit Unrounded(double number) { *this += number; }

  Unrounded& operator+=(double addend) {
    if (addend == 0 || is_infinite()) return *this;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < parts_.size() && std::isfinite(addend); ++i) {
      double lost = 0;
      convex::Sum::add(addend, lost, parts_[i]);
      if (lost != 0) parts_[kept++] = lost;
    }
    parts_.resize(kept);
    if (addend != 0) parts_.push_back(addend);
    return *this;
  }

  Unrounded& operator+=(const Unrounded& other) {
    for (const double part : other.parts_) *this += part;
    return *this;
  }

  void add_product(double a, double b) {
    const double product = a * b;
    *this += product;
    if (a != 1 && std::isfinite(product)) *this += platform::product_error(a, b);
  }

  [[nodiscard]] friend Unrounded operator-(Unrounded a, const Unrounded& b) {
    for (const double part : b.parts_) a += -part;
    return a;
  }

  [[nodiscard]] friend bool operator<(const Unrounded& a, const Unrounded& b) {
    return b.is_infinite() ? !a.is_infinite() : (a - b).value() < 0;
  }

  /// One of the two nearest doubles.
  [[nodiscard]] double value() const {
    double sum = 0;
    double lost = 0;
    for (auto part = parts_.rbegin(); part != parts_.rend() && lost == 0; ++part)
      convex::Sum::add(sum, lost, *part);
    return sum;
  }

 private:
  [[nodiscard]] bool is_infinite() const { return !parts_.empty() && std::isinf(parts_.back()); }

  std::vector<double> parts_;
};

}  // namespace dsfm
