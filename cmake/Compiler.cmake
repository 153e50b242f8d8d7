# The flags that only some compilers know. The code's own counterparts are in lib/src/platform.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  set(dsfm_warnings -Wall -Wextra -Wpedantic -Wshadow)
  # A product fused with a sum rounds differently, and only some processors can do that.
  # The other two flags let loops vectorize, and change no result.
  set(dsfm_arithmetic -ffp-contract=off -fno-trapping-math -fopenmp-simd)
  # Lets a library inline the functions that it exports.
  set(dsfm_own_definitions -fno-semantic-interposition)
  set(dsfm_warnings_as_errors -Werror)
  set(dsfm_optimize_none -O0)
  set(dsfm_optimize_lightly -O1)
  # With the vectorizer below, this is as fast here as -O3, and compiles sooner.
  set(dsfm_optimize_fully -O2)
  set(dsfm_machine_code_only -fno-lto)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND dsfm_optimize_fully -ftree-vectorize -fvect-cost-model=dynamic)
  # When several sources are compiled as one, GCC takes each for a header.
  list(APPEND dsfm_warnings -Wno-subobject-linkage)
  if(MINGW)  # Each inline function has its own sections, and a plain object file holds only 2^15.
    set(dsfm_workarounds -Wa,-mbig-obj)
  endif()
elseif(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  # The flow search joins its tests with & on purpose: one branch is easier to predict than two.
  # A loop that is marked for vectorizing may stay scalar.
  list(APPEND dsfm_warnings -Wno-bitwise-instead-of-logical -Wno-pass-failed)
  # Older releases of Boost use std::unary_function, which libc++ has removed.
  set(dsfm_workarounds -D_LIBCPP_ENABLE_CXX17_REMOVED_UNARY_BINARY_FUNCTION)
endif()
