#pragma once

#include <cmath>

namespace dsfm::platform {

/// What rounding leaves out of a · b. It is exact unless it underflows.
[[nodiscard]] inline double product_error(double a, double b) {
#if defined(__MINGW32__) && defined(__SIZEOF_FLOAT128__)
  // MinGW's fma rounds more than once. The product of two doubles fits in this type.
  return static_cast<double>(__extension__ static_cast<__float128>(a) * b - a * b);
#else
  return std::fma(a, b, -(a * b));
#endif
}

}  // namespace dsfm::platform
