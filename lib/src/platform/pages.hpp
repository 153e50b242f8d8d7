// Huge pages. On an image-sized problem, faulting in small ones takes longer than the solve.
#pragma once

#include <cstddef>

#include "dsfm/export.hpp"

namespace dsfm::platform {

/// Asks the system to back the memory with huge pages, where it has them. Windows gives them only
/// to privileged programs, so it is not asked.
DSFM_API void prefer_huge_pages(void* begin, std::size_t bytes);

/// Memory from the heap, in whole huge pages if it is large. Throws std::bad_alloc.
[[nodiscard]] DSFM_API void* allocate_pages(std::size_t bytes);
DSFM_API void free_pages(void* begin, std::size_t bytes);

/// For a string or a vector that is about to be filled.
template <class Container>
void reserve_in_huge_pages(Container& container, std::size_t count) {
  container.reserve(count);
  prefer_huge_pages(container.data(), count * sizeof(*container.data()));
}

}  // namespace dsfm::platform
