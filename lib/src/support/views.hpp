#pragma once

#include <span>

#include "dsfm/convex/problem.hpp"

namespace dsfm::convex {

inline Eigen::Map<Vector> as_vector(std::span<double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

inline Eigen::Map<const Vector> as_vector(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

inline std::span<double> as_span(Vector& vector) {
  return {vector.data(), static_cast<std::size_t>(vector.size())};
}

inline std::span<const double> as_span(const Vector& vector) {
  return {vector.data(), static_cast<std::size_t>(vector.size())};
}

/// For the short vectors of single terms, where Eigen's set-up costs more than the loop.
inline double dot(std::span<const double> a, std::span<const double> b) {
  constexpr std::size_t worth_vectorizing = 8;
  if (a.size() >= worth_vectorizing) return as_vector(a).dot(as_vector(b));
  double total = 0;
  for (std::size_t i = 0; i < a.size(); ++i) total += a[i] * b[i];
  return total;
}

inline void add_scaled(std::span<double> target, double factor, std::span<const double> source) {
  for (std::size_t i = 0; i < target.size(); ++i) target[i] += factor * source[i];
}

}  // namespace dsfm::convex
