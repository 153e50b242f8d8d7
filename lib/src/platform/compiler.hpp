// Hints to the compiler that standard C++ has no words for. None changes a result.
#pragma once

#include <cstddef>

#define DSFM_PRAGMA(text) _Pragma(#text)

#if defined(__GNUC__)
#define DSFM_ALWAYS_INLINE [[gnu::always_inline]] inline
/// Before a function: inlines all that it calls.
#define DSFM_INLINE_CALLS [[gnu::flatten]]
/// Before a loop of so many steps.
#define DSFM_UNROLL(steps) DSFM_PRAGMA(GCC unroll steps)
/// Before a loop, with the clauses of OpenMP's `simd` directive. It needs no OpenMP runtime.
#define DSFM_VECTORIZE(clauses) DSFM_PRAGMA(omp simd clauses)
#else
#define DSFM_ALWAYS_INLINE inline
#define DSFM_INLINE_CALLS
#define DSFM_UNROLL(steps)
#define DSFM_VECTORIZE(clauses)
#endif

namespace dsfm::platform {

/// Starts to load the memory at this address, which need not be valid.
inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address);
  // GCC would take a function that only prefetches for one with no effect, and drop its calls.
  asm volatile("");
#endif
}

/// The same for the start of an array. The processor follows a long one by itself.
inline void prefetch_start(const void* begin, std::size_t bytes) {
  constexpr std::size_t line = 64;
  constexpr std::size_t most_lines = 16;
  for (std::size_t at = 0; at < bytes && at < most_lines * line; at += line)
    prefetch(static_cast<const char*>(begin) + at);
}

}  // namespace dsfm::platform
