#pragma once

#include <algorithm>
#include <chrono>

namespace dsfm::vision {

/// One time limit that several solves share.
class TimeBudget {
 public:
  explicit TimeBudget(double seconds) : seconds_(seconds) {}

  [[nodiscard]] double seconds_left() const {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
    return std::max(0.0, seconds_ - spent.count());
  }

 private:
  double seconds_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace dsfm::vision
