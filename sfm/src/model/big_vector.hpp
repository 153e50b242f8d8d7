// A vector for arrays that grow with the problem. Once large, it asks the system for huge pages: on
// an image-sized problem, faulting in small ones takes longer than the flow itself.
#pragma once

#include <cstddef>
#include <vector>

namespace dsfm {

[[nodiscard]] void* allocate_pages(std::size_t bytes);
void free_pages(void* begin, std::size_t bytes);

template <class T>
struct PageAllocator {
  using value_type = T;
  static constexpr std::size_t item_bytes = sizeof(T);  // NOLINT(bugprone-sizeof-expression)

  PageAllocator() = default;
  template <class U>
  explicit PageAllocator(const PageAllocator<U>& /*other*/) {}

  [[nodiscard]] T* allocate(std::size_t count) {
    return static_cast<T*>(allocate_pages(count * item_bytes));
  }
  void deallocate(T* begin, std::size_t count) { free_pages(begin, count * item_bytes); }
  friend bool operator==(PageAllocator, PageAllocator) = default;
};

template <class T>
using BigVector = std::vector<T, PageAllocator<T>>;

}  // namespace dsfm
