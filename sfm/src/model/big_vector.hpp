// A vector for arrays that grow with the problem. Once large, it lies in huge pages.
#pragma once

#include <cstddef>
#include <vector>

#include "platform/pages.hpp"

namespace dsfm {

template <class T>
struct PageAllocator {
  using value_type = T;
  static constexpr std::size_t item_bytes = sizeof(T);  // NOLINT(bugprone-sizeof-expression)

  PageAllocator() = default;
  template <class U>
  explicit PageAllocator(const PageAllocator<U>& /*other*/) {}

  [[nodiscard]] T* allocate(std::size_t count) {
    return static_cast<T*>(platform::allocate_pages(count * item_bytes));
  }
  void deallocate(T* begin, std::size_t count) { platform::free_pages(begin, count * item_bytes); }
  friend bool operator==(PageAllocator, PageAllocator) = default;
};

template <class T>
using BigVector = std::vector<T, PageAllocator<T>>;

template <class T>
struct RawAllocator : PageAllocator<T> {
  RawAllocator() = default;
  template <class U>
  explicit RawAllocator(const RawAllocator<U>& /*other*/) {}

  template <class U>
  void construct(U* place) {
    ::new (place) U;
  }
};

/// Growing it leaves the new entries uninitialized, and so costs no pass over them.
template <class T>
using RawVector = std::vector<T, RawAllocator<T>>;

}  // namespace dsfm
