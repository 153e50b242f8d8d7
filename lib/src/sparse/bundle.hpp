#pragma once

#include <array>
#include <cstddef>
#include <cstring>

#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm::convex {

/// The same entry of several vectors. Solving for them together reads the factor once, and lets the
/// compiler use vector instructions.
struct Bundle {
  static constexpr std::size_t size = 8;
  std::array<double, size> lanes = {};

  void add(double factor, const Bundle& other) {
    DSFM_UNROLL(2)
    for (std::size_t k = 0; k < size; k += size / 2) {
      platform::FourDoubles sum;
      platform::FourDoubles addend;
      std::memcpy(&sum, &lanes[k], sizeof sum);
      std::memcpy(&addend, &other.lanes[k], sizeof addend);
      sum += addend * factor;
      std::memcpy(&lanes[k], &sum, sizeof sum);
    }
  }
};

}  // namespace dsfm::convex
