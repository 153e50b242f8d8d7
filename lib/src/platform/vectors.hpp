// The processor's vector instructions. The build assumes none beyond its architecture's own.
#pragma once

#include <array>
#include <cstddef>

namespace dsfm::platform {

#if defined(__GNUC__)
/// Has `+=`, and multiplication by a double on the right.
using FourDoubles = double __attribute__((vector_size(4 * sizeof(double))));
#else
struct FourDoubles {
  std::array<double, 4> lanes;

  void operator+=(const FourDoubles& other) {
    for (std::size_t i = 0; i < lanes.size(); ++i) lanes[i] += other.lanes[i];
  }
  friend FourDoubles operator*(FourDoubles vector, double factor) {
    for (double& lane : vector.lanes) lane *= factor;
    return vector;
  }
};
#endif

/// Unlike std::min and std::max, these take values and not references, and so always vectorize.
template <class T>
[[nodiscard]] T least(T a, T b) {
  return a < b ? a : b;
}
template <class T>
[[nodiscard]] T greatest(T a, T b) {
  return a > b ? a : b;
}

/// Runs `work`, compiled for AVX2 if the processor has it. The arithmetic is the same either way.
template <class Work>
void with_wide_vectors(const Work& work) {
// On Windows, GCC does not align the stack for these vectors.
#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
  struct Wide {
    [[gnu::target("avx2"), gnu::flatten]] static void run(const Work& body) { body(); }
  };
  if (__builtin_cpu_supports("avx2")) return Wide::run(work);
#endif
  work();
}

}  // namespace dsfm::platform
